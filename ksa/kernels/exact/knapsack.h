// The instance, and what is known about it so far. `Value` is i64 or i128, with two bits to spare
// above the sums of the profits and of the weights.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "../common/types.h"

namespace ksa {

using i128 = __int128;
using Flags = std::vector<u8>;

template <class Value>
constexpr Value kHuge = Value(1) << (8 * sizeof(Value) - 2);

// Whether `room` units of weight at the item's ratio can be worth `profit`. Either may be negative.
inline bool may_gain(i64 profit, i64 room, const Item<i64>& rate) {
  return i128(profit) * rate.weight <= i128(room) * rate.profit;
}

// These products would need 256 bits. Doubles do, since a wrong "yes" only costs time.
inline bool may_gain(i128 profit, i128 room, const Item<i128>& rate) {
  const double gain = double(room) * double(rate.profit);
  return double(profit) * double(rate.weight) <= gain + std::fabs(gain) * 1e-14;
}

// A whole number that no whole number up to `estimate` + `error` exceeds.
template <class Value>
Value floor_above(double estimate, double error) {
  const double most = double(kHuge<Value>);
  return Value(std::clamp(std::floor(estimate + error), -most, most));
}

// At least the worth of `room` at the item's ratio, rounded down.
template <class Value>
Value most_gain(Value room, const Item<Value>& rate) {
  const double gain = double(room) * double(rate.profit) / double(rate.weight);
  return floor_above<Value>(gain, std::fabs(gain) * 1e-14);
}

template <class Value>
Value gcd(Value a, Value b) {
  while (b != 0) a = std::exchange(b, a % b);
  return a;
}

// Items come by falling ratio. Each has a profit and fits alone, but not all fit together.
template <class Value>
struct Knapsack {
  Knapsack(std::vector<Item<Value>> sorted, Value room, Value known_bound)
      : items(std::move(sorted)), capacity(room), bound(known_bound), best(items.size()) {
    for (; prefix.weight + items[split].weight <= capacity; ++split) {
      prefix = {prefix.profit + items[split].profit, prefix.weight + items[split].weight};
    }
    Value slack = capacity - prefix.weight;
    bound = std::min(bound, (profit = prefix.profit) + most_gain(slack, items[split]));
    std::fill_n(best.begin(), split, 1);
    for (size_t item = split; item < items.size() && slack > 0; ++item) {
      if (items[item].weight > slack) continue;
      slack -= items[item].weight;
      profit += items[item].profit;
      best[item] = 1;
    }
  }

  bool solved() const { return profit >= bound; }

  // `limit` holds for every choice that beats the best one.
  void tighten(Value limit) { bound = std::min(bound, std::max(limit, profit)); }

  void offer(Flags chosen) {
    Item<Value> sum{0, 0};
    for (size_t item = 0; item < items.size(); ++item) {
      const Value mask = -Value(chosen[item] != 0);
      sum.profit += items[item].profit & mask, sum.weight += items[item].weight & mask;
    }
    if (sum.weight > capacity || sum.profit <= profit) return;
    profit = sum.profit;
    best = std::move(chosen);
  }

  const std::vector<Item<Value>> items;
  const Value capacity;
  size_t split = 0;          // the break item
  Item<Value> prefix{0, 0};  // the sum of the items before it
  Value profit = 0;          // of `best`, unless the owner knows a better choice
  Value bound;
  Flags best;
};

}  // namespace ksa
