// The shapes and memory layouts of the CUDA launches. The kernels include this file, and the host
// reads the same figures through the bindings.
#pragma once

#include "../tempering/landscape.h"
#include "core_move.h"
#include "exchange_move.h"
#include "paper_move.h"

namespace ksa {

constexpr u32 kWarp = 32;
constexpr u32 kMostThreads = 256;        // in a block
constexpr u32 kResidentBlocks = 4;       // that a multiprocessor surely has registers for
constexpr u32 kResidentWarps = 16;       // the same, for blocks of one warp
constexpr u32 kMostSharedBytes = 49152;  // that a block gets without asking for more

// Each thread's best, as the block reduces them. It takes over the start of shared memory.
template <class Value>
struct Reduction {
  Value profits[kMostThreads];
  u32 chains[kMostThreads];  // counted from the launch's first
};

// Where a thread keeps its chain's arrangement; cuda/paper_slots.cuh describes each.
enum class Storage : u32 { kBytes, kDirect, kHashed };

constexpr u32 kMostByteItems = 256;
constexpr u32 kFilterBits = kMostOneWordItems;  // so up to that many items, the filter is exact
constexpr u32 kByteRow = 4 * kWarp;             // threads whose bytes cover the banks once
constexpr u32 kWindowMoves = 192;               // whose temperatures lie in shared memory
constexpr u32 kMostStamp = 0xFFFF;

// Six warps a multiprocessor keep the tables small, so that more of them stays in the cache.
constexpr u32 kTableThreads = 6 * kWarp;

// A block's shared memory holds the window, then any cached items, then the threads' own parts.
struct PaperLayout {
  Storage storage;
  u32 threads;  // in a block
  u32 own_offset;
  u32 own_bytes;  // of one thread
  u32 shared_bytes;
  u32 table_places;  // of one thread, in global memory
  u32 table_bytes;
  u32 paused_bytes;  // of one chain between two launches: its state, then its own part
};

constexpr u32 kWindowBytes = kWindowMoves * sizeof(Temperature<u32>);
constexpr u32 kStateBytes = sizeof(PaperState<u32, i64>);
static_assert(sizeof(Reduction<i64>) <= kWindowBytes);

// What a chain of tempering reads at every move.
struct TemperingShared {
  Landscape land;
  ChainMemory own;
  ChainMemory::Head head;
};

#ifndef __CUDACC__
// `is_frugal` gives the smallest block, for a GPU that is short of memory.
inline PaperLayout paper_layout(u32 size, u32 value_bytes, u64 chain_length, bool is_frugal) {
  PaperLayout layout{};
  layout.own_offset = kWindowBytes + (size <= kFilterBits ? size * 2 * value_bytes : 0);
  if (size <= kMostByteItems) {
    layout.storage = Storage::kBytes;
    layout.own_bytes = (size + 7) / 8 * 8;
    const bool has_room = layout.own_offset + kMostThreads * layout.own_bytes <= kMostSharedBytes;
    layout.threads = has_room && !is_frugal ? kMostThreads : kByteRow;
  } else {
    layout.threads = is_frugal ? kWarp : kTableThreads;
    layout.own_bytes = ((size < kFilterBits ? size : kFilterBits) + 63) / 64 * 8;
    if (size <= kFilterBits) {
      layout.storage = Storage::kDirect;
      layout.table_places = size;
      layout.table_bytes = size * sizeof(u16);
    } else {
      // A move changes at most two slots, so this many places leave a third of the table free.
      const u64 wanted = chain_length < size / 3 ? 3 * chain_length : size;
      layout.storage = Storage::kHashed;
      for (layout.table_places = 1; layout.table_places < wanted;) layout.table_places *= 2;
      layout.table_bytes = layout.table_places * sizeof(u64);
    }
  }
  layout.shared_bytes = layout.own_offset + layout.threads * layout.own_bytes;
  layout.paused_bytes = kStateBytes + layout.own_bytes;
  return layout;
}

// A block of the core annealer holds its chains' cores. Its size is a power of two.
inline u32 core_shared_bytes(u32 threads, u32 chains_per_core, u32 value_bytes) {
  const u32 cores = (threads + chains_per_core - 1) / chains_per_core;
  const u32 bytes = cores * (value_bytes == 4 ? sizeof(Core<i32>) : sizeof(Core<i64>));
  return bytes > sizeof(Reduction<i64>) ? bytes : sizeof(Reduction<i64>);
}

// A block of the annealer for several constraints is one warp, on one core. After the core's copy
// come each thread's slacks, and then its entries.
inline u32 exchange_shared_bytes(u32 priced) {
  const u32 bytes = CoreView::cached_bytes(priced) + kExchangeChains * (4 * priced + kEntries);
  return bytes > sizeof(Reduction<i64>) ? bytes : sizeof(Reduction<i64>);
}
#endif

}  // namespace ksa
