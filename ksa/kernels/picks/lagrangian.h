// A matrix's rows at the prices of its relaxation, in exact integers. Profits may be negative.
#pragma once

#include "../multidimensional/tableau.h"

namespace ksa {

// No choice beats (rents + the sum of its items' reduced profits) >> shift, at any valid prices.
struct Lagrangian {
  int shift = 0;
  std::vector<i64> prices, reduced;
  i64 rents = 0;  // the capacities at their prices

  Lagrangian(const Matrix& matrix, Watch& watch) : prices(matrix.rows), reduced(matrix.size) {
    const Matrix gaining = turned_to_gain(matrix);
    const Scales scales(gaining, watch);
    Simplex simplex(gaining, scales, watch);
    Tableau tableau = simplex.start();
    simplex.solve(tableau, -1, kMostRootPivots);
    watch.check();

    double reach = scales.profit_sum;
    for (u32 row = 0; row < matrix.rows; ++row) {
      reach += 2 * std::fabs(simplex.prices()[row]) * scales.row_sums[row];
    }
    if (reach < 0x1p57) {  // else the prices stay 0
      shift = 56 - std::ilogb(reach);
      for (u32 row = 0; row < matrix.rows; ++row) {
        const i64 price = i64(std::ldexp(simplex.prices()[row], shift));
        prices[row] = matrix.is_equality[row] || price > 0 ? price : 0;
        rents += prices[row] * matrix.capacities[row];
      }
    }
    for (u32 item = 0; item < matrix.size; ++item) {
      reduced[item] = matrix.profits[item] * (i64{1} << shift);
      for (u32 row = 0; row < matrix.rows; ++row) {
        reduced[item] -= prices[row] * matrix.weights_of(item)[row];
      }
    }
  }

  i64 scaled_bound() const {
    i64 sum = rents;
    for (const i64 value : reduced) sum += std::max<i64>(value, 0);
    return sum;
  }

  i64 bound() const { return scaled_bound() >> shift; }

 private:
  // The simplex wants no negative profit, so leaving such an item out becomes the item.
  static Matrix turned_to_gain(Matrix matrix) {
    for (u32 item = 0; item < matrix.size; ++item) {
      if (matrix.profits[item] >= 0) continue;
      matrix.profits[item] *= -1;
      for (u32 row = 0; row < matrix.rows; ++row) {
        matrix.capacities[row] += matrix.weights[size_t(item) * matrix.rows + row] *= -1;
      }
    }
    return matrix;
  }
};

// The fewest or the most items of any choice, or beyond.
inline i64 extreme_count(Matrix matrix, int sign, Watch& watch) {
  std::fill(matrix.profits.begin(), matrix.profits.end(), sign);
  return sign * Lagrangian(matrix, watch).bound();
}

}  // namespace ksa
