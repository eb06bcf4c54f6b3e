// The paper's move (its steps 4-15), for a CUDA thread, the CPU's scalar path and vector lanes.
//
// Items stand in numbered slots: the first `inside` are in the knapsack. `Slots` stores that
// arrangement: `at(slot)` gives an entry with a profit and a weight, `either` picks one of two,
// and `swap_if` exchanges two.
#pragma once

#include "draws.h"

namespace ksa {

template <class Word, class Value>
struct PaperState {
  Word inside;
  Value slack;
  Value profit;
  Value best;
};

// Not everything fits, so at least two items are outside whenever X fits.
template <class Word, class Value, class Slots>
KSA_INLINE void paper_move(PaperState<Word, Value>& state, Slots& slots, u32 items, Word a, Word b,
                           Value tolerance) {
  const Word inside = state.inside;
  const Word outside = items - inside;
  const Word x_slot = inside + pick(a, outside);
  const auto x = slots.at(x_slot);
  const Word z_slot = pick(b, inside);
  const auto z = slots.at(z_slot);  // early, so that both look-ups wait for memory at once
  const Value slack = state.slack;

  // Rare, since no move takes an item out again.
  const auto fits = x.weight <= slack;
  if (Ops<Word>::any(fits)) {
    Word y_slot = inside + pick(b, outside - 1u);
    y_slot = y_slot >= x_slot ? y_slot + 1u : y_slot;
    const auto y = slots.at(y_slot);
    const auto y_wins = (y.weight <= slack) & (x.profit - y.profit <= tolerance);
    const auto added = slots.either(y_wins, y, x);
    slots.swap_if(fits, y_wins ? y_slot : x_slot, added, inside, slots.at(inside));
    state.inside = fits ? inside + 1u : inside;
    state.slack = fits ? slack - added.weight : slack;
    state.profit = fits ? state.profit + added.profit : state.profit;
    state.best = state.profit > state.best ? state.profit : state.best;
    if (sizeof(Word) == sizeof(u32)) return;  // among lanes, the others go on to exchange
  }

  const Value growth = x.weight - z.weight;
  const Value loss = z.profit - x.profit;
  const auto exchange =
      (x.weight > slack) & (inside != 0u) & (growth <= slack) & (loss <= tolerance);
  slots.swap_if(exchange, x_slot, x, z_slot, z);
  state.slack = exchange ? slack - growth : state.slack;
  state.profit = exchange ? state.profit - loss : state.profit;
  state.best = state.profit > state.best ? state.profit : state.best;
}

// Hands out the temperature of each move in turn, without a division per move. It serves as many
// moves as `Count` can count, so a longer period may be cut to that.
template <class Count = u64>
class Cooling {
 public:
  KSA_INLINE Cooling(const Temperature<u32>* temperatures, u64 moves_per_temperature, u64 move)
      : current_(temperatures + move / moves_per_temperature),
        period_(cut(moves_per_temperature)),
        left_(cut(moves_per_temperature - move % moves_per_temperature)) {}

  KSA_INLINE const Temperature<u32>& next() {
    if (left_ == 0) {
      ++current_;
      left_ = period_;
    }
    --left_;
    return *current_;
  }

 private:
  static KSA_INLINE Count cut(u64 moves) { return moves < ~Count{0} ? Count(moves) : ~Count{0}; }

  const Temperature<u32>* current_;
  Count period_;
  Count left_;
};

// A move needs a word `a` for X, a word `b` for Y or Z, and spread(b) for the test. Up to this many
// items, b is spread(a), and a block of four words serves four moves; above, it serves two.
constexpr u32 kMostOneWordItems = 1024;

KSA_INLINE u32 moves_per_block(u32 items) { return items <= kMostOneWordItems ? 4 : 2; }

// Makes `moves` moves with the blocks that `stream.next()` gives, or fewer if they reach `goal`.
// `PerBlock` is moves_per_block(items) where the caller knows it, or else 0.
template <bool HasGoal = false, u32 PerBlock = 0, class Value, class Slots, class Stream,
          class Temperatures>
KSA_INLINE void paper_moves(PaperState<u32, Value>& state, Slots& slots, u32 items, Stream& stream,
                            Temperatures& cooling, u32 moves, Value goal = 0) {
  const auto move = [&](u32 a, u32 b) {
    paper_move(state, slots, items, a, b, tolerance<Value>(spread(b), cooling.next()));
    if (HasGoal && state.profit >= goal) moves = 1;
    return --moves != 0;
  };
  if (moves == 0) return;
  for (;;) {
    const auto words = stream.next();
    if ((PerBlock ? PerBlock : moves_per_block(items)) == 4) {
      if (!move(words.x, spread(words.x)) || !move(words.y, spread(words.y)) ||
          !move(words.z, spread(words.z)) || !move(words.w, spread(words.w)))
        return;
    } else if (!move(words.x, words.y) || !move(words.z, words.w)) {
      return;
    }
  }
}

}  // namespace ksa
