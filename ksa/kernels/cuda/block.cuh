// What both kernels share: a chain's random stream, and the reduction of a block to its winner.
#pragma once

#include <curand_kernel.h>

#include "../common/types.h"

namespace ksa {

constexpr u32 kMostThreads = 1024;

// The chain's number is cuRAND's subsequence, so streams cannot overlap.
class DeviceStream {
 public:
  KSA_INLINE DeviceStream(u64 seed, u64 chain, u64 block) {
    curand_init(seed, chain, 4 * block, &state_);
  }

  KSA_INLINE uint4 next() { return curand4(&state_); }

 private:
  curandStatePhilox4_32_10_t state_;
};

template <class Value>
struct Reduction {
  Value profits[kMostThreads];
  u32 threads[kMostThreads];
};

// The paper's three stages (its Figure 1). Every thread of the block must call this; one without a
// chain passes -1. Ties go to the lowest thread, which has the lowest chain.
template <class Value>
KSA_INLINE void reduce_block(Reduction<Value>& shared, Value best, u64 first_chain,
                             Winner* winners) {
  const u32 thread = threadIdx.x;

  // I: all threads are active.
  shared.profits[thread] = best;
  shared.threads[thread] = thread;
  __syncthreads();

  // II: the first half is active, then the first half of that, and so on.
  for (u32 half = kMostThreads / 2; half != 0; half /= 2) {
    const u32 other = thread + half;
    if (thread < half && other < blockDim.x) {
      const Value profit = shared.profits[other];
      if (profit > best || (profit == best && shared.threads[other] < shared.threads[thread])) {
        shared.profits[thread] = best = profit;
        shared.threads[thread] = shared.threads[other];
      }
    }
    __syncthreads();
  }

  // III: the first thread is active.
  if (thread == 0) {
    winners[blockIdx.x] = {best, first_chain + u64(blockIdx.x) * blockDim.x + shared.threads[0]};
  }
}

}  // namespace ksa
