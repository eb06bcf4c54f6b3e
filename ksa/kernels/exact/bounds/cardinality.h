// Bounds from counting items (after Martello and Toth, 1997). If the relaxation counts between k
// and k + 1, a choice counts at most k or at least k + 1, and each case has its own Lagrangian
// bound. They close the gap on strongly correlated instances, where the linear relaxation is far
// off.
#pragma once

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
  struct Priced {
    double ratio, weight, mark;
  };

  struct Sum {
    double profit, weight, count;

    void add(double its_profit, double its_weight, double mark) {
      profit += its_profit, weight += its_weight, count += mark;
    }
  };

  static bool is_dearer(const Priced& a, const Priced& b) { return a.ratio > b.ratio; }

  CardinalityBounds(const Knapsack<Value>& knapsack, const std::vector<u32>& marks)
      : knapsack_(knapsack), marks_(marks) {}

  // The bound is convex in the fee: bracket its minimum, then cut at the tangents' crossing.
  template <class Pause>
  Multipliers minimise(u64 count, double sign, Pause pause) {
    const auto at = [&](double fee) {
      pause(4 * knapsack_.items.size());
      return evaluate(count, fee);
    };
    if (!free_) free_ = at(0), free_->slope -= double(count);
    Multipliers near = *free_;
    near.count = count, near.slope += double(count);
    Multipliers far = near;
    double fee = sign * double(knapsack_.prefix.profit) / double(knapsack_.split);
    for (int i = 0; i < 20 && sign * far.slope < 0; ++i, fee *= 4) {
      near = std::exchange(far, at(fee));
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

  // The best price for a fee is the break ratio. The result's bound is only an estimate.
  Multipliers evaluate(u64 count, double fee) {
    Multipliers found{0, fee, fee * double(count), 0, double(count), count};
    double room = double(knapsack_.capacity);
    const auto take = [&](const Sum& sum) {
      room -= sum.weight, found.bound += sum.profit, found.slope -= sum.count;
    };
    take(narrow_down(fee));
    auto first = priced_.begin(), last = priced_.end();
    while (first != last) {
      const auto middle = first + (last - first) / 2;
      std::nth_element(first, middle, last, [](auto& a, auto& b) { return is_dearer(a, b); });
      Sum sum{0, 0, 0};
      for (auto item = first; item <= middle; ++item) {
        sum.add(item->ratio * item->weight, item->weight, item->mark);
      }
      if (sum.weight > room) {
        last = middle;
      } else {
        take(sum);
        first = middle + 1;
      }
    }
    if (first != priced_.end()) {
      found.price = first->ratio;
      take({room * first->ratio, room, room / first->weight * first->mark});
    }
    return found;
  }

  // A sample's ratios bracket the break ratio, as a rule. Sums what lies above, and leaves what
  // lies within in `priced_`; if the bracket missed, it leaves everything.
  Sum narrow_down(double fee) {
    constexpr size_t kSample = 256, kMargin = 20;
    const auto& items = knapsack_.items;
    const double room = double(knapsack_.capacity);
    double high = HUGE_VAL, low = 0;
    if (const size_t step = items.size() / kSample; step > 4) {
      priced_.clear();
      for (size_t i = step / 2; i < items.size(); i += step) {
        const double weight = double(items[i].weight);
        priced_.push_back({(double(items[i].profit) - fee * marks_[i]) / weight, weight, 0});
      }
      std::sort(priced_.begin(), priced_.end(), [](auto& a, auto& b) { return is_dearer(a, b); });
      size_t split = 0;
      double left = room / double(step);
      while (split < priced_.size() && (left -= priced_[split].weight) > 0) ++split;
      if (split >= kMargin) high = std::max(priced_[split - kMargin].ratio, 0.0);
      if (split + kMargin < priced_.size()) {
        low = std::max(priced_[split + kMargin].ratio, 0.0) * (1 - 1e-9);
      }
    }
    for (;; high = HUGE_VAL, low = 0) {
      Sum above{0, 0, 0};
      double within = 0;
      priced_.clear();
      for (size_t i = 0; i < items.size(); ++i) {
        const double mark = marks_[i], weight = double(items[i].weight);
        const double profit = double(items[i].profit) - fee * mark;
        if (profit > high * weight) {
          above.add(profit, weight, mark);
        } else if (profit > low * weight) {
          priced_.push_back({profit / weight, weight, mark}), within += weight;
        }
      }
      if (above.weight <= room && (low == 0 || above.weight + within > room)) return above;
    }
  }

  // The bound at these multipliers. A compensated sum, so that its error does not grow with the
  // items.
  Multipliers certified(Multipliers found) const {
    const auto& items = knapsack_.items;
    const double worth = found.price * double(knapsack_.capacity);
    double sum = worth + found.fee * double(found.count), lost = 0, size = worth;
    u64 marks = 0;
    for (size_t i = 0; i < items.size(); ++i) {
      const double term = std::max(0.0, found.reduced(items[i], marks_[i])) - lost;
      const double next = sum + term;
      lost = (next - sum) - term;
      sum = next;
      size += double(items[i].profit) + found.price * double(items[i].weight);
      marks += marks_[i];
    }
    found.bound = sum;
    found.error = (size + std::fabs(found.fee) * double(marks)) * 4e-15;
    return found;
  }

  const Knapsack<Value>& knapsack_;
  const std::vector<u32>& marks_;
  std::vector<Priced> priced_;
  std::optional<Multipliers> free_;  // without a fee, and with the slope for a count of 0
};

}  // namespace ksa
