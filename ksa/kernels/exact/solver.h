// The exact solver. No one method suits every instance, so they take turns and share their
// findings.
#pragma once

#include "by_weight.h"
#include "expanding_core.h"
#include "subset_sum.h"

namespace ksa {

// Each method alone is a complete solver. Tests switch the others off.
enum Method : u32 { kCore = 1, kByWeight = 2, kSubsetSum = 4 };

template <class Value>
class ExactSolver {
 public:
  ExactSolver(std::vector<Item<Value>> items, Value capacity, Value bound, u64 most_bytes,
              u32 methods, std::function<void()> poll)
      : knapsack(std::move(items), capacity, bound),
        resources_(most_bytes, std::move(poll)),
        reduction_(knapsack),
        methods_(methods) {}

  // Gives each method about this much work. False once none can go on within the memory limit.
  bool advance(u64 work) {
    attempt(kCore, [&] {
      if (!core_) core_.emplace(knapsack, reduction_, resources_);
      core_->advance(work);
    });
    if (knapsack.solved()) return true;

    // What follows passes over all items, so it waits until the core has cost as much.
    if (work < 16 * knapsack.items.size() && (methods_ & kCore)) return true;
    if (reduction_.cases.empty()) {
      const auto pause = [&](u64 spent) { resources_.spend(spent); };
      reduction_.cases = CardinalityBounds<Value>::of(knapsack, pause);
      knapsack.tighten(bound_of<Value>(reduction_.cases));
    }
    const Remainder<Value> rest = reduction_.remainder();
    if (rest.capacity < 0) knapsack.tighten(0);
    attempt(kSubsetSum, [&] { fill_by_bits(rest, work); });
    attempt(kByWeight, [&] {
      if (!by_weight_ || 4 * rest.items.size() < 3 * by_weight_->items()) {
        by_weight_.emplace(knapsack, rest, resources_);
      }
      by_weight_->advance(work);
    });
    return knapsack.solved() || (methods_ & (kCore | kByWeight));
  }

  Knapsack<Value> knapsack;

 private:
  // When memory runs out, the method that holds most of it is given up.
  template <class Turn>
  void attempt(Method method, Turn turn) {
    if (knapsack.solved() || !(methods_ & method)) return;
    try {
      turn();
    } catch (const std::bad_alloc&) {
      if (method != kSubsetSum && core_ && by_weight_) {
        method = core_->bytes() >= by_weight_->bytes() / 4 ? kCore : kByWeight;
      }
      methods_ &= ~method;
      if (method == kCore) core_.reset();
      if (method == kByWeight) by_weight_.reset();
    }
  }

  void fill_by_bits(const Remainder<Value>& rest, u64 work) {
    if constexpr (sizeof(Value) == sizeof(i64)) {
      const auto& items = knapsack.items;
      if (rest.items.empty()) return;
      const Item<Value>&first = items[rest.items.front()], &last = items[rest.items.back()];
      const double words = double(rest.capacity) / 64 * double(rest.items.size());
      const bool equal_ratios = may_gain(first.profit, first.weight, last);
      if (!equal_ratios || words > double(4 * SubsetSum::kWordsPerWork * work)) return;

      std::vector<u32> order = rest.items;
      std::stable_sort(order.begin(), order.end(),
                       [&](u32 a, u32 b) { return items[a].weight < items[b].weight; });
      std::vector<u64> weights;
      for (const u32 item : order) weights.push_back(items[item].weight);
      const Flags taken = SubsetSum(std::move(weights), resources_).fill(rest.capacity);
      Flags flags = rest.fixed;
      for (size_t i = 0; i < order.size(); ++i) flags[order[i]] = taken[i];
      knapsack.offer(std::move(flags));
      knapsack.tighten(0);
    }
  }

  Resources resources_;
  Reduction<Value> reduction_;
  u32 methods_;
  std::optional<ExpandingCore<Value>> core_;
  std::optional<ByWeight<Value>> by_weight_;
};

}  // namespace ksa
