// The multiple-choice knapsack: exactly one item of each group. After D. Pisinger, "A minimal
// algorithm for the multiple-choice knapsack problem" (1995): solve the relaxation, then let a
// dynamic program change the groups whose slopes lie nearest to its own, until no state can win.
#pragma once

#include <numeric>
#include <vector>

#include "../runtime/resources.h"

namespace ksa {

class MultipleChoice {
  using i128 = __int128;

 public:
  // Group g has the items from starts[g] to starts[g + 1]. The lightest ones fit together, and the
  // absolute values sum to less than 2^60.
  MultipleChoice(std::vector<Item<i64>> items, const std::vector<i64>& starts, i64 capacity,
                 u64 most_bytes, std::function<void()> poll)
      : items_(std::move(items)),
        resources_(most_bytes, std::move(poll)),
        trail_(resources_),
        excess_(-capacity) {
    for (size_t group = 0; group + 1 < starts.size(); ++group)
      add_group(starts[group], starts[group + 1]);
    std::stable_sort(steps_.begin(), steps_.end(), [](const Step& a, const Step& b) {
      return i128(a.profit) * b.weight > i128(b.profit) * a.weight;
    });
    for (; split_ < steps_.size() && excess_ + steps_[split_].weight <= 0; ++split_) {
      const Step& step = steps_[split_];
      groups_[step.group].base = step.item, excess_ += step.weight, profit += step.profit;
    }
    bound = base_profit_ = profit;
    if (split_ == steps_.size()) return;
    bound += i64(i128(-excess_) * steps_[split_].profit / steps_[split_].weight);
  }

  i64 profit = 0, bound;

  u64 work() const { return resources_.work(); }

  // Goes on for about this much work. False when memory has run out, which ends the search.
  bool advance(u64 more_work) {
    const u64 end = work() + more_work;
    try {
      if (profit < bound && work() == 0) {
        states_.push_back({excess_, base_profit_, kNone, kNone});
        left_ = right_ = split_;
      }
      while (profit < bound && work() < end) {
        if (states_.size() == 0 || (left_ == 0 && right_ == steps_.size())) {
          bound = profit;
        } else {
          change_the_next_group();
        }
      }
    } catch (const std::bad_alloc&) {
      return false;
    }
    return true;
  }

  // The best choice's item for each group.
  std::vector<i64> chosen() const {
    std::vector<i64> chosen;
    for (const Group& group : groups_) chosen.push_back(group.base);
    for (u32 at = best_; at != kNone; at = trail_[at].before)
      chosen[trail_[at].group] = trail_[at].item;
    return chosen;
  }

 private:
  static constexpr u32 kNone = ~u32{0};

  struct Group {
    u32 first, end;  // of its undominated items, in `useful_`
    u32 base;        // the relaxation's item
    bool is_done;
  };

  // From one corner of a group's upper hull to the next, which is `item`.
  struct Step {
    i64 profit, weight;
    u32 group, item;
  };

  struct Change {
    u32 before, group, item;
  };

  // By rising excess over the capacity, and rising profit.
  struct State {
    i64 excess, profit;
    u32 trail, item;  // the item that it takes in the current group, if not the base
  };

  void add_group(i64 first, i64 end) {
    const u32 start = u32(useful_.size());
    useful_.resize(start + (end - first));
    std::iota(useful_.begin() + start, useful_.end(), u32(first));
    std::sort(useful_.begin() + start, useful_.end(), [&](u32 a, u32 b) {
      const Item<i64>&x = items_[a], &y = items_[b];
      return x.weight != y.weight   ? x.weight < y.weight
             : x.profit != y.profit ? x.profit > y.profit
                                    : a < b;
    });
    u32 kept = start + 1;
    const size_t first_step = steps_.size();
    for (u32 i = start + 1; i < useful_.size(); ++i) {
      const Item<i64>&item = items_[useful_[i]], &last = items_[useful_[kept - 1]];
      if (item.profit <= last.profit) continue;
      Step step{item.profit - last.profit, item.weight - last.weight, u32(groups_.size()),
                useful_[i]};
      while (steps_.size() > first_step &&
             i128(step.profit) * steps_.back().weight >= i128(steps_.back().profit) * step.weight) {
        step.profit += steps_.back().profit, step.weight += steps_.back().weight;
        steps_.pop_back();
      }
      steps_.push_back(step);
      useful_[kept++] = useful_[i];
    }
    useful_.resize(kept);
    groups_.push_back({start, kept, useful_[start], false});
    excess_ += items_[useful_[start]].weight, profit += items_[useful_[start]].profit;
  }

