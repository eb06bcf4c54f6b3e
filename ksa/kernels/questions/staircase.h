// Every efficient choice of 0/1 items under one sum, in one pass over the items.
#pragma once

#include "pareto.h"

namespace ksa {

class Staircase {
 public:
  // Profits are not negative. It throws Merger::TooLarge at any of the three limits.
  Staircase(const std::vector<i64>& profits, const std::vector<i64>& weights, i64 most_weight,
            u64 most_sums, u64 most_work, u64 most_bytes, std::function<void()> poll)
      : watch_(std::move(poll)), merger_(most_work, most_bytes, watch_), lightest_(profits.size()) {
    Point start{0, 0, 0};
    std::vector<Flip> flips;
    for (u32 item = 0; item < profits.size(); ++item) {
      const i64 weight = weights[item], profit = profits[item];
      lightest_[item] = weight < 0 || (weight == 0 && profit > 0);
      if (lightest_[item]) {
        start.weight += weight, start.profit += profit;
      } else if (profit > 0) {
        flips.push_back({weight, profit, item});
      }
    }
    if (start.weight > most_weight) return;
    // In this order few sums are made only to be beaten later.
    std::stable_sort(flips.begin(), flips.end(), [](const Flip& a, const Flip& b) {
      return __int128(a.profit) * b.weight > __int128(b.profit) * a.weight;
    });
    sums = {start};
    for (const Flip& flip : flips) {
      merger_.add(sums, flip, [&](i64 weight, i64) { return weight <= most_weight; });
      if (sums.size() > most_sums) throw Merger::TooLarge();
    }
  }

  Points sums;

  size_t items() const { return lightest_.size(); }
  u64 bytes() const { return merger_.bytes() + sizeof(Point) * sums.capacity(); }

  void write_flags(size_t place, u8* flags) const {
    std::copy(lightest_.begin(), lightest_.end(), flags);
    merger_.visit_flips(sums.at(place).trail, [&](u32 item) { flags[item] = 1; });
  }

 private:
  Watch watch_;
  Merger merger_;
  std::vector<u8> lightest_;
};

}  // namespace ksa
