// The linear relaxation, by a dense dual simplex in floats. It only guides: certificate.h turns its
// prices into proofs. It uses the four basic operations in a fixed order, and is compiled without
// fused multiplication, so every machine gets the same bits.
#pragma once

#include <cmath>
#include <cstring>
#include <limits>

#include "../runtime/cloned.h"
#include "matrix.h"

namespace ksa {

typedef double Four __attribute__((vector_size(32), aligned(8), may_alias));

constexpr u32 kMostRootPivots = 100000;

// The floats' units, which bring each row and the profits to about 1, and the rows' magnitudes.
struct Scales {
  std::vector<double> row_units, row_sums, price_units;
  double profit_unit = 1, profit_sum = 1;

  Scales(const Matrix& matrix, Watch& watch) : row_units(matrix.rows, 1), row_sums(matrix.rows, 1) {
    for (u32 item = 0; item < matrix.size; ++item) {
      watch.check_at(item);
      profit_unit = std::max(profit_unit, double(matrix.profits[item]));
      profit_sum += double(matrix.profits[item]);
      for (u32 row = 0; row < matrix.rows; ++row) {
        const double weight = std::fabs(double(matrix.weights_of(item)[row]));
        row_units[row] = std::max(row_units[row], weight);
        row_sums[row] += weight;
      }
    }
    for (u32 row = 0; row < matrix.rows; ++row) {
      row_sums[row] += std::fabs(double(matrix.capacities[row]));
      price_units.push_back(profit_unit / row_units[row]);
    }
  }

  // 64 bits do where they leave the prices some 12 bits beyond what a unit of profit needs.
  bool suit_64_bits() const {
    const double widest = *std::max_element(row_sums.begin(), row_sums.end());
    return profit_sum * widest * double(row_sums.size()) < 0x1p48;
  }
};

// An item, or the slack of a row. It is measured from a reference value: the item's `taken`, or 0.
struct Variable {
  enum Kind : u8 { kItem, kFixedItem, kSlack, kEquality };

  u32 index;
  Kind kind;
  bool taken;  // for an equality: its sign is reversed

  bool is_item() const { return kind <= kFixedItem; }
};

struct Fixing {
  u32 item;
  bool taken;
};

// basic[r] = values[r] - sum over columns of cell(r, c) * nonbasic[c], and likewise the objective
// with `costs`. The tableau holds only free items, so it shrinks as a search goes deeper.
struct Tableau {
  u32 height = 0;  // the rows, padded to whole vectors
  std::vector<double> cells, costs, values;
  std::vector<Variable> nonbasic, basic;
  double objective = 0;
  std::vector<i64> room;  // exact, with every item at its reference value
  i64 profit = 0;         // likewise

  u32 columns() const { return u32(nonbasic.size()); }
  double* column(u32 index) { return &cells[size_t(index) * height]; }
  const double* column(u32 index) const { return &cells[size_t(index) * height]; }
  u64 bytes() const { return sizeof(double) * (cells.capacity() + 2 * costs.capacity()); }
};

class Simplex {
 public:
  enum Outcome { kOptimal, kCut, kStuck };

  Simplex(const Matrix& matrix, const Scales& scales, Watch& watch)
      : matrix_(matrix), scales_(scales), watch_(watch), prices_(matrix.rows) {}

  u64 work = 0;  // cells handled, roughly

  // Everything is taken, which suits the profits if not the rows.
  Tableau start() const {
    const u32 rows = matrix_.rows, height = (rows + 3) / 4 * 4;
    const Flags all(matrix_.size, 1);
    Tableau t{height, {}, {}, {}, {}, {}, 0, matrix_.room_of(all), matrix_.profit_of(all)};
    t.cells.reserve(size_t(matrix_.size) * height);
    t.objective = double(t.profit) / scales_.profit_unit;
    t.values.resize(height);
    for (u32 row = 0; row < rows; ++row) {
      t.basic.push_back(
          {row, matrix_.is_equality[row] ? Variable::kEquality : Variable::kSlack, false});
      t.values[row] = double(t.room[row]) / scales_.row_units[row];
    }
    for (u32 item = 0; item < matrix_.size; ++item) {
      watch_.check_at(item);
      t.cells.resize(t.cells.size() + height);
      t.nonbasic.push_back({item, Variable::kItem, true});
      t.costs.push_back(double(matrix_.profits[item]) / scales_.profit_unit);
      for (u32 row = 0; row < rows; ++row) {
        t.column(item)[row] = -double(matrix_.weights_of(item)[row]) / scales_.row_units[row];
      }
    }
    return t;
  }

