// The linear relaxation of the items that a frontier has still to take.
#pragma once

#include "../../runtime/resources.h"
#include "reduction.h"

namespace ksa {

// It is asked for ever less room.
template <class Value>
class Relaxation {
 public:
  struct Corner {
    Item<Value> sum, next;
  };

  explicit Relaxation(const std::vector<Corner>& corners) : corner_(&corners.back()) {}

  bool may_gain(Value profit, Value room) {
    if (room < 0) return false;
    seek(room);
    return ksa::may_gain(profit - corner_->sum.profit, room - corner_->sum.weight, corner_->next);
  }

  Value most_gain(Value room) {
    seek(room);
    return corner_->sum.profit + ksa::most_gain(room - corner_->sum.weight, corner_->next);
  }

  // The line from this corner bounds the profit of any room, and is tightest for this one.
  const Corner& seek(Value room) {
    while (corner_->sum.weight > room) --corner_;
    return *corner_;
  }

 private:
  const Corner* corner_;
};

// The undecided items, heaviest first.
template <class Value>
class WeightOrder {
 public:
  WeightOrder(const Knapsack<Value>& knapsack, const Remainder<Value>& rest, Resources& resources)
      : items_(knapsack.items),
        by_ratio_(rest.items),
        order_(rest.items),
        rank_(items_.size()),
        resources_(resources) {
    std::stable_sort(order_.begin(), order_.end(),
                     [&](u32 a, u32 b) { return items_[a].weight > items_[b].weight; });
    for (size_t rank = 0; rank < order_.size(); ++rank) rank_[order_[rank]] = u32(rank);
  }

  size_t size() const { return order_.size(); }
  u32 operator[](size_t rank) const { return order_[rank]; }

  // Of the ranks first ... last - 1. It holds until the next call.
  Relaxation<Value> relax(size_t first, size_t last) {
    resources_.spend(size() / 2);
    corners_.resize(last - first + 1);
    Item<Value> sum{0, 0};
    size_t count = 0;
    for (const u32 index : by_ratio_) {  // without a branch, which would be a coin's toss
      const Item<Value>& item = items_[index];
      const Value mask = -Value(rank_[index] - first < last - first);
      corners_[count] = {sum, item}, count += mask & 1;
      sum = {sum.profit + (item.profit & mask), sum.weight + (item.weight & mask)};
    }
    corners_.back() = {sum, {0, 1}};
    return Relaxation<Value>(corners_);
  }

 private:
  const std::vector<Item<Value>>& items_;
  const std::vector<u32>& by_ratio_;
  std::vector<u32> order_;
  std::vector<u32> rank_;  // each item's place in that
  Resources& resources_;
  std::vector<typename Relaxation<Value>::Corner> corners_;
};

}  // namespace ksa
