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

// The highest bit is the entry among `free` that best closes the distance to the capacity. With
// room to spare that is the heaviest that fits; when overfull, the lightest that is enough, or else
// the heaviest.
template <class V, class Tables>
KSA_INLINE V best_fits(const CoreState<V>& state, const Tables& tables, V free) {
  const auto overfull = state.slack < 0;
  const V lighter = tables.within(overfull ? ~state.slack : state.slack);
  const V enough = overfull ? free & state.inside & ~lighter : V{};
  const V others = (overfull ? state.inside : ~state.inside) & free & lighter;
  return enough != 0 ? enough & -enough : others;
}

// One move of each of `Count` chains or vectors: it flips one or two random entries, then up to two
// more to come back to the capacity. They take each step together, since one alone would leave the
// processor waiting on its look-ups.
template <int Count, class V, class Tables>
KSA_INLINE void core_move(CoreState<V>* states, const Tables& tables, const V* first,
                          const V* second, const V* tolerance) {
  CoreState<V> next[Count];
  for (int i = 0; i < Count; ++i) {
    next[i] = states[i];
    flip(next[i], tables, first[i], tables.bit(first[i]));
    flip(next[i], tables, second[i], tables.bit(second[i]) & ~tables.bit(first[i]));
  }
  for (int turn = 0; turn < 2; ++turn) {
    V entries[Count], bits[Count];
    for (int i = 0; i < Count; ++i) {
      const V candidates = best_fits(next[i], tables, ~(next[i].inside ^ states[i].inside));
      entries[i] = tables.highest_bit(candidates | 1);
      bits[i] = candidates & tables.bit(entries[i]);
    }
    for (int i = 0; i < Count; ++i) flip(next[i], tables, entries[i], bits[i]);
  }
  for (int i = 0; i < Count; ++i) {
    CoreState<V>& state = states[i];
    const auto accept = (next[i].slack | (next[i].gain - state.gain + tolerance[i])) >= 0;
    state.inside = accept ? next[i].inside : state.inside;
    state.slack = accept ? next[i].slack : state.slack;
    state.gain = accept ? next[i].gain : state.gain;
  }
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
      const Value first = draw.first, second = draw.second;
      const Value tolerance = core_tolerance<Value>(draw.log, heat);
      core_move<1>(&state, tables, &first, &second, &tolerance);
      if (state.gain > best.gain) best = state;
    };
    const auto words = stream.next();
    make(words.x), make(words.y), make(words.z), make(words.w);
  }
  return best;
}

}  // namespace ksa
