// The core annealer, one chain a thread. The host sets KSA_VALUE (i32 or i64).
//
// A chain's whole state is three registers, and its moves have no branch. Its core lies in shared
// memory, where a table of 32-bit values has one entry in each bank.
#include "../common/core_move.h"
#include "block.cuh"

using namespace ksa;
using Value = KSA_VALUE;

constexpr u32 kMostBlockCores = kMostThreads / kChainGroup + 1;
constexpr u32 kCoreValues = sizeof(Core<Value>) / sizeof(Value);

// The launch's first `chains_per_core` chains run on the first core, and so on.
extern "C" __global__ void __launch_bounds__(kMostThreads, 1)
    core(const Value* __restrict__ all_cores, u32 chains_per_core, u64 seed, u64 first_chain,
         u32 chains, Winner* winners) {
  __shared__ union {
    Value values[kMostBlockCores * kCoreValues];
    Core<Value> cores[kMostBlockCores];
    Reduction<Value> reduction;
  } shared;

  const u32 first = blockIdx.x * blockDim.x, index = first + threadIdx.x;
  const u32 last = (first + blockDim.x < chains ? first + blockDim.x : chains) - 1;
  const u32 first_core = first / chains_per_core, cores = last / chains_per_core - first_core + 1;
  for (u32 i = threadIdx.x; i < cores * kCoreValues; i += blockDim.x) {
    shared.values[i] = all_cores[u64(first_core) * kCoreValues + i];
  }
  __syncthreads();

  Value gain = -1;
  if (index < chains) {
    DeviceStream stream(seed, first_chain + index, 0);
    gain = core_chain(shared.cores[index / chains_per_core - first_core], stream).gain;
  }

  __syncthreads();  // the reduction takes over the cores' memory
  reduce_block(shared.reduction, gain, first_chain, winners);
}
