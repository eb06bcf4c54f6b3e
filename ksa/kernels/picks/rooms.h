// The room that is left in each row, while a search picks a known number of items in their order.
#pragma once

#include "../multidimensional/matrix.h"

namespace ksa {

constexpr i64 kFar = i64{1} << 61;  // beyond every sum

class Rooms {
 public:
  // For up to `most` picks among these items. An equality becomes two rows.
  Rooms(const Matrix& matrix, const std::vector<u32>& items, u32 most, Watch& watch) : most_(most) {
    std::vector<std::pair<u32, i64>> rows;
    for (u32 row = 0; row < matrix.rows; ++row) {
      if (matrix.is_equality[row]) rows.push_back({row, -1});
      rows.push_back({row, 1});
    }
    width_ = rows.size();
    for (const auto& [row, sign] : rows) rooms_.push_back(sign * matrix.capacities[row]);
    rooms_.resize(width_ * (most + 1));
    for (const u32 item : items) {
      for (const auto& [row, sign] : rows) weights_.push_back(sign * matrix.weights_of(item)[row]);
    }
    find_reserves(u32(items.size()), watch);
  }

  size_t width() const { return width_; }

  // Whether so many items might fit at all.
  bool admit(u32 count) const {
    const i64* reserve = reserve_at(0, count);
    for (size_t row = 0; row < width_; ++row) {
      if (rooms_[row] < reserve[row]) return false;
    }
    return true;
  }

  // As the pick after `depth` others. False if `left` later items can no longer fit.
  KSA_INLINE bool take(u32 depth, u32 position, u32 left) {
    const size_t width = width_;
    const i64* __restrict before = rooms_.data() + depth * width;
    const i64* __restrict weights = weights_.data() + position * width;
    const i64* __restrict reserve = reserve_at(position + 1, left);
    i64* __restrict after = rooms_.data() + (depth + 1) * width;
    i64 signs = 0;
    for (size_t row = 0; row < width; ++row) {
      signs |= (after[row] = before[row] - weights[row]) - reserve[row];
    }
    return signs >= 0;
  }

  void lower_the_last_row(i64 amount) {
    for (u32 depth = 0; depth <= most_; ++depth) rooms_[(depth + 1) * width_ - 1] -= amount;
  }

 private:
  static constexpr u64 kMostReserves = 1 << 18;

  // What the lightest `count` items weigh, from a place at or before this one.
  KSA_INLINE const i64* reserve_at(u32 position, u32 count) const {
    return reserves_.data() + (size_t(position >> shift_) * (most_ + 1) + count) * width_;
  }

  void find_reserves(u32 size, Watch& watch) {
    std::vector<i64> lightest(width_ * (most_ + 1), kFar);
    std::fill_n(lightest.begin(), width_, 0);
    while (size >> shift_ && (size >> shift_) * lightest.size() > kMostReserves) ++shift_;
    reserves_.resize(((size >> shift_) + 1) * lightest.size());
    for (u32 at = size + 1; at-- > 0;) {
      watch.check();
      for (u32 count = std::min(most_, size - at); count > 0; --count) {
        i64* __restrict own = &lightest[count * width_];
        const i64 *fewer = own - width_, *weights = &weights_[at * width_];
        for (size_t row = 0; row < width_; ++row) {
          own[row] = std::min(own[row], fewer[row] + weights[row]);
        }
      }
      if (at % (1u << shift_) == 0) {
        std::copy(lightest.begin(), lightest.end(), &reserves_[(at >> shift_) * lightest.size()]);
      }
    }
  }

  u32 most_, shift_ = 0;
  size_t width_;
  std::vector<i64> weights_, reserves_, rooms_;
};

}  // namespace ksa
