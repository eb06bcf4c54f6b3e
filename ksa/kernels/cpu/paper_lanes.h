// The paper's chains on a few items, one chain a lane: the whole arrangement fits in registers.
#pragma once

#include "paper_problem.h"
#include "philox.h"

namespace ksa {
namespace {

constexpr u32 kMostLaneItems = 32;

// A byte a slot, four slots a word.
template <int Lanes, int Size>
class LaneSlots {
  using Word = Vector<u32, Lanes>;
  using Values = Vector<i32, Lanes>;
  using O = Ops<Word>;

 public:
  struct Entry {
    Values profit, weight;
    Word item;
  };

  KSA_INLINE LaneSlots(const i32* profits, const i32* weights)
      : profits_(profits), weights_(weights) {
    for (u32 i = 0; i < Size / 4; ++i) words_[i] = Word{} + (0x03020100u + 0x04040404u * i);
  }

  KSA_INLINE Entry at(Word slot) const {
    Word word = words_[0];
    for (u32 i = 1; i < Size / 4; ++i) word = slot >> 2 == i ? words_[i] : word;
    const Word item = word >> (slot << 3 & 24u) & 0xFFu;
    return {O::template look_up<Size>(profits_, item), O::template look_up<Size>(weights_, item),
            item};
  }

  static KSA_INLINE Entry either(Values is_first, const Entry& first, const Entry& second) {
    return {is_first ? first.profit : second.profit, is_first ? first.weight : second.weight,
            is_first ? first.item : second.item};
  }

  KSA_INLINE void swap_if(Values condition, Word first_slot, const Entry& first, Word second_slot,
                          const Entry& second) {
    const Word difference = condition ? first.item ^ second.item : Word{};
    toggle(first_slot, difference);
    toggle(second_slot, difference);
  }

 private:
  KSA_INLINE void toggle(Word slot, Word bits) {
    bits <<= slot << 3 & 24u;
    for (u32 i = 0; i < Size / 4; ++i) words_[i] ^= Word(slot >> 2 == i) & bits;
  }

  const i32* profits_;
  const i32* weights_;
  Word words_[Size / 4];
};

template <int Lanes, int Size = 4>
Winner run_paper_lanes(const PaperProblem<i32>& problem, u64 first, u64 count, u64 moves) {
  if constexpr (Size < kMostLaneItems) {
    if (problem.size > Size) return run_paper_lanes<Lanes, Size + 4>(problem, first, count, moves);
  }
  using Word = Vector<u32, Lanes>;
  using Values = Vector<i32, Lanes>;
  alignas(64) i32 profits[kMostLaneItems] = {}, weights[kMostLaneItems] = {};
  for (u32 i = 0; i < problem.size; ++i) {
    profits[i] = Packing<i32>::profit(problem.items[i]);
    weights[i] = -Packing<i32>::room(problem.items[i]);
  }

  Winner winner = Winner::none();
  const PaperState<u32, i32> start = problem.start;
  for (u64 done = 0; done < count; done += Lanes) {
    PaperState<Word, Values> state{Word{} + start.inside, Values{} + start.slack,
                                   Values{} + start.profit, Values{} + start.best};
    LaneSlots<Lanes, Size> slots(profits, weights);
    LaneStream<Word> stream(problem.seed, first + done);
    Cooling cooling(problem.temperatures, problem.moves_per_temperature, 0);

    // Drawing a batch ahead keeps the long Philox dependency out of the moves' way.
    constexpr u32 kBatch = 32;
    Word a[kBatch], b[kBatch];
    Values tolerances[kBatch];
    for (u64 move = 0; move < moves; move += kBatch) {
      const u32 batch = moves - move < kBatch ? u32(moves - move) : kBatch;
      for (u32 i = 0; i < batch; i += 4) {
        const Block<Word> words = stream.next();
        a[i] = words.x, a[i + 1] = words.y, a[i + 2] = words.z, a[i + 3] = words.w;
      }
      for (u32 i = 0; i < batch; ++i) {
        const Temperature<u32>& temperature = cooling.next();
        b[i] = spread(a[i]);
        tolerances[i] = Values(unshifted_tolerance(spread(b[i]), temperature) << temperature.up);
      }
      for (u32 i = 0; i < batch; ++i) {
        paper_move(state, slots, problem.size, a[i], b[i], tolerances[i]);
      }
    }
    for (u32 lane = 0; lane < Lanes && done + lane < count; ++lane) {
      winner.challenge({state.best[lane], first + done + lane});
    }
  }
  return winner;
}

}  // namespace
}  // namespace ksa
