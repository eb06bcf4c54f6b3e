// Dynamic programming in order of weight, for instances whose ratios are nearly all alike. One
// frontier takes the heaviest items and one the lightest; the smaller grows, until they meet
// (Horowitz and Sahni, 1974). Light items then never multiply the heavy items' states.
#pragma once

#include <optional>

#include "bounds/reachable.h"
#include "bounds/relaxation.h"
#include "frontier.h"

namespace ksa {

template <class Value>
class ByWeight {
  static constexpr size_t kMostLifts = 64;

 public:
  ByWeight(Knapsack<Value>& knapsack, Remainder<Value> rest, Resources& resources)
      : knapsack_(knapsack),
        resources_(resources),
        rest_(std::move(rest)),
        order_(knapsack, rest_, resources),
        heavy_(resources, {0, 0}),
        light_(resources, {0, 0}),
        last_(order_.size()),
        lift_period_(order_.size() / kMostLifts + 1),
        reachable_(std::in_place, resources, rest_.capacity),
        unreached_(order_.size()) {}

  size_t items() const { return order_.size(); }
  u64 bytes() const { return heavy_.bytes() + light_.bytes(); }

  void advance(u64 work) {
    const u64 end = resources_.work() + work;
    while (unreached_ != 0 && resources_.work() < end) reach();
    while (first_ < last_ && heavy_.size() && light_.size() && resources_.work() < end) step();
    pair();
    Value bound = 0;
    if (first_ < last_ && light_.size()) {
      bound = heavy_.highest([&, others = order_.relax(first_, items())](const State<Value>& state,
                                                                         Value& most) mutable {
        most = std::max(most, state.profit + others.most_gain(rest_.capacity - state.weight));
      });
      if (heavy_.size()) bound += rest_.profit;
    }
    knapsack_.tighten(bound);
  }

 private:
  // Covers the sums of order_[k ...] for every k that is a multiple of the period, last k first.
  void reach() {
    const size_t rank = unreached_ - 1;
    reachable_->add(knapsack_.items[order_[rank]].weight);
    if (rank % lift_period_ == 0) covers_.push_back(reachable_->copy());
    if ((unreached_ = rank) == 0) reachable_.reset();
  }

  void step() {
    if (first_ == next_lift_) lift();
    const bool heavy = heavy_.size() <= light_.size();
    const u32 item = order_[heavy ? first_ : last_ - 1];
    Relaxation<Value> others =
        heavy ? order_.relax(first_ + 1, items()) : order_.relax(0, last_ - 1);
    const Value capacity = rest_.capacity, goal = knapsack_.profit + 1 - rest_.profit;
    (heavy ? heavy_ : light_).branch(item, knapsack_.items[item], [=](Value w, Value p) mutable {
      return others.may_gain(goal - p, capacity - w);
    });
    heavy ? ++first_ : --last_;
  }

  // Room that the other items cannot use counts as weight, so states that differ only in it merge.
  void lift() {
    const Interval<Value>* interval = &covers_.back().back();
    resources_.spend(covers_.back().size() / 4);
    heavy_.lift([&](Value weight) {
      while (interval->low > rest_.capacity - weight) --interval;
      return std::max(weight, rest_.capacity - interval->high);
    });
    covers_.pop_back();
    next_lift_ += lift_period_;
  }

  // The best pair of states, with the items between the frontiers as in the best choice.
  void pair() {
    Flags flags = rest_.fixed;
    Value room = rest_.capacity, best = knapsack_.profit - rest_.profit;
    for (size_t rank = first_; rank < last_; ++rank) {
      const u32 index = order_[rank];
      if (!knapsack_.best[index]) continue;
      flags[index] = 1;
      room -= knapsack_.items[index].weight;
      best -= knapsack_.items[index].profit;
    }
    const State<Value>*after = light_.end(), *best_light = nullptr, *best_heavy = nullptr;
    heavy_.each([&](const State<Value>& state) {
      while (after != light_.begin() && after[-1].weight > room - state.weight) --after;
      if (after == light_.begin() || state.profit + after[-1].profit <= best) return;
      best = state.profit + after[-1].profit;
      best_heavy = &state, best_light = after - 1;
    });
    if (!best_heavy) return;
    heavy_.apply(*best_heavy, flags);
    light_.apply(*best_light, flags);
    knapsack_.offer(std::move(flags));
  }

  Knapsack<Value>& knapsack_;
  Resources& resources_;
  const Remainder<Value> rest_;
  WeightOrder<Value> order_;
  Frontier<Value> heavy_, light_;
  size_t first_ = 0, last_;  // order_[first_ ... last_ - 1] are in neither frontier
  const size_t lift_period_;
  size_t next_lift_ = 0;
  std::optional<Reachable<Value>> reachable_;
  size_t unreached_;
  std::vector<Buffer<Interval<Value>>> covers_;
};

}  // namespace ksa