  void change_the_next_group() {
    const bool goes_right = left_ == 0 || (prefers_right_ && right_ < steps_.size());
    const u32 number = steps_[goes_right ? right_ : left_ - 1].group;
    prefers_right_ = !prefers_right_;
    Group& group = groups_[number];
    group.is_done = true;
    while (right_ < steps_.size() && groups_[steps_[right_].group].is_done) ++right_;
    while (left_ > 0 && groups_[steps_[left_ - 1].group].is_done) --left_;
    up_ = right_ < steps_.size() ? steps_[right_] : Step{0, 1, 0, 0};
    down_ = left_ > 0 ? steps_[left_ - 1] : Step{1, 0, 0, 0};

    const Buffer<State>* so_far = &states_;
    for (u32 i = group.first; i < group.end; ++i) {
      const Item<i64>&item = items_[useful_[i]], &base = items_[group.base];
      const Item<i64> change{item.profit - base.profit, item.weight - base.weight};
      if (useful_[i] == group.base ||
          !can_win(excess_ + change.weight, base_profit_ + change.profit, steps_[split_]))
        continue;
      merge(*so_far, states_, change, useful_[i], spare_);
      merged_.swap(spare_);
      so_far = &merged_;
    }
    resources_.spend(group.end - group.first);
    if (so_far == &states_) return;
    states_.swap(merged_);
    record(states_, number);
  }

  // Whether trading its excess at this slope could beat the best profit.
  bool can_win(i64 excess, i64 its_profit, const Step& slope) const {
    return i128(its_profit - profit - 1) * slope.weight >= i128(excess) * slope.profit;
  }

  // The undominated and hopeful states of `old`, and of `source` after the change.
  void merge(const Buffer<State>& old, const Buffer<State>& source, Item<i64> change, u32 item,
             Buffer<State>& to) {
    resources_.spend(old.size() + source.size());
    to.resize(old.size() + source.size());
    size_t count = 0;
    i64 highest = INT64_MIN;
    for (const State *a = old.begin(), *b = source.begin(); a != old.end() || b != source.end();) {
      State next;
      if (b != source.end())
        next = {b->excess + change.weight, b->profit + change.profit, b->trail, item};
      const bool is_old = b == source.end() ||
                          (a != old.end() && (a->excess != next.excess ? a->excess < next.excess
                                                                       : a->profit >= next.profit));
      is_old ? void(next = *a++) : void(++b);
      if (next.profit <= highest) continue;
      highest = next.profit;
      if (can_win(next.excess, next.profit, next.excess <= 0 ? up_ : down_)) to[count++] = next;
    }
    to.resize(count);
  }

  void record(Buffer<State>& states, u32 group) {
    for (State& state : states) {
      if (state.item == kNone) continue;
      if (trail_.size() == kNone) throw std::bad_alloc();
      trail_.push_back({state.trail, group, std::exchange(state.item, kNone)});
      state.trail = u32(trail_.size() - 1);
      if (state.excess <= 0 && state.profit > profit) profit = state.profit, best_ = state.trail;
    }
  }

  const std::vector<Item<i64>> items_;
  Resources resources_;
  Buffer<Change> trail_;
  Buffer<State> states_{resources_}, merged_{resources_}, spare_{resources_};
  std::vector<u32> useful_;
  std::vector<Group> groups_;
  std::vector<Step> steps_;                  // by falling slope
  size_t split_ = 0, left_ = 0, right_ = 0;  // the groups between the last two are done
  bool prefers_right_ = true;
  i64 excess_, base_profit_;
  Step up_, down_;  // the best slopes that the remaining groups offer
  u32 best_ = kNone;
};

}  // namespace ksa
