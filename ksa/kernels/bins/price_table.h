// The most that the types from some place on can add to a load's price, by the room that is left.
//
// Sizes are rounded down to levels, so it is exact if a level is the sizes' common divisor.
#pragma once

#include <numeric>

#include "../runtime/cloned.h"
#include "problem.h"

namespace ksa::bins {

// No load's price reaches 2^53, so doubles hold them exactly, and vectors have a maximum for those.
class PriceTable {
 public:
  // It gives the work that this was.
  u64 fill(const Problem& problem, const std::vector<u32>& types, const i64* prices, u64 levels,
           Watch& watch) {
    std::vector<i64> most_room(problem.dimensions);
    for (size_t at = 0; at < problem.capacities.size(); ++at) {
      i64& room = most_room[at % problem.dimensions];
      room = std::max(room, problem.capacities[at]);
    }
    i64 divisor = 0;
    for (const u32 type : types) divisor = std::gcd(divisor, problem.size_of(type)[0]);
    unit_ = std::max<i64>(divisor, most_room[0] / i64(levels) + 1);
    width_ = size_t(most_room[0] / unit_) + 1;
    if (cells_.size() < (types.size() + 2) * width_) cells_.resize((types.size() + 2) * width_);
    std::fill_n(&cells_[types.size() * width_], width_, 0);
    rates_.assign((types.size() + 1) * problem.limits, 0);

    u64 work = 0;
    for (size_t at = types.size(); at-- > 0;) {
      const u32 type = types[at];
      const i64 copies = problem.fitting(type, most_room.data(), problem.demands[type]);
      work += add(at, &cells_[(types.size() + 1) * width_], problem.size_of(type)[0],
                  double(prices[type]), copies);
      for (u32 d = 0; d < problem.limits; ++d) {
        const double rate = prices[type] ? double(prices[type]) / problem.size_of(type)[d] : 0;
        rates_[at * problem.limits + d] = std::max(rate, rates_[(at + 1) * problem.limits + d]);
      }
      if (at % 16 == 0) watch.check();
    }
    return work;
  }

  size_t level_of(i64 room) const { return size_t(unit_ == 1 ? room : room / unit_); }

  i64 most(size_t at, size_t level) const { return i64(cells_[at * width_ + level]); }

  // The same by the best price for each unit of a limit.
  i64 most_by_rates(size_t at, const i64* room, u32 limits) const {
    double most = 0x1p53;
    for (u32 d = 0; d < limits; ++d) {
      const double gain = rates_[at * limits + d] * double(room[d]) * (1 + 0x1p-50);
      if (gain < most) most = gain;  // which a size of 0 never is
    }
    return i64(most);
  }

 private:
  u64 add(size_t at, double* spare, i64 size, double price, i64 copies) {
    double* const row = &cells_[at * width_];
    u64 work = width_ / 4;
    relax(row + width_, row, copies ? size_t(size / unit_) : 0, copies ? price : 0, width_);
    for (i64 bundle = 2, left = copies - 1; left > 0; left -= bundle, bundle *= 2) {
      bundle = std::min(bundle, left), work += width_ / 2;
      std::copy_n(row, width_, spare);
      relax(spare, row, size_t(size * bundle / unit_), price * double(bundle), width_);
    }
    return work;
  }

  KSA_CLONED static void relax(const double* __restrict before, double* __restrict after,
                               size_t levels, double price, size_t width) {
    for (size_t level = 0; level < levels; ++level) after[level] = before[level];
    for (size_t level = levels; level < width; ++level) {
      const double with = before[level - levels] + price;
      after[level] = with > before[level] ? with : before[level];
    }
  }

  std::vector<double> cells_, rates_;
  size_t width_ = 0;
  i64 unit_ = 1;
};

}  // namespace ksa::bins
