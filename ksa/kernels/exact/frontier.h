// Dynamic programming with dominance: the undominated (weight, profit) sums of the items so far.
#pragma once

#include <numeric>

#include "knapsack.h"
#include "pieces.h"

namespace ksa {

// Which of 32 steps a state took, and where the steps before those are stored.
struct Trail {
  u32 steps;
  u32 earlier;
};

template <class Value>
struct State {
  Value weight, profit;
  Trail trail;
};

// States rise strictly in both weight and profit.
template <class Value>
class Frontier {
  static constexpr size_t kChunk = 1 << 15;  // states between two looks at the limits
  static constexpr size_t kRun = kPiece<State<Value>>;

 public:
  Frontier(Resources& resources, Item<Value> start)
      : resources_(resources), states_(resources), next_(resources), trails_(resources) {
    states_.push_back({start.weight, start.profit, {0, 0}});
    trails_.push_back({0, 0});
  }

  size_t size() const { return states_.size(); }
  u64 bytes() const { return states_.bytes() + next_.bytes() + trails_.bytes(); }
  const State<Value>* begin() const { return states_.begin(); }
  const State<Value>* end() const { return states_.end(); }

  // Each state either changes by `change` or stays. A copy of keep(weight, profit) sees a run of
  // the undominated results, by rising weight.
  template <class Keep>
  void branch(u32 item, Item<Value> change, Keep keep) {
    if (items_.size() == 32 * pages_.size() + 32) store_trails();
    const u32 step = 1u << items_.size() % 32;
    const Merge merge{begin(), size(), change, step};
    rewrite(resources_, 2 * size(), 1, next_, [&](size_t place, size_t size, State<Value>* out) {
      return merge.run(place, size, keep, out);
    });
    items_.push_back(item);
    states_.swap(next_);
  }

  // Raises each weight to lifted(weight), which must not fall as the weight rises.
  template <class Lift>
  void lift(Lift lifted) {
    next_.resize(0);
    each([&](State<Value> state) {
      state.weight = lifted(state.weight);
      if (next_.size() && next_.back().weight == state.weight) next_.resize(next_.size() - 1);
      next_.push_back(state);
    });
    states_.swap(next_);
  }

  template <class Visit>
  void each(Visit visit) const {
    for (size_t first = 0; first < size(); first += kChunk) {
      const size_t last = std::min(size(), first + kChunk);
      resources_.spend((last - first) / 2);
      for (size_t i = first; i < last; ++i) visit(states_[i]);
    }
  }

  // The highest that a copy of raise(state, bound) leaves `bound`, over a run of the states.
  template <class Raise>
  Value highest(Raise raise) const {
    std::vector<Value> bounds(size() / kRun + 1);
    resources_.visit_runs(size(), kRun, 1, [&](u32, size_t first, size_t last) {
      Raise own = raise;
      Value bound = 0;
      for (size_t i = first; i < last; ++i) own(states_[i], bound);
      bounds[first / kRun] = bound;
    });
    return *std::max_element(bounds.begin(), bounds.end());
  }

  // The most profitable state within `room`, or null.
  const State<Value>* best_within(Value room) const {
    const auto after =
        std::partition_point(begin(), end(), [&](auto& s) { return s.weight <= room; });
    return after == begin() ? nullptr : after - 1;
  }

  // Flips the flag of each item whose step the state took.
  void apply(const State<Value>& state, Flags& flags) const {
    Trail trail = state.trail;
    for (size_t page = pages_.size();; trail = trails_[trail.earlier]) {
      for (u32 steps = trail.steps; steps != 0; steps &= steps - 1) {
        flags[items_[32 * page + __builtin_ctz(steps)]] ^= 1;
      }
      if (trail.earlier == 0) return;
      page = std::upper_bound(pages_.begin(), pages_.end(), trail.earlier) - pages_.begin() - 1;
    }
  }

 private:
  // The states as they are and after the change, as one sequence by rising weight.
  struct Merge {
    const State<Value>* states;
    size_t count;
    Item<Value> change;
    u32 step;

    bool moves_first(const State<Value>& move, const State<Value>& stay) const {
      return move.weight + change.weight <
             stay.weight + (move.profit + change.profit > stay.profit);
    }

    // How many of the first `place` states of the sequence are changed ones.
    size_t moved_before(size_t place) const {
      return first_list_share(count, place, [&](size_t move, size_t stay) {
        return moves_first(states[move], states[stay]);
      });
    }

    // Writes those of `size` states from `place` on that are kept, and gives their number.
    template <class Keep>
    size_t run(size_t place, size_t size, Keep keep, State<Value>* const first) const {
      const size_t moved = moved_before(place), last_moved = moved_before(place + size);
      const State<Value>*move = states + moved, *stay = states + (place - moved);
      const State<Value>* const move_end = states + last_moved;
      const State<Value>* const stay_end = states + (place + size - last_moved);
      Value top = std::max(move == states ? -1 : move[-1].profit + change.profit,
                           stay == states ? -1 : stay[-1].profit);
      State<Value>* out = first;
      const auto consider = [&](const State<Value>& state) {
        if (state.profit <= top) return;
        top = state.profit;
        if (keep(state.weight, state.profit)) *out++ = state;
      };
      const auto changed = [&](const State<Value>& from) -> State<Value> {
        return {from.weight + change.weight,
                from.profit + change.profit,
                {from.trail.steps | step, from.trail.earlier}};
      };
      while (move != move_end && stay != stay_end) {
        moves_first(*move, *stay) ? consider(changed(*move++)) : consider(*stay++);
      }
      while (move != move_end) consider(changed(*move++));
      while (stay != stay_end) consider(*stay++);
      return out - first;
    }
  };

  // Frees the 32 step bits of every state. One that took none of those steps stores nothing.
  void store_trails() {
    const size_t first = trails_.size();
    if (first + size() > ~u32{0}) throw std::bad_alloc();
    std::vector<size_t> places(size() / kRun + 2, first);  // of each run's trails
    resources_.visit_runs(size(), kRun, 0, [&](u32, size_t from, size_t to) {
      places[from / kRun + 1] = std::count_if(begin() + from, begin() + to,
                                              [](auto& state) { return state.trail.steps != 0; });
    });
    const size_t runs = (size() + kRun - 1) / kRun;
    std::partial_sum(places.begin(), places.begin() + runs + 1, places.begin());
    trails_.resize(places[runs]);
    next_.resize(0), next_.resize(size());
    resources_.visit_runs(size(), kRun, 1, [&](u32, size_t from, size_t to) {
      size_t place = places[from / kRun];
      for (size_t i = from; i < to; ++i) {
        State<Value>& state = next_[i] = states_[i];
        if (state.trail.steps != 0) trails_[place] = state.trail, state.trail = {0, u32(place++)};
      }
    });
    pages_.push_back(u32(first));
    states_.swap(next_);
  }

  Resources& resources_;
  Buffer<State<Value>> states_, next_;
  Buffer<Trail> trails_;
  std::vector<u32> items_;  // of each step
  std::vector<u32> pages_;  // where the trails of each 32 steps begin
};

}  // namespace ksa
