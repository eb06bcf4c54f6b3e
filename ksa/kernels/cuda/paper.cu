// The paper's annealer. The host sets KSA_VALUE (i32 or i64) and KSA_STORAGE (a Storage's number).
//
// A launch has only as many threads as the GPU runs at once, and each takes chain after chain. So
// memory follows the GPU's size, not the number of chains.
#include "paper_slots.cuh"

using namespace ksa;
using Value = KSA_VALUE;
using State = PaperState<u32, Value>;

constexpr Storage kStorage = Storage(KSA_STORAGE);
constexpr u32 kThreads = kStorage == Storage::kBytes ? kMostThreads : kTableThreads;
constexpr u32 kMovesPerBlock = kStorage == Storage::kHashed ? 2 : 4;  // of random words

// Each move's temperature, from shared memory, where all threads read the same address.
struct Window {
  const Temperature<u32>* next_move;

  KSA_INLINE Temperature<u32> next() { return *next_move++; }
};

KSA_INLINE void fill_window(const Temperature<u32>* temperatures, u64 moves_per_temperature,
                            u64 first_move, u32 moves) {
  __syncthreads();
#pragma unroll 1
  for (u32 i = threadIdx.x; i < moves; i += blockDim.x) {
    shared_at<Temperature<u32>>(0)[i] = temperatures[(first_move + i) / moves_per_temperature];
  }
  __syncthreads();
}

// Makes moves first_move ... first_move + moves - 1 of each chain; first_move is a multiple of
// four. With `pause`, there is at most one chain a thread, and it is saved for a later launch.
extern "C" __global__ void __launch_bounds__(kThreads, kResidentBlocks)
    paper(const Item<Value>* __restrict__ all_items, u32 size, u32 inside, Value slack,
          Value profit, const Temperature<u32>* __restrict__ temperatures,
          u64 moves_per_temperature, u64 seed, u32 own_offset, u32 own_bytes, u8* tables,
          u32 table_places, u8* paused, u64 first_move, u32 moves, u32 pause, u32 stamp,
          u64 first_chain, u32 chains, Winner* winners) {
  const Item<Value>* items = all_items;
  if constexpr (kStorage != Storage::kHashed) {
    Item<Value>* const cache = shared_at<Item<Value>>(kWindowBytes);
#pragma unroll 1
    for (u32 item = threadIdx.x; item < size; item += blockDim.x) cache[item] = all_items[item];
    items = cache;
  }
  __syncthreads();

  const u32 block_start = blockIdx.x * blockDim.x, thread = block_start + threadIdx.x;
  Slots<kStorage, Value> slots(items, own_offset, tables, u64(thread) * table_places, table_places);
  u8* const saved = paused + u64(thread) * (kStateBytes + own_bytes);
  Value best = -1;
  u32 best_chain = 0;

  // All of a block's threads make the same turns, since they meet at the window's barriers.
  for (u32 turn = 0; block_start + turn < chains; turn += gridDim.x * blockDim.x, ++stamp) {
    const u32 chain = thread + turn;
    const bool is_active = chain < chains;
    State state{inside, slack, profit, profit};
    slots.start(own_bytes, stamp);
    if (is_active && first_move != 0) {
      state = *reinterpret_cast<State*>(saved);
      slots.own.load(saved + kStateBytes, own_bytes);
    }

    DeviceStream stream(seed, first_chain + chain, first_move / kMovesPerBlock);
    for (u32 done = 0; done < moves; done += kWindowMoves) {
      const u32 count = moves - done < kWindowMoves ? moves - done : kWindowMoves;
      if (turn == 0 || moves > kWindowMoves) {
        fill_window(temperatures, moves_per_temperature, first_move + done, count);
      }
      Window window{shared_at<Temperature<u32>>(0)};
      if (is_active) paper_moves<false, kMovesPerBlock>(state, slots, size, stream, window, count);
    }

    if (is_active && pause) {
      *reinterpret_cast<State*>(saved) = state;
      slots.own.save(saved + kStateBytes, own_bytes);
    }
    if (is_active && state.best > best) best = state.best, best_chain = chain;
  }
  reduce_block(best, best_chain, blockDim.x, first_chain, winners);
}
