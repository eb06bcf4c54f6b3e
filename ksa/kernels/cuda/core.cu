// The core annealer, one chain a thread. The host sets KSA_VALUE (i32 or i64).
//
// A chain's whole state is three registers, and its moves have no branch. Its core lies in shared
// memory, where a table of 32-bit values has one entry in each bank.
#include "block.cuh"

using namespace ksa;
using Value = KSA_VALUE;

constexpr u32 kCoreValues = sizeof(Core<Value>) / sizeof(Value);

// The launch's first `chains_per_core` chains run on the first core, and so on. Each `group` of
// chains gets a winner of its own, so that several rounds can share a launch.
extern "C" __global__ void __launch_bounds__(kMostThreads, kResidentBlocks)
    core(const Value* __restrict__ all_cores, u32 chains_per_core, u32 group, u64 seed,
         u64 first_chain, u32 chains, Winner* winners) {
  const u32 first = blockIdx.x * blockDim.x, index = first + threadIdx.x;
  const u32 last = (first + blockDim.x < chains ? first + blockDim.x : chains) - 1;
  const u32 first_core = first / chains_per_core, cores = last / chains_per_core - first_core + 1;
#pragma unroll 1
  for (u32 i = threadIdx.x; i < cores * kCoreValues; i += blockDim.x) {
    shared_at<Value>(0)[i] = all_cores[u64(first_core) * kCoreValues + i];
  }
  __syncthreads();

  Value gain = -1;
  if (index < chains) {
    DeviceStream stream(seed, first_chain + index, 0);
    gain = core_chain(shared_at<Core<Value>>(0)[index / chains_per_core - first_core], stream).gain;
  }
  reduce_block(gain, index, group, first_chain, winners);
}
