// The core annealer's chains, one a lane.
#pragma once

#include "../common/core_move.h"
#include "philox.h"

namespace ksa {
namespace {

// Look-ups by permutes. A 64-bit value is fetched as its two words.
template <class Value, int Lanes>
class LaneTables {
  using Word = Vector<u32, Lanes>;
  using O = Ops<Word>;
  static constexpr int kWords = sizeof(Value) / sizeof(u32);

 public:
  using V = Vector<Value, Lanes / kWords>;

  KSA_INLINE explicit LaneTables(const Core<Value>& core) : core_(core) {
    for (int depth = 0; depth < 5; ++depth) {
      for (int node = 0; node < 1 << depth; ++node) {
        tree_[depth][node] = core.weights[((2 * node + 1) << (4 - depth)) - 1];
      }
    }
  }

  KSA_INLINE V weight(V entry) const { return look_up<32>(core_.weights, entry); }
  KSA_INLINE V profit(V entry) const { return look_up<32>(core_.profits, entry); }

  template <int Depth>
  KSA_INLINE V splitter(V node) const {
    return Depth == 0 ? V{} + tree_[0][0] : look_up<1 << Depth>(tree_[Depth], node);
  }

  // A float's exponent. Clearing the bit below each set one keeps it from rounding up.
  static KSA_INLINE V highest_bit(V bits) {
    return V(O::float_bits(Word(bits & ~(bits >> 1))) >> 23) - 127;
  }

 private:
  template <int Size>
  static KSA_INLINE V look_up(const Value* table, V index) {
    if constexpr (Size * kWords >= 8 * Lanes) {  // plain loads beat so many permutes
      V values;
      for (int lane = 0; lane < Lanes / kWords; ++lane) values[lane] = table[index[lane]];
      return values;
    }
    if constexpr (kWords == 2) index = index << 1 | index << 33 | i64{1} << 32;
    return V(O::template look_up<Size * kWords>(reinterpret_cast<const i32*>(table), Word(index)));
  }

  const Core<Value>& core_;
  alignas(64) Value tree_[5][16] = {};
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
      for (int i = 0; i < kVectors; ++i) {
        const V tolerance = core_tolerance(widen(draw.log + i * kWidth), int(core.heat - stage));
        core_move(states[i], tables, widen(draw.first + i * kWidth),
                  widen(draw.second + i * kWidth), tolerance);
        best[i] = states[i].gain > best[i] ? states[i].gain : best[i];
      }
    }
  }
  Winner winner = Winner::none();
  for (u32 i = 0; i < count; ++i) winner.challenge({best[i / kWidth][i % kWidth], first + i});
  return winner;
}

}  // namespace
}  // namespace ksa