  // Moves an equality's capacity.
  void raise(Tableau& t, u32 row, i64 amount) const {
    t.room[row] += amount;
    const auto step = [&](const Variable& slack) {
      const bool is_it = !slack.is_item() && slack.index == row;
      return is_it ? double(slack.taken ? -amount : amount) / scales_.row_units[row] : 0;
    };
    for (u32 r = 0; r < t.basic.size(); ++r) t.values[r] += step(t.basic[r]);
    for (u32 c = 0; c < t.columns(); ++c) {
      if (step(t.nonbasic[c]) != 0) move(t, c, -step(t.nonbasic[c]));
    }
  }

  // Gives an item its other reference value, in the exact sums.
  KSA_INLINE void toggle(Tableau& t, Variable& item) const {
    const i64* __restrict weights = matrix_.weights_of(item.index);
    i64* __restrict room = t.room.data();
    const i64 leaves = -i64(item.taken);  // x ^ leaves - leaves is -x if so, and else x
    item.taken = !item.taken;
    t.profit += (matrix_.profits[item.index] ^ leaves) - leaves;
    for (u32 row = 0, rows = matrix_.rows; row < rows; ++row)
      room[row] -= (weights[row] ^ leaves) - leaves;
  }

  // Measures a basic variable from its other end.
  void reverse(Tableau& t, u32 row) const {
    Variable& variable = t.basic[row];
    t.values[row] = (variable.kind == Variable::kItem) - t.values[row];
    for (u32 c = 0; c < t.columns(); ++c) t.column(c)[row] = -t.column(c)[row];
    if (variable.kind == Variable::kItem) toggle(t, variable);
    if (variable.kind == Variable::kEquality) variable.taken = !variable.taken;
  }

  // Moves a nonbasic item to its other end.
  KSA_INLINE void flip(Tableau& t, u32 c) const {
    move(t, c, 1);
    double* column = t.column(c);
    for (u32 r = 0; r < t.height; ++r) column[r] = -column[r];
    t.costs[c] = -t.costs[c];
    toggle(t, t.nonbasic[c]);
  }

  // Stops with kCut as soon as the prices put the objective below `cutoff`, with kStuck if the
  // watch says so, or else when it is optimal. The tableau stays sound, and prices() are the last
  // ones.
  KSA_CLONED Outcome solve(Tableau& t, double cutoff, u32 most_pivots) {
    for (u32 pivots = 0;; ++pivots) {
      const int row = leaving_row(t);
      if (row < 0 || t.objective < cutoff || pivots == most_pivots || is_stopped()) {
        set_prices(t, 0, 0);
        return t.objective < cutoff ? kCut : row < 0 ? kOptimal : kStuck;
      }
      if (t.values[row] > 0) reverse(t, row);
      const auto [entering, step] = long_step(t, row, t.objective - cutoff);
      if (entering < 0) {
        set_prices(t, row, step);
        return kCut;
      }
      for (const u32 c : passed_) flip(t, c);
      pivot(t, row, entering);
    }
  }

  KSA_INLINE bool is_stopped() {
    // The prover sets `work` back to 0, which also makes it look.
    if (!is_stopped_ && work - looked_at_ >= kWorkPerLook) {
      looked_at_ = work, is_stopped_ = watch_.says_stop();
    }
    return is_stopped_;
  }

  // Profit for one unit of each row.
  const std::vector<double>& prices() const { return prices_; }

 private:
  static constexpr u32 kShortColumn = 32;
  static constexpr u64 kWorkPerLook = 1 << 17;
  static constexpr double kFeasible = 1e-9, kSmallestPivot = 1e-9;
  static constexpr double kEndless = std::numeric_limits<double>::infinity();

  struct Step {
    int entering;
    double length;
  };

  struct Candidate {
    double ratio;
    u32 column;

    bool operator<(const Candidate& other) const {  // the heap's top is the smallest ratio
      return ratio != other.ratio ? ratio > other.ratio : column > other.column;
    }
  };

  static KSA_INLINE void move(Tableau& t, u32 c, double distance) {
    const double* __restrict column = t.column(c);
    double* __restrict values = t.values.data();
    for (u32 r = 0; r < t.height; ++r) values[r] -= column[r] * distance;
    t.objective -= t.costs[c] * distance;
  }

