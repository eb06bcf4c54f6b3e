// The annealer for several constraints: one chain a thread, and one core a block.
//
// A row of the core's weights spans the banks of shared memory once, and each thread's own cells
// lie in a bank of their own, so a move meets no conflict. Global memory is read only to check a
// choice that looks like a new best.
#include "block.cuh"

using namespace ksa;

struct OwnSlacks {
  u32 first;

  KSA_INLINE i32& operator[](u32 row) const { return *shared_at<i32>(first + row * 4 * kWarp); }
};

struct OwnEntries {
  u32 first;

  KSA_INLINE u8& operator[](u32 place) const {
    return *shared_at<u8>(first + place / 4 * 4 * kWarp + place % 4);
  }
};

static_assert(kExchangeChains == kWarp);

extern "C" __global__ void __launch_bounds__(kWarp, kResidentWarps)
    exchange(const i64* __restrict__ values, u32 rows, u32 priced, u64 seed,
             const u8* __restrict__ cores, u64 first_chain, u32 chains, Winner* winners) {
  const u8* const core = cores + u64(blockIdx.x) * CoreView::bytes(priced, rows);
  const u32 cached = CoreView::cached_bytes(priced);
  KSA_ROLLED
  for (u32 word = threadIdx.x; word < cached / 4; word += kWarp) {
    shared_at<u32>(0)[word] = reinterpret_cast<const u32*>(core)[word];
  }
  __syncthreads();

  const u32 index = blockIdx.x * kWarp + threadIdx.x, own = cached + 4 * threadIdx.x;
  i64 gain = -1;
  if (index < chains) {
    DeviceStream stream(seed, first_chain + index, 0);
    gain =
        exchange_chain(ExactItems{values, rows, priced}, CoreView::of(core, shared_memory, priced),
                       OwnEntries{own + priced * 4 * kWarp}, OwnSlacks{own}, stream)
            .best;
  }
  reduce_block(gain, index, kWarp, first_chain, winners);
}
