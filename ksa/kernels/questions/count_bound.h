// A bound under one sum that also prices the number of items (Martello and Toth). It is tight where
// profit follows weight, since the plain relaxation then gains mostly by a fraction of one item.
#pragma once

#include <algorithm>
#include <numeric>
#include <optional>
#include <vector>

#include "../runtime/watch.h"

namespace ksa {

class CountBound {
 public:
  using Wide = __int128;

  // Gives none where the count says nothing, or the numbers do not suit it.
  static std::optional<CountBound> find(const std::vector<i64>& profits,
                                        const std::vector<i64>& weights, i64 capacity, i64 best,
                                        Watch& watch) {
    const i64 largest = *std::max_element(profits.begin(), profits.end());
    const bool are_short = Wide(largest) * profits.size() < Wide(1) << 60;
    if (!are_short || *std::min_element(weights.begin(), weights.end()) <= 0) return {};
    CountBound bound(profits, weights);
    const double count = bound.relax(0, capacity);
    const i64 most = bound.lightest_.count_within(capacity, 0, false);
    const i64 fewest = bound.richest_.count_within(best, 0, false) + 1;
    if (count <= double(most) && count >= double(fewest)) return {};
    const i64 sign = count > double(most) ? 1 : -1, aim = sign > 0 ? most : fewest;
    i64 low = 0, high = largest;  // the count passes its aim between these two fees
    while (high - low > 1) {
      watch.check();
      const i64 middle = low + (high - low) / 2;
      (double(sign) * (bound.relax(sign * middle, capacity) - double(aim)) > 0 ? low : high) =
          middle;
    }
    const auto value_at = [&](i64 fee) {
      bound.relax(fee, capacity);
      return double(bound.scaled(capacity, aim, bound.surplus_)) / double(bound.per_weight_);
    };
    const double at_low = value_at(sign * low);
    if (at_low < value_at(sign * high)) bound.relax(sign * low, capacity);
    return bound;
  }

  // Tells that no choice of the other items gains more than `profit` within `room`.
  bool rules_out(const std::vector<u32>& left_out, i64 room, i64 profit) const {
    Wide surplus = surplus_;
    for (const u32 item : left_out) surplus -= surplus_of(item);
    const i64 count = fee_ > 0 ? lightest_.count_within(room, left_out[0], true)
                               : richest_.count_within(profit, left_out[0], true) + 1;
    return scaled(room, count, surplus) < Wide(per_weight_) * (profit + 1);
  }

 private:
  // The items' values in one order, summed up.
  struct Ladder {
    std::vector<i64> sums;
    std::vector<u32> ranks;

    Ladder(const std::vector<i64>& values, i64 sign) : ranks(values.size()) {
      std::vector<u32> order(values.size());
      std::iota(order.begin(), order.end(), 0);
      std::sort(order.begin(), order.end(),
                [&](u32 a, u32 b) { return sign * values[a] < sign * values[b]; });
      sums.push_back(0);
      for (const u32 item : order) {
        ranks[item] = u32(sums.size() - 1), sums.push_back(sums.back() + values[item]);
      }
    }

    // How many of the first items stay within a sum, perhaps without one of them. -1 below 0.
    i64 count_within(i64 sum, u32 item, bool is_skipped) const {
      const i64 count = std::upper_bound(sums.begin(), sums.end(), sum) - sums.begin() - 1;
      const u32 rank = ranks[item];
      if (!is_skipped || count < rank) return count;
      return count_within(sum + sums[rank + 1] - sums[rank], 0, false) - 1;
    }
  };

  CountBound(const std::vector<i64>& profits, const std::vector<i64>& weights)
      : profits_(&profits), weights_(&weights), lightest_(weights, 1), richest_(profits, -1) {}

  Wide surplus_of(u32 item) const {
    const Wide gain = Wide(per_weight_) * ((*profits_)[item] - fee_);
    return std::max<Wide>(0, gain - Wide(price_) * (*weights_)[item]);
  }

  Wide scaled(i64 room, i64 count, Wide surplus) const {
    return Wide(per_weight_) * (fee_ * count) + Wide(price_) * room + surplus;
  }

  // Sets the best price of weight at this fee for each item, and gives the relaxation's count.
  double relax(i64 fee, i64 room) {
    std::vector<std::pair<double, u32>> ratios;
    for (u32 item = 0; item < profits_->size(); ++item) {
      const i64 profit = (*profits_)[item] - fee;
      if (profit > 0) ratios.push_back({-double(profit) / double((*weights_)[item]), item});
    }
    fee_ = fee, price_ = 0, per_weight_ = 1, surplus_ = 0;
    auto first = ratios.begin(), end = ratios.end();
    while (first != end) {  // the break item lies between them
      const auto middle = first + (end - first) / 2;
      std::nth_element(first, middle, end);
      i64 weight = 0;
      for (auto at = first; at <= middle; ++at) weight += (*weights_)[at->second];
      if (weight <= room) {
        room -= weight, first = middle + 1;
      } else {
        price_ = (*profits_)[middle->second] - fee, per_weight_ = (*weights_)[middle->second];
        end = middle;
      }
    }
    for (u32 item = 0; item < profits_->size(); ++item) surplus_ += surplus_of(item);
    return double(first - ratios.begin()) + (price_ ? double(room) / double(per_weight_) : 0);
  }

  const std::vector<i64>*profits_, *weights_;
  Ladder lightest_, richest_;
  i64 fee_ = 0, price_ = 0, per_weight_ = 1;
  Wide surplus_ = 0;
};

}  // namespace ksa
