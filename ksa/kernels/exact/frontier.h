// Dynamic programming with dominance: the undominated (weight, profit) sums of the items so far.
#pragma once

#include "knapsack.h"
#include "resources.h"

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

  // Each state either changes by `change` or stays. keep(weight, profit) sees the undominated
  // results by rising weight.
  template <class Keep>
  void branch(u32 item, Item<Value> change, Keep keep) {
    if (items_.size() == 32 * pages_.size() + 32) store_trails();
    const u32 step = 1u << items_.size() % 32;
    const size_t count = size();
    states_.resize(count + 1);
    states_.resize(count);
    states_[count] = {kHuge<Value>, 0, {0, 0}};  // stops either cursor

    const State<Value>*stay = begin(), *move = begin();
    Value top = -1;
    size_t kept = 0;
    for (size_t left = 2 * count; left != 0;) {
      const size_t chunk = std::min(left, kChunk);
      resources_.spend(chunk / 2 + 8);
      next_.resize(kept + chunk);
      State<Value>* out = next_.begin() + kept;
      for (size_t i = 0; i < chunk; ++i) {
        const Value weight = move->weight + change.weight, profit = move->profit + change.profit;
        State<Value> state;
        if (weight < stay->weight + (profit > stay->profit)) {
          state = {weight, profit, {move->trail.steps | step, move->trail.earlier}};
          ++move;
        } else {
          state = *stay++;
        }
        if (state.profit <= top) continue;
        top = state.profit;
        if (keep(state.weight, state.profit)) *out++ = state;
      }
      kept = out - next_.begin();
      left -= chunk;
    }
    next_.resize(kept);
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
  // Frees the 32 step bits of every state. One that took none of those steps stores nothing.
  void store_trails() {
    const size_t first = trails_.size();
    if (first + size() > ~u32{0}) throw std::bad_alloc();
    next_.resize(size());
    State<Value>* out = next_.begin();
    each([&](State<Value> state) {
      if (state.trail.steps != 0) {
        trails_.push_back(state.trail);
        state.trail = {0, u32(trails_.size() - 1)};
      }
      *out++ = state;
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
