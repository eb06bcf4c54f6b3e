// What the kernels share: a chain's random stream, and the reduction of a block to its winner.
#pragma once

// Only cuRAND's Philox function: all of curand_kernel.h takes seconds to compile. Some releases
// of that header need <nv/target> first.
// clang-format off
#include <nv/target>
#include <curand_philox4x32_x.h>
// clang-format on

#include "../common/launch.h"

// As much as the launch asks for.
extern __shared__ __align__(16) ksa::u8 shared_memory[];

namespace ksa {

template <class Type>
KSA_INLINE Type* shared_at(u32 offset) {
  return reinterpret_cast<Type*>(shared_memory + offset);
}

// What curand4 gives after curand_init(seed, chain, 4 * block). The chain's number is cuRAND's
// subsequence, so streams cannot overlap.
class DeviceStream {
 public:
  KSA_INLINE DeviceStream(u64 seed, u64 chain, u64 block)
      : seed_(seed), chain_(chain), block_(block) {}

  KSA_INLINE uint4 next() {
    const uint4 counter{u32(block_), u32(block_ >> 32), u32(chain_), u32(chain_ >> 32)};
    ++block_;
    return curand_Philox4x32_10(counter, uint2{u32(seed_), u32(seed_ >> 32)});
  }

 private:
  u64 seed_, chain_, block_;
};

// The paper's three stages (its Figure 1), in each `group` of threads: the whole block, or a power
// of two that divides it. Every thread must call this; one without a chain passes -1.
template <class Value>
KSA_INLINE void reduce_block(Value best, u32 chain, u32 group, u64 first_chain, Winner* winners) {
  Reduction<Value>& shared = *shared_at<Reduction<Value>>(0);
  const u32 thread = threadIdx.x, rank = thread % group;
  __syncthreads();  // the memory had another use

  // I: all threads are active.
  shared.profits[thread] = best;
  shared.chains[thread] = chain;
  __syncthreads();

  // II: the first half is active, then the first half of that, and so on.
#pragma unroll 1
  for (u32 half = kMostThreads / 2; half != 0; half /= 2) {
    if (rank < half && rank + half < group) {
      const Value profit = shared.profits[thread + half];
      const u32 other = shared.chains[thread + half];
      if (profit > best || (profit == best && other < chain)) {
        shared.profits[thread] = best = profit;
        shared.chains[thread] = chain = other;
      }
    }
    __syncthreads();
  }

  // III: the first thread is active.
  if (rank == 0) winners[(blockIdx.x * blockDim.x + thread) / group] = {best, first_chain + chain};
}

}  // namespace ksa
