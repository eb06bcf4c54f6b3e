// Tempering: one chain a block of one warp, with one of a block's items in each thread.
//
// So a scan reads each strip in one coalesced access, and no thread waits for another's branch.
#include "../tempering/chain.h"
#include "block.cuh"

using namespace ksa;

static_assert(kBlock == kWarp);

struct WarpTeam {
  using Word = i32;
  using Sum = i64;
  using Stream = DeviceStream;
  static constexpr u32 kParts = 1, kAll = ~0u;

  static KSA_INLINE void wait() { __syncwarp(); }

  template <class Step>
  static KSA_INLINE void alone(Step step) {
    wait();
    if (threadIdx.x == 0) step();
    wait();
  }

  template <class Step>
  static KSA_INLINE void each(u32 count, Step step) {
    wait();
    KSA_ROLLED
    for (u32 at = threadIdx.x; at < count; at += kWarp) step(at);
    wait();
  }

  static KSA_INLINE i32 load(const i32* strip, u32) { return strip[threadIdx.x]; }
  static KSA_INLINE i32 gather(const i32* table, i32 index) { return table[index]; }
  static KSA_INLINE i64 start(i64 value) { return value; }
  static KSA_INLINE void allow(i64& sum, i64 more) { sum += more; }
  static KSA_INLINE void charge(i64& sum, i32 a, i32 b) { sum -= i64(a) * b; }
  static KSA_INLINE u32 not_negative(i64 sum, u32) { return __ballot_sync(kAll, sum >= 0); }
  static KSA_INLINE u32 equal(i32 a, i32 b, u32) { return __ballot_sync(kAll, a == b); }

  static KSA_INLINE void add_column(i32* block, u32 mask, const i32* column, u32 strips, i32 sign) {
    KSA_ROLLED
    for (u32 at = 0; mask >> threadIdx.x & 1 && at < strips * kBlock; at += kBlock) {
      block[at + threadIdx.x] += sign * column[at];
    }
  }

  static KSA_INLINE void add_strip(i32* to, const i32* from, i32 sign) {
    to[threadIdx.x] += sign * from[threadIdx.x];
  }
};

// Where it sets up, `first` and `last` are steps of the cycle's set-up, and else they are moves.
extern "C" __global__ void __launch_bounds__(kWarp, kResidentWarps)
    tempering(const u8* landscape, u8* memory, u64 chain_bytes, u32 first_chain, const i64* plans,
              const i32* start, u32 sets_up, u64 seed, u64 cycle_start, u64 first, u64 last,
              i64* reports) {
  TemperingShared& shared = *shared_at<TemperingShared>(0);
  ChainMemory::Head* const stored =
      reinterpret_cast<ChainMemory::Head*>(memory + blockIdx.x * chain_bytes);
  WarpTeam::alone([&] {
    shared.land.open(landscape), shared.own.open(shared.land, reinterpret_cast<u8*>(stored));
    shared.head = *stored, shared.own.head = &shared.head;
  });
  const u32 number = first_chain + blockIdx.x;
  Chain<WarpTeam> chain(shared.land, shared.own, reinterpret_cast<const Plan*>(plans)[number]);
  if (sets_up) {
    chain.set_up_a_cycle(start, cycle_start, {first, last});
  } else {
    chain.run({seed, cycle_start, first, last}, number);
  }
  WarpTeam::alone([&] {
    *stored = shared.head, reinterpret_cast<Report*>(reports)[number] = shared.head.report;
  });
}
