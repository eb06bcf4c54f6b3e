// The usual instance from the user's columns to the chosen items, in one call. Most end here,
// before Python's general preparation would have, and with few of their items sorted.
#pragma once

#include "bounds/window.h"
#include "partition.h"
#include "solver.h"
#include "twins.h"

namespace ksa {

class EasySolver {
  static constexpr size_t kMostSorted = 200'000, kNeighbours = 64;
  static constexpr u64 kGuessWork = 1 << 10, kSlots = 2048;

 public:
  static constexpr size_t kFewItems = 200;

  EasySolver(const i64* profits, const i64* weights, size_t size, i64 capacity, u64 most_bytes)
      : profits_(profits),
        weights_(weights),
        size_(size),
        capacity_(capacity),
        most_bytes_(most_bytes) {}

  // False unless every weight is positive, no profit is negative, and the sums stay below 2^60.
  bool applies() {
    i64 signs = capacity_;
    u64 total_profit = 0, total_weight = 0;  // no sum of a column overflows
    for (size_t i = 0; i < size_; ++i) {
      total_profit += profits_[i], total_weight += weights_[i];
      signs |= profits_[i] | (weights_[i] - 1);
    }
    total_ = {i64(total_profit), i64(total_weight)};
    return signs >= 0 && (total_profit | total_weight) >> 60 == 0;
  }

  // Finds a good choice from the break item's neighbours, and gives a bound.
  i64 guess() {
    if (total_.weight <= capacity_) return improve(everything(), 0, 0), profit;
    around_.keys = ratio_keys(profits_, weights_, size_);
    improve(window(kNeighbours), kGuessWork, kFirstWork - 1, kCore);

    // The Lagrangian bound holds at any rate, so the floats' order need not be exact.
    const u32 split = u32(around_.keys[around_.split]);
    rate_ = {profits_[split], weights_[split]};
    i128 bound = i128(capacity_) * rate_.profit;
    for (size_t i = 0; i < size_; ++i) bound += reduced(i) & ~(reduced(i) >> 127);
    bound_ = bound;
    return i64(std::min<i128>(bound / rate_.weight, total_.profit));
  }

  // Whether turns of up to this much work prove the optimum.
  bool solve(u64 most_work) {
    if (size_ <= kFewItems) return improve(everything(), kGuessWork, most_work);
    if (fills_by_a_swap()) return true;
    if (const i64 bound = guess(); bound == profit) return true;
    const Part part = undecided();
    if (part.sum.weight > capacity_) return true;
    const size_t wide = 4 * size_t(std::sqrt(size_));
    if (part.open.size() > 6 * wide && lie_near_a_line() &&
        improve(window(wide), kFirstWork, 4 * kFirstWork, kAllMethods, true)) {
      return true;
    }
    return part.open.size() <= kMostSorted && improve(part, kFirstWork, most_work);
  }

  Flags best;
  i64 profit = -1;

 private:
  struct Part {
    std::vector<u32> open;
    Flags fixed;
    Item<i64> sum;  // of the fixed
  };

  // Where the profits are the weights, any choice that fills the capacity is best. Take the items
  // as they come, and look for one to add, or to swap for a packed one, that fills what is left.
  bool fills_by_a_swap() {
    if (total_.profit != total_.weight || total_.weight <= capacity_ ||
        !std::equal(profits_, profits_ + size_, weights_)) {
      return false;
    }
    size_t packed = 0;
    i64 room = capacity_;
    while (weights_[packed] <= room) room -= weights_[packed++];
    u16 by_low_bits[kSlots] = {};  // a packed item's number, from 1
    for (u32 item = 0; item < std::min<size_t>(packed, kSlots / 4); ++item) {
      by_low_bits[u64(weights_[item]) % kSlots] = u16(item + 1);
    }
    by_low_bits[0] = 0;
    for (size_t item = packed; item < size_; ++item) {
      const u32 number = by_low_bits[u64(weights_[item] - room) % kSlots];
      if (weights_[item] - room != (number ? weights_[number - 1] : 0)) continue;
      best.assign(size_, 0), std::fill_n(best.begin(), packed, 1);
      best[item] = 1, profit = capacity_;
      if (number) best[number - 1] = 0;
      return true;
    }
    return false;
  }

  i128 reduced(size_t item) const {
    return i128(profits_[item]) * rate_.weight - i128(weights_[item]) * rate_.profit;
  }

  Part everything() const {
    Part part{std::vector<u32>(size_), Flags(size_), {0, 0}};
    std::iota(part.open.begin(), part.open.end(), 0);
    return part;
  }

  // Then counting settles all but a window. If they lie on it, distant items serve as well as near
  // ones. A sample tells.
  bool lie_near_a_line() const {
    constexpr size_t kSample = 16;
    constexpr double kNear = 0.05;  // of the line's profit at no weight
    const auto item = [&](size_t n) { return size_ / kSample * n; };
    size_t light = 0, heavy = 0;
    for (size_t n = 0; n < kSample; ++n) {
      if (weights_[item(n)] < weights_[light]) light = item(n);
      if (weights_[item(n)] > weights_[heavy]) heavy = item(n);
    }
    if (weights_[light] == weights_[heavy]) return false;
    const double slope =
        double(profits_[heavy] - profits_[light]) / double(weights_[heavy] - weights_[light]);
    const auto height = [&](size_t i) { return double(profits_[i]) - slope * double(weights_[i]); };
    double scatter = 0;
    for (size_t n = 0; n < kSample; ++n) {
      scatter += std::fabs(height(item(n)) - height(light)) / kSample;
    }
    return scatter > 0.5 && scatter < kNear * std::fabs(height(light));
  }

