// The paper's chains, one chain a lane. Nearly every move is an exchange whose test is far from a
// tie, and a rough logarithm decides those. The others go through common/paper_move.h.
#pragma once

#include "lane_slots.h"
#include "rough_log.h"
#include "stream.h"

namespace ksa {
namespace {

constexpr u32 kMostRegisterItems = 32;

template <int Lanes, class Slots>
Winner run_lanes(const PaperProblem<i32>& problem, u64 first, u64 count, u64 moves) {
  using Word = Vector<u32, Lanes>;
  using Values = Vector<i32, Lanes>;
  using Floats = Vector<float, Lanes>;
  typename Slots::Memory slots_memory(problem);
  typename ChainWords<Word>::Memory stream_memory(problem.seed);

  Winner winner = Winner::none();
  const PaperState<u32, i32> start = problem.start;
  for (const u64 end = first + count; first < end;) {
    PaperState<Word, Values> state{Word{} + start.inside, Values{} + start.slack,
                                   Values{} + start.profit, Values{} + start.best};
    Slots slots(slots_memory);
    ChainWords<Word> stream(stream_memory, problem.seed, first);
    Cooling cooling(problem.temperatures, problem.moves_per_temperature, 0);
    auto inside = Parted<Word>::of(state.inside);
    auto outside = Parted<Word>::of(problem.size - state.inside);
    for (u64 move = 0; move < moves; ++move) {
      const Temperature<u32>& temperature = cooling.next();
      const Parted<Word> a = stream.next(), b = a.spread();
      const Word x_slot = state.inside + a.times(outside).high(), z_slot = b.times(inside).high();
      const Word random = b.spread().low();
      const auto x = slots.at(x_slot), z = slots.at(z_slot);

      // Signs stand for truth values from here on.
      const Values with_x = state.slack - x.weight, slack = with_x + z.weight;
      const Values loss = z.profit - x.profit;
      const float coldness = problem.coldnesses[&temperature - problem.temperatures];
      const Floats margin =
          negative_log2_or_more(random) - __builtin_convertvector(loss, Floats) * coldness;
      const Values is_refused = slack | Values(margin), is_close = Values(margin - kLogExcess);
      if (__builtin_expect(Ops<Word>::any(~with_x | (is_close & ~is_refused)), 0)) {
        const Values tolerance = Values(unshifted_tolerance(random, temperature) << temperature.up);
        paper_move(state, slots, problem.size, a.low(), b.low(), tolerance);
        inside = Parted<Word>::of(state.inside);
        outside = Parted<Word>::of(problem.size - state.inside);
        continue;
      }
      slots.swap_if(is_refused >= 0, x_slot, x, z_slot, z);
      state.slack = is_refused >= 0 ? slack : state.slack;
      state.profit = is_refused >= 0 ? state.profit - loss : state.profit;
      state.best = state.profit > state.best ? state.profit : state.best;
    }
    for (u32 lane = 0; lane < Lanes && first < end; ++lane) {
      winner.challenge({state.best[lane], first});
      if (u32(++first) == 0) break;  // the next chain's number has another high half
    }
  }
  return winner;
}

// Gives Winner::none() where lanes do not suit the items.
template <int Lanes>
Winner run_paper_lanes(const PaperProblem<i32>& problem, u64 first, u64 count, u64 moves) {
  if (!problem.start.inside || count < Lanes / 2) return Winner::none();
  if (problem.size <= kMostRegisterItems) {
    constexpr decltype(&run_paper_lanes<Lanes>) kRuns[] = {
        run_lanes<Lanes, RegisterSlots<Lanes, 8>>, run_lanes<Lanes, RegisterSlots<Lanes, 16>>,
        run_lanes<Lanes, RegisterSlots<Lanes, 24>>, run_lanes<Lanes, RegisterSlots<Lanes, 32>>};
    return kRuns[(problem.size - 1) / 8](problem, first, count, moves);
  }
  if (count < Lanes || !GatheredSlots<Lanes>::can_hold(problem)) return Winner::none();
  return run_lanes<Lanes, GatheredSlots<Lanes>>(problem, first, count, moves);
}

}  // namespace
}  // namespace ksa
