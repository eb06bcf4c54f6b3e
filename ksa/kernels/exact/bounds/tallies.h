// Ways to count the items of a choice. A count is whole, and the linear relaxation's seldom is.
#pragma once

#include <numeric>
#include <optional>

#include "../knapsack.h"

namespace ksa {

struct Tally {
  std::vector<u32> marks;  // what each item counts
  u64 count = 0;           // the relaxation's, rounded down
  bool may_exceed;         // whether a choice that fits can count more
};

// Counts the items of at least this weight.
template <class Value>
Tally tally_from(const Knapsack<Value>& knapsack, Value least_weight) {
  const size_t size = knapsack.items.size();
  Tally tally{std::vector<u32>(size), 0, false};
  std::vector<Value> weights(size);
  size_t counted = 0;
  for (size_t i = 0; i < size; ++i) {
    if (i == knapsack.split) tally.count = counted;
    weights[counted] = knapsack.items[i].weight;
    counted += tally.marks[i] = weights[counted] >= least_weight;
  }
  const auto heaviest = weights.begin() + tally.count;
  std::nth_element(weights.begin(), heaviest, weights.begin() + counted);
  tally.may_exceed = std::accumulate(weights.begin(), heaviest + 1, Value{0}) <= knapsack.capacity;
  return tally;
}

template <class Value>
Tally tally_of_all(const Knapsack<Value>& knapsack) {
  return tally_from<Value>(knapsack, 0);
}

// Counts the items that could alone make way for the break item. Where light items are the best,
// the relaxation meets a count of all items by giving up slivers, and learns nothing from it.
template <class Value>
Tally tally_of_heavy(const Knapsack<Value>& knapsack) {
  const Value slack = knapsack.capacity - knapsack.prefix.weight;
  return tally_from(knapsack, knapsack.items[knapsack.split].weight - slack);
}

// Where each profit is a whole rate times the weight, plus some steps of one bonus: counts the
// steps. The rate and the bonus are the Hermite normal form of the lattice that the items span.
template <class Value>
std::optional<Tally> tally_of_bonuses(const Knapsack<Value>& knapsack) {
  constexpr i128 kMostSteps = 1 << 16;
  Item<i128> base{0, 0};
  i128 bonus = 0;
  for (const Item<Value>& item : knapsack.items) {
    Item<i128> other{item.profit, item.weight};
    while (other.weight != 0) {
      const i128 times = base.weight / other.weight;
      i128 taken, left;
      if (__builtin_mul_overflow(times, other.profit, &taken) ||
          __builtin_sub_overflow(base.profit, taken, &left)) {
        return std::nullopt;
      }
      base = std::exchange(other, {left, base.weight % other.weight});
    }
    if ((bonus = gcd(other.profit < 0 ? -other.profit : other.profit, bonus)) == 1)
      return std::nullopt;
    if (bonus != 0) base.profit %= bonus;
  }
  if (bonus == 0 || base.weight != 1) return std::nullopt;

  const i128 rate = base.profit < 0 ? base.profit + bonus : base.profit;
  Tally tally{{}, 0, false};
  for (const Item<Value>& item : knapsack.items) {
    if (rate > item.profit / item.weight) return std::nullopt;
    const i128 steps = (item.profit - rate * item.weight) / bonus;
    if (steps > kMostSteps) return std::nullopt;
    tally.marks.push_back(u32(steps));
  }
  // Steps a unit of weight fall as the ratios do, so the relaxation also has the most steps.
  const size_t split = knapsack.split;
  i128 share;
  if (__builtin_mul_overflow(i128(knapsack.capacity - knapsack.prefix.weight),
                             i128(tally.marks[split]), &share)) {
    return std::nullopt;
  }
  tally.count = std::accumulate(&tally.marks[0], &tally.marks[split],
                                u64(share / knapsack.items[split].weight));
  return tally;
}

}  // namespace ksa