  static KSA_INLINE int leaving_row(const Tableau& t) {
    static constexpr double kUppers[] = {1, 0, kEndless, 0};
    int worst = -1;
    double most = kFeasible;
    for (u32 r = 0; r < t.basic.size(); ++r) {
      const double violation = std::max(-t.values[r], t.values[r] - kUppers[t.basic[r].kind]);
      if (violation > most) most = violation, worst = int(r);
    }
    return worst;
  }

  // Raises the row's price for as long as that lowers the objective; items whose cost runs out on
  // the way are `passed_`. There is no entering column if the objective falls by over `allowed`.
  KSA_INLINE Step long_step(const Tableau& t, u32 row, double allowed) {
    constexpr size_t kFew = 24;
    candidates_.resize(t.columns());
    size_t count = 0;
    for (u32 c = 0; c < t.columns(); ++c) {
      const double slope = -t.column(c)[row];
      candidates_[count] = {std::max(t.costs[c], 0.0) / std::max(slope, kSmallestPivot), c};
      count += (slope > kSmallestPivot) & (t.nonbasic[c].kind % 2 == 0);
    }
    work += 4 * t.columns();
    const auto first = candidates_.begin();
    const bool is_heap = count > kFew;
    if (is_heap) std::make_heap(first, first + count);
    passed_.clear();
    double violation = -t.values[row], length = 0;
    for (;; --count) {
      Candidate next{kEndless, 0};
      if (count > 0) {
        if (is_heap) {
          std::pop_heap(first, first + count);
        } else {
          std::iter_swap(std::max_element(first, first + count), first + count - 1);
        }
        next = candidates_[count - 1];
      }
      const double fall = (next.ratio - length) * violation;
      if (!(fall <= allowed)) {  // well past the cut-off, so that rounding cannot undo it
        return {-1, std::min(next.ratio, length + (2 * allowed + 1) / violation)};
      }
      const double slope = -t.column(next.column)[row];
      if (t.nonbasic[next.column].kind == Variable::kSlack || violation - slope <= kFeasible) {
        return {int(next.column), next.ratio};
      }
      allowed -= fall, violation -= slope, length = next.ratio;
      passed_.push_back(next.column);
    }
  }

  KSA_INLINE void pivot(Tableau& t, u32 row, u32 entering) {
    const u32 height = t.height, columns = t.columns();
    double* const source = t.column(entering);
    const double inverse = 1 / source[row], cost = t.costs[entering];
    const double distance = t.values[row] * inverse;
    move(t, entering, distance);
    t.values[row] = distance;
    // With 1 taken off its pivot, the same update also scales the pivot's row.
    source[row] -= 1;
    const Four* const from = reinterpret_cast<const Four*>(source);
    for (u32 c = 0; c < columns; ++c) {
      if (c == entering) continue;
      const double factor = t.column(c)[row] * inverse;
      if (height > kShortColumn && factor == 0) continue;  // as in most columns, under rules
      Four* const to = reinterpret_cast<Four*>(t.column(c));
      for (u32 r = 0; r < height / 4; ++r) to[r] -= from[r] * factor;
      t.costs[c] -= cost * factor;
    }
    for (u32 r = 0; r < height; ++r) source[r] *= -inverse;
    source[row] = inverse;
    t.costs[entering] = -cost * inverse;
    std::swap(t.basic[row], t.nonbasic[entering]);
    work += columns * (height / 4 + 2);
  }

  // Those of the tableau, after a step of `length` on this row's price.
  KSA_INLINE void set_prices(const Tableau& t, u32 row, double length) {
    std::fill(prices_.begin(), prices_.end(), 0.0);
    for (u32 c = 0; c < t.columns(); ++c) {
      if (!t.nonbasic[c].is_item())
        set_price(t.nonbasic[c], t.costs[c] + length * t.column(c)[row]);
    }
    if (!t.basic[row].is_item()) set_price(t.basic[row], length);
  }

  KSA_INLINE void set_price(const Variable& slack, double cost) {
    cost = slack.kind == Variable::kSlack ? std::max(cost, 0.0) : slack.taken ? -cost : cost;
    prices_[slack.index] = cost * scales_.price_units[slack.index];
  }

  const Matrix& matrix_;
  const Scales& scales_;
  Watch& watch_;
  u64 looked_at_ = 0;
  bool is_stopped_ = false;
  std::vector<double> prices_;
  std::vector<Candidate> candidates_;
  std::vector<u32> passed_;
};

}  // namespace ksa
