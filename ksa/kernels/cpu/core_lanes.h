// The core annealer's chains, one a lane.
#pragma once

#include <type_traits>

#include "../common/core_move.h"
#include "philox.h"

namespace ksa {
namespace {

// Look-ups by permutes where a vector holds enough of a table, and else by plain loads.
template <class Value, int Lanes>
class LaneTables {
  using Word = Vector<u32, Lanes>;
  using O = Ops<Word>;
  using Pair = Vector<Value, 2>;
  static constexpr int kWords = sizeof(Value) / sizeof(u32), kWidth = Lanes / kWords;
  // The narrowest vectors may have no permute, so there each entry is a run.
  static constexpr int kRuns = Lanes == 4 ? 32 : kWidth < 8 ? kWidth : 8, kRun = 32 / kRuns;

 public:
  using V = Vector<Value, kWidth>;

  KSA_INLINE explicit LaneTables(const Core<Value>& core) : core_(core) {
    for (u32 entry = 0; entry <= kCoreEntries; ++entry) {
      pairs_[entry] = Pair{core.weights[entry], core.profits[entry]};
      by_place_[entry % kRun][entry / kRun] = core.weights[entry];
    }
    for (int run = 0; run < kRuns; ++run) run_ends_[run] = V{} + by_place_[kRun - 1][run];
  }

  KSA_INLINE void fetch(V entry, V& weight, V& profit) const {
    if constexpr (kWidth == 4) {
      alignas(V) Value entries[kWidth];
      store(entries, entry);
      asm("" : "+m"(entries));  // through memory is quicker than lane by lane
      const V even = join(pairs_[entries[0]], pairs_[entries[2]]);
      const V odd = join(pairs_[entries[1]], pairs_[entries[3]]);
      weight = V{even[0], odd[0], even[2], odd[2]}, profit = V{even[1], odd[1], even[3], odd[3]};
    } else {
      weight = look_up<32>(core_.weights, entry), profit = look_up<32>(core_.profits, entry);
    }
  }

  static KSA_INLINE V bit(V entry) {
#if defined(__SSE2__) && !defined(__AVX2__)
    // No shift there differs by lane, but a float's exponent can stand in.
    if constexpr (Lanes == 4) return V(_mm_cvttps_epi32(__m128((entry + 127) << 23)));
#endif
    return (V{} + 1) << entry;
  }

  // Counts the runs of entries that lie within the limit, and then the entries of the next run.
  KSA_INLINE V within(V limit) const {
    V runs = V{} + (kRuns - 1);
    for (int run = 0; run < kRuns - 1; ++run) runs += run_ends_[run] > limit;
    V count = runs * kRun + (kRun - 1);
    for (int place = 0; place < kRun - 1; ++place)
      count += look_up<kRuns>(by_place_[place], runs) > limit;
    return V(Vector<std::make_unsigned_t<Value>, kWidth>(bit(count)) - 1);
  }

  // A float's exponent. Clearing the bit below each set one keeps it from rounding up.
  static KSA_INLINE V highest_bit(V bits) {
    return V(O::float_bits(Word(bits & ~(bits >> 1))) >> 23) - 127;
  }

 private:
  static KSA_INLINE V join(Pair low, Pair high) {
#if defined(__AVX2__)
    if constexpr (sizeof(V) == 32) return V(_mm256_set_m128i(__m128i(high), __m128i(low)));
#endif
    if constexpr (kWords == 1)
      return V(Vector<u64, 2>{u64(low), u64(high)});
    else
      return V{low[0], low[1], high[0], high[1]};
  }

  // A 64-bit value is fetched as its two words.
  template <int Size>
  static KSA_INLINE V look_up(const Value* table, V index) {
    if constexpr (kWords == 2) index = index << 1 | index << 33 | i64{1} << 32;
    return V(O::template look_up<Size * kWords>(reinterpret_cast<const i32*>(table), Word(index)));
  }

  const Core<Value>& core_;
  Pair pairs_[kCoreEntries + 1];
  alignas(64) Value by_place_[kRun][kRuns < kWidth ? kWidth : kRuns] = {};
  V run_ends_[kRuns];  // the last weight of each, in every lane
};

// Chains first ... first + count - 1, at most one group, all on one core.
template <class Value, int Lanes>
Winner run_core_lanes(const Core<Value>& core, u64 seed, u64 first, u64 count) {
  using Word = Vector<u32, Lanes>;
  using Tables = LaneTables<Value, Lanes>;
  using V = typename Tables::V;
  constexpr int kWidth = sizeof(V) / sizeof(Value), kVectors = kChainGroup / kWidth;
  const auto widen = [](const u32* words) {
    return __builtin_convertvector(load<Vector<u32, kWidth>>(words), V);
  };

  const Tables tables(core);
  CoreState<V> states[kVectors];
  V best[kVectors] = {};
  for (CoreState<V>& state : states) state = {V{} + core.inside, V{} + core.slack, V{}};

  // Drawing a stage ahead keeps the long Philox dependency out of the moves' way.
  alignas(64) CoreDraw<u32[kChainGroup]> draws[kCoreStageMoves];
  for (u32 stage = 0; stage < kCoreStages; ++stage) {
    for (u32 lane = 0; lane < kChainGroup; lane += Lanes) {
      LaneStream<Word> stream(seed, first + lane, stage * kCoreStageMoves / 4);
      for (u32 move = 0; move < kCoreStageMoves;) {
        const Block<Word> words = stream.next();
        const Word randoms[] = {words.x, words.y, words.z, words.w};
        for (const Word random : randoms) {
          const CoreDraw<Word> draw = core_draw(random, u32(core.size));
          store(draws[move].first + lane, draw.first);
          store(draws[move].second + lane, draw.second);
          store(draws[move++].log + lane, draw.log);
        }
      }
    }
    for (const auto& draw : draws) {
      V first[kVectors], second[kVectors], tolerance[kVectors];
      for (int i = 0; i < kVectors; ++i) {
        first[i] = widen(draw.first + i * kWidth), second[i] = widen(draw.second + i * kWidth);
        tolerance[i] = core_tolerance(widen(draw.log + i * kWidth), int(core.heat - stage));
      }
      core_move<kVectors>(states, tables, first, second, tolerance);
      for (int i = 0; i < kVectors; ++i)
        best[i] = states[i].gain > best[i] ? states[i].gain : best[i];
    }
  }
  Winner winner = Winner::none();
  for (u32 i = 0; i < count; ++i) winner.challenge({best[i / kWidth][i % kWidth], first + i});
  return winner;
}

}  // namespace
}  // namespace ksa