  // The break item's neighbours are open, and all before them are in.
  Part window(size_t neighbours) {
    around_ = partition_at_break(std::move(around_.keys), weights_, capacity_, neighbours);
    const auto first = around_.keys.begin();
    Part part{{first + around_.first, first + around_.last}, Flags(size_), {0, 0}};
    for (size_t i = 0; i < around_.first; ++i) {
      const u32 item = u32(around_.keys[i]);
      part.fixed[item] = 1, part.sum.profit += profits_[item], part.sum.weight += weights_[item];
    }
    return part;
  }

  // By Dembo and Hammer's test, for choices that beat the best one.
  Part undecided() const {
    const i128 gap = bound_ - i128(profit + 1) * rate_.weight;
    Part part{std::vector<u32>(size_), Flags(size_), {0, 0}};
    size_t open = 0;
    Item<i64> sum{0, 0};
    for (size_t i = 0; i < size_; ++i) {
      const i128 worth = reduced(i);
      const i64 is_in = i64((gap - worth) >> 127), is_out = i64((gap + worth) >> 127);
      sum.profit += profits_[i] & is_in, sum.weight += weights_[i] & is_in;
      part.open[open] = u32(i), open += ~(is_in | is_out) & 1;
      part.fixed[i] = is_in & 1;
    }
    part.open.resize(open), part.sum = sum;
    return part;
  }

  // Whether it has seen all that the part holds. For a window, nothing better may lie outside.
  bool improve(const Part& part, u64 work, u64 most_work, u32 methods = kAllMethods,
               bool is_window = false) {
    const i64 room = capacity_ - part.sum.weight;
    std::vector<u32> order;
    order.reserve(part.open.size());
    i64 weight = 0;
    for (const u32 item : part.open) {
      if (profits_[item] != 0 && weights_[item] <= room)
        order.push_back(item), weight += weights_[item];
    }
    if (weight <= room) return offer(part, order, Flags(order.size(), 1)), !is_window;

    order = ratio_order(profits_, weights_, order);
    std::vector<Item<i64>> items(order.size());
    for (size_t i = 0; i < items.size(); ++i) items[i] = {profits_[order[i]], weights_[order[i]]};
    const Item<i64> unit = in_lowest_terms(items);
    std::unique_ptr<Twins> twins;
    if (has_few_ratios(items)) twins = std::make_unique<Twins>(items, room / unit.weight);
    if (twins && (!twins->saves_much() || twins->all_fit())) twins.reset();
    if (twins) items = twins->bundles;
    ExactSolver<i64> solver(std::move(items), room / unit.weight, kHuge<i64>, most_bytes_, methods,
                            [] {});
    solver.is_window = is_window;
    Knapsack<i64>& knapsack = solver.knapsack;
    knapsack.profit = std::max(knapsack.profit, (profit - part.sum.profit) / unit.profit);
    for (; !knapsack.solved() && work <= most_work; work += work / 2) {
      if (!solver.advance(work, 1)) break;
    }
    offer(part, order, twins ? twins->items_of(knapsack.best.data()) : knapsack.best);
    if (!is_window || !knapsack.solved()) return knapsack.solved();
    if (twins || unit.profit != 1 || unit.weight != 1) return false;
    Outside outside{profits_, weights_, capacity_, std::vector<signed char>(size_)};
    for (size_t i = 0; i < size_; ++i) outside.sides[i] = 2 * part.fixed[i] - 1;
    for (const u32 item : order) outside.sides[item] = 0;
    return outside.is_settled(knapsack, profit - part.sum.profit);
  }

  void offer(const Part& part, const std::vector<u32>& order, const Flags& chosen) {
    i64 sum = part.sum.profit;
    for (size_t i = 0; i < order.size(); ++i) sum += profits_[order[i]] & -i64(chosen[i]);
    if (sum <= profit) return;
    profit = sum, best = part.fixed;
    for (size_t i = 0; i < order.size(); ++i) best[order[i]] = chosen[i];
  }

  // Such items often repeat.
  static bool has_few_ratios(const std::vector<Item<i64>>& items) {
    constexpr size_t kSample = 8;
    size_t changes = 0;
    for (size_t i = 0; i < kSample; ++i) {
      const Item<i64>& first = items[(items.size() - 1) * i / kSample];
      changes +=
          !may_gain(first.profit, first.weight, items[(items.size() - 1) * (i + 1) / kSample]);
    }
    return items.size() > kFewItems && changes <= 2;
  }

  // Gives the two divisors.
  static Item<i64> in_lowest_terms(std::vector<Item<i64>>& items) {
    Item<i64> unit{0, 0};
    // From the end, where the numbers are least alike.
    for (size_t i = items.size(); i-- > 0 && unit.profit != 1;)
      unit.profit = gcd(items[i].profit, unit.profit);
    for (size_t i = items.size(); i-- > 0 && unit.weight != 1;)
      unit.weight = gcd(items[i].weight, unit.weight);
    if (unit.profit == 1 && unit.weight == 1) return unit;
    for (Item<i64>& item : items) item = {item.profit / unit.profit, item.weight / unit.weight};
    return unit;
  }

  const i64 *const profits_, *const weights_;
  const size_t size_;
  const i64 capacity_;
  const u64 most_bytes_;
  Item<i64> total_{0, 0}, rate_{0, 1};
  Partition around_;
  i128 bound_ = 0;  // times the rate's weight
};

}  // namespace ksa
