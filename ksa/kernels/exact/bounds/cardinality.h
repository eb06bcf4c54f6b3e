// Bounds from counting items (after Martello and Toth, 1997). If the relaxation counts between k
// and k + 1, a choice counts at most k or at least k + 1, and each case has its own Lagrangian
// bound. They close the gap on strongly correlated instances, where the linear relaxation is far
// off.
#pragma once

#include "break_ratio.h"
#include "tallies.h"

namespace ksa {

// For any price >= 0 and any fee of the case's sign, the case's profit is at most
//   price * capacity + fee * count + the sum of max(0, profit - price * weight - fee * mark).
// Doubles only search for good multipliers; `error` covers the rounding of this sum.
struct Multipliers {
  double price, fee, bound, error;
  double slope;  // of the bound, in the fee
  u64 count;

  template <class Value>
  double reduced(const Item<Value>& item, u32 mark) const {
    return double(item.profit) - price * double(item.weight) - fee * mark;
  }
};

struct Counting {
  std::vector<u32> marks;
  std::vector<Multipliers> cases;

  template <class Value>
  Value bound() const {
    Value most = 0;
    for (const auto& one : cases) most = std::max(most, floor_above<Value>(one.bound, one.error));
    return most;
  }
};

template <class Value>
class CardinalityBounds {
 public:
  // `pause(work)` is called between passes over the items.
  template <class Pause>
  static Counting of(const Knapsack<Value>& knapsack, Tally tally, Pause pause) {
    CardinalityBounds bounds(knapsack, tally.marks);
    std::vector<Multipliers> cases{bounds.minimise(tally.count, 1, pause)};
    if (tally.may_exceed) cases.push_back(bounds.minimise(tally.count + 1, -1, pause));
    return {std::move(tally.marks), std::move(cases)};
  }

 private:
  CardinalityBounds(const Knapsack<Value>& knapsack, const std::vector<u32>& marks)
      : knapsack_(knapsack), marks_(marks), relaxation_(knapsack, marks) {}

  // The bound is convex in the fee: bracket its minimum, then cut at the tangents' crossing.
  template <class Pause>
  Multipliers minimise(u64 count, double sign, Pause pause) {
    const auto at = [&](double fee) {
      pause(4 * knapsack_.items.size());
      return evaluate(count, fee);
    };
    Multipliers near = without_a_fee(count);
    Multipliers far = near;
    double fee = sign * double(knapsack_.prefix.profit) / double(knapsack_.split), growth = 4;
    if (const double guess = sign * far.slope < 0 ? fee_of_a_line() : 0; sign * guess > 0) {
      fee = guess * 0.998, growth = 1.004;
    }
    for (int i = 0; i < 24 && sign * far.slope < 0; ++i) {
      near = std::exchange(far, at(fee));
      fee *= growth, growth = std::min(4.0, 1 + 8 * (growth - 1));
    }
    Multipliers best = near.bound < far.bound ? near : far;
    for (int i = 0; i < 40 && sign * near.slope < 0 && sign * far.slope > 0; ++i) {
      const double step =
          (far.bound - near.bound - far.slope * (far.fee - near.fee)) / (near.slope - far.slope);
      // Profits are whole, so a lower bound is worth nothing unless it passes a whole number.
      const double lowest = near.bound + near.slope * step, noise = 1e-3 + best.bound * 1e-13;
      const bool settled =
          best.bound - lowest < noise || std::floor(best.bound + noise) < lowest - noise;
      if (settled || !(sign * (near.fee + step) >= 0)) break;
      const Multipliers cut = at(near.fee + step);
      (sign * cut.slope < 0 ? near : far) = cut;
      if (cut.bound < best.bound) best = cut;
    }
    return certified(best);
  }

  Multipliers without_a_fee(u64 count) const {
    const auto& [profit, weight] = knapsack_.items[knapsack_.split];
    const double part = double(knapsack_.capacity - knapsack_.prefix.weight) / double(weight);
    const u64 marks = std::accumulate(&marks_[0], &marks_[knapsack_.split], u64{0});
    const double bound = double(knapsack_.prefix.profit) + part * double(profit);
    const double slope = double(count) - double(marks) - part * marks_[knapsack_.split];
    return {double(profit) / double(weight), 0, bound, 0, slope, count};
  }

  // Where the profits lie close to a line through the weights and the marks, the best fee is about
  // that line's. It gives 0 otherwise, and also if they lie on it, where the first cut is exact.
  double fee_of_a_line() const {
    const auto& items = knapsack_.items;
    double ww = 0, wm = 0, mm = 0, pw = 0, pm = 0, pp = 0;
    for (size_t i = 0; i < items.size(); i += items.size() / 512 + 1) {
      const double p = double(items[i].profit), w = double(items[i].weight), m = marks_[i];
      ww += w * w, wm += w * m, mm += m * m, pw += p * w, pm += p * m, pp += p * p;
    }
    const double determinant = ww * mm - wm * wm;
    const double price = (pw * mm - pm * wm) / determinant, fee = (pm * ww - pw * wm) / determinant;
    const double scatter = (pp - price * pw - fee * pm) / mm;
    return scatter > 0.1 && scatter < fee * fee / 400 ? fee : 0;
  }

  // The best price for a fee is the break ratio. The result's bound is only an estimate.
  Multipliers evaluate(u64 count, double fee) {
    double price;
    const RelaxationWithAFee::Sum taken = relaxation_.solve(fee, price);
    return {price, fee, taken.profit + fee * double(count), 0, double(count) - taken.count, count};
  }

  // The bound at these multipliers. A compensated sum, so that its error does not grow with the
  // items.
  Multipliers certified(Multipliers found) const {
    constexpr size_t kRun = 8;  // of plain sums, which the error has room for
    const auto& items = knapsack_.items;
    const double worth = found.price * double(knapsack_.capacity);
    double sum = worth + found.fee * double(found.count), lost = 0, size = worth;
    u64 marks = 0;
    for (size_t first = 0; first < items.size(); first += kRun) {
      double term = 0, run_size = 0;
      for (size_t i = first; i < std::min(first + kRun, items.size()); ++i) {
        term += std::max(0.0, found.reduced(items[i], marks_[i]));
        run_size += double(items[i].profit) + found.price * double(items[i].weight);
        marks += marks_[i];
      }
      const double next = sum + (term -= lost);
      lost = (next - sum) - term;
      sum = next, size += run_size;
    }
    found.bound = sum;
    found.error = (size + std::fabs(found.fee) * double(marks)) * 4e-15;
    return found;
  }

  const Knapsack<Value>& knapsack_;
  const std::vector<u32>& marks_;
  RelaxationWithAFee relaxation_;
};

}  // namespace ksa
