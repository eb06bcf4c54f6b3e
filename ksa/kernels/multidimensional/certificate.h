// Bounds in exact integers. For any prices u, not negative on inequalities, no choice beats
//   profit + u . room + the sum over the free items of max(0, what toggling it gains at prices u).
// So the floats' prices are rounded to multiples of 2^-shift, and only this sum decides a cut-off.
#pragma once

#include "tableau.h"

namespace ksa {

constexpr i64 kNoBound = i64{1} << 61;

template <class Sum>
class Certificate {
 public:
  Certificate(const Matrix& matrix, const Scales& scales)
      : matrix_(matrix), scales_(scales), prices_(matrix.rows) {}

  KSA_INLINE i64 bound(const Tableau& t, const std::vector<double>& prices) {
    if (!round(prices)) {  // then all are 0, which is valid too
      std::fill(prices_.begin(), prices_.end(), 0);
      shift_ = 0;
    }
    total_ = Sum(t.profit) * (Sum(1) << shift_);
    for (u32 row = 0; row < matrix_.rows; ++row) total_ += prices_[row] * t.room[row];
    if (losses_.size() < t.columns()) losses_.resize(t.columns());
    for (u32 c = 0; c < t.columns(); ++c) {
      if (t.nonbasic[c].kind == Variable::kItem) losses_[c] = account_for(t.nonbasic[c]);
    }
    for (const Variable& variable : t.basic) {
      if (variable.kind == Variable::kItem) account_for(variable);
    }
    return whole(total_);
  }

  // Of the choices in which this nonbasic item leaves its reference value.
  i64 bound_if_toggled(u32 column) const { return whole(total_ - losses_[column]); }

 private:
  // Every partial sum stays within three times `reach`, so two spare bits and a margin suffice.
  KSA_INLINE bool round(const std::vector<double>& prices) {
    double reach = scales_.profit_sum;
    for (u32 row = 0; row < matrix_.rows; ++row) {
      reach += std::fabs(prices[row]) * scales_.row_sums[row];
    }
    u64 bits;
    std::memcpy(&bits, &reach, sizeof bits);
    shift_ = int(8 * sizeof(Sum)) - 5 - (int(bits >> 52) - 1023);  // far below 0 for a NaN
    if (shift_ < 0) return false;
    bits = u64(1023 + shift_) << 52;
    double scale;
    std::memcpy(&scale, &bits, sizeof scale);
    for (u32 row = 0; row < matrix_.rows; ++row) {
      const Sum price = Sum(prices[row] * scale);
      prices_[row] = matrix_.is_equality[row] || price > 0 ? price : 0;
    }
    return true;
  }

  // Adds what toggling the item could gain, and gives what it must lose.
  KSA_INLINE Sum account_for(const Variable& item) {
    const i64* weights = matrix_.weights_of(item.index);
    Sum gain = Sum(matrix_.profits[item.index]) << shift_;
    for (u32 row = 0; row < matrix_.rows; ++row) gain -= prices_[row] * weights[row];
    if (item.taken) gain = -gain;
    total_ += std::max<Sum>(gain, 0);
    return std::max<Sum>(-gain, 0);
  }

  i64 whole(Sum scaled) const { return i64(std::clamp<Sum>(scaled >> shift_, -1, kNoBound)); }

  const Matrix& matrix_;
  const Scales& scales_;
  std::vector<Sum> prices_, losses_;
  Sum total_ = 0;
  int shift_ = 0;
};

enum Decision : u8 { kOut, kIn, kOpen };

// What the relaxation decides about each item, in every choice with at least this profit.
inline std::vector<u8> decisions(const Matrix& matrix, i64 profit, Watch& watch) {
  const Scales scales(matrix, watch);
  Simplex simplex(matrix, scales, watch);
  Certificate<i128> certificate(matrix, scales);
  Tableau t = simplex.start();
  simplex.solve(t, -1, kMostRootPivots);
  watch.check();
  certificate.bound(t, simplex.prices());
  std::vector<u8> decided(matrix.size, kOpen);
  for (u32 c = 0; c < t.columns(); ++c) {
    const Variable& item = t.nonbasic[c];
    if (item.is_item() && certificate.bound_if_toggled(c) < profit)
      decided[item.index] = item.taken ? kIn : kOut;
  }
  return decided;
}

}  // namespace ksa
