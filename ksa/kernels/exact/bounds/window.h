// Shows by counting items that no better choice changes anything outside a window of them.
//
// Multipliers hold for any items, so those of the window, which are quick to find, serve for all.
#pragma once

#include "cardinality.h"

namespace ksa {

struct Outside {
  const i64 *profits, *weights;
  i64 capacity;
  // For each item: 1 if it is held in, -1 if it is held out, and 0 if it is the window's.
  std::vector<signed char> sides;

  // Whether every choice that gains more than `profit` beside the held items keeps them all so.
  bool is_settled(const Knapsack<i64>& window, i64 profit) const {
    const Counting counting = CardinalityBounds<i64>::of(window, tally_of_all(window), [](u64) {});
    for (const Multipliers& one : counting.cases) {
      if (!each_loses(one, std::max(0.0, one.bound + 2 * one.error - double(profit + 1)))) {
        return false;
      }
    }
    const size_t held = std::count(sides.begin(), sides.end(), 1);
    return counting.cases.size() == 2 || !may_fit(held + counting.cases[0].count + 1);
  }

 private:
  bool each_loses(const Multipliers& one, double gap) const {
    constexpr double kRounding = 1e-14;
    size_t doubtful = 0;
    for (size_t i = 0; i < sides.size(); ++i) {
      const double profit = double(profits[i]), rent = one.price * double(weights[i]);
      const double error = (profit + rent + std::fabs(one.fee) + gap) * kRounding;
      doubtful += (sides[i] != 0) & !(sides[i] * (profit - rent - one.fee) > gap + error);
    }
    return doubtful == 0;
  }

  bool may_fit(size_t count) const {
    std::vector<i64> lightest(weights, weights + sides.size());
    std::nth_element(lightest.begin(), lightest.begin() + count - 1, lightest.end());
    return std::accumulate(lightest.begin(), lightest.begin() + count, i64{0}) <= capacity;
  }
};

}  // namespace ksa
