// The core annealer's move, for a CUDA thread, the CPU's scalar path and vector lanes.
//
// A core is a few entries by rising weight, so a chain's knapsack is one word with a bit an entry.
// `V` is a value or a vector of them. `Tables` looks up an entry's weight and profit.
#pragma once

#include "draws.h"

namespace ksa {

constexpr u32 kCoreEntries = 31;  // bits of a non-negative i32, and nodes of a full search tree
constexpr u32 kChainGroup = 16;   // a core gets a multiple of this many chains
constexpr u32 kCoreStages = 4;    // each is half as hot as the one before
constexpr u32 kCoreStageMoves = 32;
constexpr u32 kCoreMoves = kCoreStages * kCoreStageMoves;

// Unused entries have a weight that never fits.
template <class Value>
struct Core {
  Value weights[kCoreEntries + 1];
  Value profits[kCoreEntries + 1];
  Value size;
  Value inside;  // the start, which fits
  Value slack;
  Value heat;  // log2 of the first temperature
};

// Profits count from the start's.
template <class V>
struct CoreState {
  V inside, slack, gain;
};

template <class Word>
struct CoreDraw {
  Word first, second;
  Word log;  // -ln(u), with 26 fractional bits, so that it fits an i32
};

// Half the time `second` lies beyond the core, and only `first` flips.
template <class Word>
KSA_INLINE CoreDraw<Word> core_draw(Word random, u32 size) {
  const Word other = spread(random);
  const Word first = pick(random, Word{} + size), second = pick(other, Word{} + 2 * size);
  constexpr u32 kHalfLn2 = 0x58B90BFCu;
  return {first, second < size ? second : first,
          Ops<Word>::high_product(negative_log2(spread(other)), Word{} + kHalfLn2)};
}

// The largest loss to accept at temperature 2^heat.
template <class V>
KSA_INLINE V core_tolerance(V log, int heat) {
  return heat > 26 ? log << (heat - 26) : log >> (26 - heat);
}

// Flips `bit`, which is the entry's bit or zero.
template <class V, class Tables>
KSA_INLINE void flip(CoreState<V>& state, const Tables& tables, V entry, V bit) {
  V weight, profit;
  tables.fetch(entry, weight, profit);
  const auto leaves = (state.inside & bit) != 0, joins = (~state.inside & bit) != 0;
  state.slack = leaves ? state.slack + weight : joins ? state.slack - weight : state.slack;
  state.gain = leaves ? state.gain - profit : joins ? state.gain + profit : state.gain;
  state.inside ^= bit;
}

// Flips the entry among `free` that best closes the distance to the capacity. With room to spare
// that is the heaviest that fits; when overfull, the lightest that is enough, or else the heaviest.
template <class V, class Tables>
KSA_INLINE void rebalance(CoreState<V>& state, const Tables& tables, V free) {
  const auto overfull = state.slack < 0;
  const V one = V{} + 1;
  const V lighter = tables.within(overfull ? ~state.slack : state.slack);
  const V enough = overfull ? free & state.inside & ~lighter : V{};
  const V others = (overfull ? state.inside : ~state.inside) & free & lighter;
  const V candidates = enough != 0 ? enough & -enough : others;
  const V entry = tables.highest_bit(candidates | one);
  flip(state, tables, entry, candidates & tables.bit(entry));
}

// Flips one or two random entries, then up to two more to come back to the capacity.
template <class V, class Tables>
KSA_INLINE void core_move(CoreState<V>& state, const Tables& tables, V first, V second,
                          V tolerance) {
  CoreState<V> next = state;
  flip(next, tables, first, tables.bit(first));
  flip(next, tables, second, tables.bit(second) & ~tables.bit(first));
  rebalance(next, tables, ~(next.inside ^ state.inside));
  rebalance(next, tables, ~(next.inside ^ state.inside));
  const auto accept = (next.slack | (next.gain - state.gain + tolerance)) >= 0;
  state.inside = accept ? next.inside : state.inside;
  state.slack = accept ? next.slack : state.slack;
  state.gain = accept ? next.gain : state.gain;
}

template <class Value>
struct ScalarTables {
  const Core<Value>& core;

  KSA_INLINE void fetch(Value entry, Value& weight, Value& profit) const {
    weight = core.weights[entry], profit = core.profits[entry];
  }

  static KSA_INLINE Value bit(Value entry) { return Value{1} << entry; }

  // A bit for each entry that weighs at most `limit`, by binary search.
  KSA_INLINE Value within(Value limit) const {
    u32 count = 0;
    for (u32 step = 16; step != 0; step /= 2)
      count += core.weights[count + step - 1] <= limit ? step : 0;
    return (1u << count) - 1;
  }

  static KSA_INLINE Value highest_bit(Value bits) {
#ifdef __CUDACC__
    return 31 - __clz(i32(bits));
#else
    return 31 - __builtin_clz(u32(bits));
#endif
  }
};

// One whole chain: its state when it first had its best gain.
template <class Value, class Stream>
KSA_INLINE CoreState<Value> core_chain(const Core<Value>& core, Stream& stream) {
  const ScalarTables<Value> tables{core};
  CoreState<Value> state{core.inside, core.slack, 0}, best = state;
  const u32 size = u32(core.size);
  for (u32 move = 0; move < kCoreMoves; move += 4) {
    const int heat = int(core.heat) - int(move / kCoreStageMoves);
    const auto make = [&](u32 random) {
      const CoreDraw<u32> draw = core_draw(random, size);
      core_move<Value>(state, tables, draw.first, draw.second,
                       core_tolerance<Value>(draw.log, heat));
      if (state.gain > best.gain) best = state;
    };
    const auto words = stream.next();
    make(words.x), make(words.y), make(words.z), make(words.w);
  }
  return best;
}

}  // namespace ksa
