// A chain of tempering: its moves, and the prices that follow them.
#pragma once

#include "move.h"

namespace ksa {

template <class Team>
class Chain {
 public:
  KSA_INLINE Chain(const Landscape& land, const ChainMemory& own, const Plan& plan)
      : state_(land, own), land_(land), own_(own), head_(*own.head), plan_(plan) {}

  // `moves` are those of the earlier cycles.
  KSA_INLINE void set_up_a_cycle(const i32* start, u64 moves, SetUpSteps steps) {
    if (moves == 0) state_.clear(steps);
    state_.each(steps.next(land_.rows()), [&](u32 row) {
      const i64 price = own_.prices[row] * plan_.softness / head_.softness;
      own_.prices[row] =
          i32(clamped<i64>(price, 0, row < land_.sizes.dense ? kMostDense : kMostSparse));
    });
    if (steps.has_the_next()) {
      Team::alone([&] {
        head_.softness = plan_.softness, head_.margin = 0, head_.record = kNoMerit;
        head_.report.best = plan_.to_beat, head_.planned_count = i32(plan_.count);
        for (i64& merit : head_.report.stage_merits) merit = kNoMerit;
      });
    }
    const SetUpSteps::Span items = steps.next(plan_.restarts ? land_.items() : 0);
    KSA_ROLLED
    for (u32 item = items.first; item < items.last; ++item) {
      if (own_.places[item] != start[item]) state_.place(item, start[item]);
    }
    if (steps.has_the_next()) state_.note_if_best(0, moves);
  }

  KSA_INLINE void run(const Stint& stint, u64 number) {
    typename Team::Stream stream(stint.seed, number, stint.cycle_start + stint.first);
    for (u64 move = stint.first; move < stint.last;) {
      const u32 stage = u32(move / plan_.stage_moves);
      const u64 end = clamped<u64>((stage + 1) * plan_.stage_moves, 0, stint.last);
      const Plan::Stage now = plan_.stages[stage];
      KSA_ROLLED
      while (move++ < end) {
        const auto block = stream.next();
        if (Move<Team>(state_, {block.x, block.y, block.z, block.w}, now.heat).is_accepted()) {
          state_.note_if_best(stage, stint.cycle_start + move);
        }
        if (move % kLookMoves == 0) reprice(now);
      }
      move = end;
    }
  }

 private:
  // A dense row's price follows its excess over an aim, which lies further below the limit the more
  // seldom all rows fit. Any other row's price rises while it is broken.
  KSA_INLINE void reprice(const Plan::Stage& now) {
    const u32 dense = land_.sizes.dense, others = land_.rows() - dense, first = head_.next_row;
    const i64 step = now.margin / 32 + 1;
    const i32 margin =
        i32(clamped<i64>(head_.margin + (head_.broken ? step : -4 * step), 0, now.margin));
    const u32 count = others == 1 ? 0 : clamped(others - first, 0u, u32(plan_.repriced));
    Team::alone([&] {
      head_.margin = margin, head_.next_row = first + count < others ? first + count : 0;
    });
    Team::each(dense, [&](u32 row) {
      const i32 rise = ((own_.excess[row] + margin + 8) >> 4) + (own_.sums[row].weight > 0);
      own_.prices[row] = clamped(own_.prices[row] + rise, 0, i32(plan_.most_price));
    });
    Team::each(count, [&](u32 at) {
      const u32 row = dense + first + at;
      const i32 price = own_.prices[row];
      const i32 rise = own_.sums[row].weight > 0 ? (price >> now.rise) + 1 : -(price >> now.fall);
      own_.prices[row] = clamped(price + rise, 0, kMostSparse);
    });
  }

  ChainState<Team> state_;
  const Landscape& land_;
  const ChainMemory& own_;
  ChainMemory::Head& head_;
  const Plan& plan_;
};

}  // namespace ksa
