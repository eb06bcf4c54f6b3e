// The best choice of exactly k items, where the bound that counts items is far below the linear
// one.
//
// Adding a large number to every weight, and k times that to the capacity, admits every choice of k
// items that fits. Adding its price, less the fee, to every profit orders the items by their
// reduced profits in that bound, so an expanding core changes the right ones first.
#pragma once

#include <memory>

#include "expanding_core.h"
#include "ratio_order.h"

namespace ksa {

class FixedCount {
 public:
  // Null where the sums would be too long.
  static std::unique_ptr<FixedCount> of(Knapsack<i64>& knapsack, const std::vector<u32>& marks,
                                        const Multipliers& bound, Resources& resources) {
    constexpr double kTimesHeaviest = 64;
    const size_t size = knapsack.items.size();
    i64 heaviest = 0, sum = 0;
    u64 all_marks = 0, most_mark = 0;
    for (size_t i = 0; i < size; ++i) {
      const Item<i64>& item = knapsack.items[i];
      heaviest = std::max(heaviest, item.weight), sum += item.profit + item.weight;
      all_marks += marks[i], most_mark = std::max<u64>(most_mark, marks[i]);
    }
    const double weight = kTimesHeaviest * double(heaviest);
    const double profit = std::round(bound.price * weight - bound.fee);
    const bool is_short = double(sum) + (weight + profit) * double(all_marks) < 0x1p59;
    // As in any Knapsack, each item must fit alone, and not all together.
    const bool is_knapsack = most_mark <= bound.count && bound.count < all_marks;
    if (!(profit >= 0 && is_short && is_knapsack)) return nullptr;

    resources.spend(4 * size);
    const Item<i64> extra{i64(profit), i64(weight)};
    std::vector<i64> profits(size), weights(size);
    for (size_t i = 0; i < size; ++i) {
      profits[i] = knapsack.items[i].profit + extra.profit * marks[i];
      weights[i] = knapsack.items[i].weight + extra.weight * marks[i];
    }
    std::vector<u32> order = ratio_order(profits.data(), weights.data(), size);
    std::vector<Item<i64>> items(size);
    for (size_t i = 0; i < size; ++i) items[i] = {profits[order[i]], weights[order[i]]};
    const i64 count = i64(bound.count);
    return std::make_unique<FixedCount>(knapsack, std::move(items), std::move(order),
                                        Item<i64>{extra.profit * count, extra.weight * count},
                                        resources);
  }

  FixedCount(Knapsack<i64>& outer, std::vector<Item<i64>> items, std::vector<u32> order,
             Item<i64> extra, Resources& resources)
      : outer_(outer),
        resources_(resources),
        order_(std::move(order)),
        extra_profit_(extra.profit),
        inner_(std::move(items), outer.capacity + extra.weight, kHuge<i64>),
        reduction_(inner_),
        core_(inner_, reduction_, resources) {}

  // Gives a bound on the choices of k items that beat the best one.
  i64 advance(u64 work) {
    inner_.profit = std::max(inner_.profit, outer_.profit + extra_profit_);
    // One step can cost more than its share, and the next twice as much.
    if ((credit_ += work) > 0 && !inner_.solved()) {
      const u64 before = resources_.work();
      core_.advance(credit_);
      credit_ -= resources_.work() - before;
    }
    if (inner_.profit > outer_.profit + extra_profit_) {
      Flags flags(order_.size());
      for (size_t i = 0; i < order_.size(); ++i) flags[order_[i]] = inner_.best[i];
      outer_.offer(std::move(flags));
    }
    return std::max(inner_.bound, inner_.profit) - extra_profit_;
  }

 private:
  Knapsack<i64>& outer_;
  Resources& resources_;
  i64 credit_ = 0;
  const std::vector<u32> order_;
  const i64 extra_profit_;
  Knapsack<i64> inner_;
  Reduction<i64> reduction_;
  ExpandingCore<i64> core_;
};

}  // namespace ksa
