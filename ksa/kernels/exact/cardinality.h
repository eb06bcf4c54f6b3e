// Bounds from counting items (after Martello and Toth, 1997). With b items before the break item,
// a choice has at most b items or at least b + 1, and each case has its own Lagrangian bound. They
// close the gap on strongly correlated instances, where the linear relaxation is far off.
#pragma once

#include "knapsack.h"

namespace ksa {

// For any price >= 0 and any fee of the case's sign, the case's profit is at most
//   price * capacity + fee * count + the sum of max(0, profit - price * weight - fee).
// Doubles only search for good multipliers; `error` covers the rounding of this sum.
struct Multipliers {
  double price, fee, bound, error;
  double slope;  // of the bound, in the fee

  template <class Value>
  double reduced(const Item<Value>& item) const {
    return double(item.profit) - price * double(item.weight) - fee;
  }
};

template <class Value>
class CardinalityBounds {
 public:
  // `pause(work)` is called between passes over the items.
  template <class Pause>
  static std::vector<Multipliers> of(const Knapsack<Value>& knapsack, Pause pause) {
    CardinalityBounds bounds(knapsack);
    std::vector<Multipliers> cases{bounds.minimise(knapsack.split, 1, pause)};
    if (bounds.one_more_fits()) cases.push_back(bounds.minimise(knapsack.split + 1, -1, pause));
    return cases;
  }

 private:
  struct Priced {
    double ratio, weight;
  };

  explicit CardinalityBounds(const Knapsack<Value>& knapsack) : knapsack_(knapsack) {}

  bool one_more_fits() const {
    std::vector<Value> weights;
    for (const auto& item : knapsack_.items) weights.push_back(item.weight);
    std::nth_element(weights.begin(), weights.begin() + knapsack_.split, weights.end());
    Value lightest = 0;
    for (size_t i = 0; i <= knapsack_.split; ++i) lightest += weights[i];
    return lightest <= knapsack_.capacity;
  }

  // The bound is convex in the fee: bracket its minimum, then cut at the tangents' crossing.
  template <class Pause>
  Multipliers minimise(size_t count, double sign, Pause pause) {
    const auto at = [&](double fee) {
      pause(4 * knapsack_.items.size());
      return evaluate(count, fee);
    };
    Multipliers near = at(0), far = near;
    double fee = sign * double(knapsack_.prefix.profit) / double(knapsack_.split);
    for (int i = 0; i < 20 && sign * far.slope < 0; ++i, fee *= 4)
      near = std::exchange(far, at(fee));
    Multipliers best = near.bound < far.bound ? near : far;
    for (int i = 0; i < 40 && sign * near.slope < 0 && sign * far.slope > 0; ++i) {
      const double step =
          (far.bound - near.bound - far.slope * (far.fee - near.fee)) / (near.slope - far.slope);
      const bool settled = best.bound - (near.bound + near.slope * step) < 1e-3 + best.error;
      if (settled || !(sign * (near.fee + step) >= 0)) break;
      const Multipliers cut = at(near.fee + step);
      (sign * cut.slope < 0 ? near : far) = cut;
      if (cut.bound < best.bound) best = cut;
    }
    return best;
  }

  // The best price for a fee is the break ratio, found by repeated selection.
  Multipliers evaluate(size_t count, double fee) {
    priced_.clear();
    for (const auto& item : knapsack_.items) {
      const double profit = double(item.profit) - fee, weight = double(item.weight);
      if (profit > 0) priced_.push_back({profit / weight, weight});
    }
    Multipliers found{0, fee, 0, 0, 0};
    double room = double(knapsack_.capacity);
    auto first = priced_.begin(), last = priced_.end();
    while (first != last) {
      const auto middle = first + (last - first) / 2;
      std::nth_element(first, middle, last, [](auto& a, auto& b) { return a.ratio > b.ratio; });
      double weight = 0;
      for (auto item = first; item <= middle; ++item) weight += item->weight;
      if (weight > room) {
        last = middle;
      } else {
        room -= weight;
        first = middle + 1;
      }
    }
    found.slope = double(count) - double(first - priced_.begin());
    if (first != priced_.end()) {
      found.price = first->ratio;
      found.slope -= room / first->weight;
    }

    // A compensated sum, so that the error does not grow with the number of items.
    double sum = found.price * double(knapsack_.capacity) + fee * double(count), lost = 0;
    double size = found.price * double(knapsack_.capacity);
    size += std::fabs(fee) * double(knapsack_.items.size());
    for (const auto& item : knapsack_.items) {
      const double term = std::max(0.0, found.reduced(item)) - lost, next = sum + term;
      lost = (next - sum) - term;
      sum = next;
      size += double(item.profit) + found.price * double(item.weight);
    }
    found.bound = sum;
    found.error = size * 4e-15;
    return found;
  }

  const Knapsack<Value>& knapsack_;
  std::vector<Priced> priced_;
};

template <class Value>
Value bound_of(const std::vector<Multipliers>& cases) {
  Value bound = 0;
  for (const auto& one : cases) bound = std::max(bound, floor_above<Value>(one.bound, one.error));
  return bound;
}

}  // namespace ksa
