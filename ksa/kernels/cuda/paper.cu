// The paper's annealer, one chain a thread. The host sets KSA_VALUE (i32 or i64), KSA_BYTE_SLOTS
// (at most 32 items) and KSA_CACHED_ITEMS (they fit in 16 KB of shared memory).
#include "../common/paper_move.h"
#include "paper_slots.cuh"

using namespace ksa;
using Value = KSA_VALUE;

constexpr u32 kCacheBytes = 16384;

// A chain between two launches.
struct alignas(64) Paused {
  PaperState<u32, Value> state;
  u32 words[kOwnWords];
};

// Makes moves first_move ... first_move + moves - 1 of each chain; first_move is a multiple of
// four. With `pause`, the chains are saved for a later launch to go on with.
extern "C" __global__ void __launch_bounds__(kMostThreads, 1)
    paper(const Item<Value>* __restrict__ all_items, u32 size, u32 inside, Value slack,
          Value profit, const Temperature<u32>* __restrict__ temperatures,
          u64 moves_per_temperature, u64 seed, u64 first_move, u32 moves, u32 pause, Paused* paused,
          u64* tables, u32 table_size, u32 stamp, u64 first_chain, u32 chains, Winner* winners) {
  __shared__ union {
    u32 words[kOwnWords * kMostThreads];
    Reduction<Value> reduction;
  } shared;

#if KSA_CACHED_ITEMS
  __shared__ Item<Value> items[kCacheBytes / sizeof(Item<Value>)];
  for (u32 item = threadIdx.x; item < size; item += blockDim.x) items[item] = all_items[item];
  __syncthreads();
#else
  const Item<Value>* const items = all_items;
#endif

  const u32 index = blockIdx.x * blockDim.x + threadIdx.x;
  PaperState<u32, Value> state{inside, slack, profit, -1};
  if (index < chains) {
    const OwnWords words(shared.words + threadIdx.x);
#if KSA_BYTE_SLOTS
    ByteSlots<Value> slots{items, words};
    size &= 63;  // changes nothing, but lets the compiler drop the code for large instances
#else
    SparseSlots<Value> slots{items, words, tables + u64(index) * table_size, table_size - 1, stamp};
#endif
    state.best = profit;
    if (first_move != 0) state = paused[index].state;
    for (u32 i = 0; i < kOwnWords; ++i) {
      words[i] = first_move != 0 ? paused[index].words[i] : slots.first_word(i);
    }

    DeviceStream stream(seed, first_chain + index, first_move / moves_per_block(size));
    Cooling<u32> cooling(temperatures, moves_per_temperature, first_move);  // saves registers
    paper_moves(state, slots, size, stream, cooling, moves);

    if (pause) {
      paused[index].state = state;
      for (u32 i = 0; i < kOwnWords; ++i) paused[index].words[i] = words[i];
    }
  }

  __syncthreads();  // the reduction takes over the arrangements' memory
  reduce_block(shared.reduction, state.best, first_chain, winners);
}
