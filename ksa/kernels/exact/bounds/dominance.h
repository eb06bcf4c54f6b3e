// An item dominates another if it is no heavier and no less profitable. Some optimum takes an item
// only with all that dominate it, so the item may stay out if it does not fit together with them.
#pragma once

#include <numeric>

#include "../knapsack.h"

namespace ksa {

// Flags those of the `open` items that may stay out. Of identical items, the first dominates.
template <class Value>
Flags crowded_out(const Knapsack<Value>& knapsack, std::vector<u32> open) {
  const auto& items = knapsack.items;
  std::stable_sort(open.begin(), open.end(),
                   [&](u32 a, u32 b) { return items[a].profit > items[b].profit; });
  std::vector<u32> places(open.size());  // in that order, by rising weight
  std::iota(places.begin(), places.end(), 0);
  std::stable_sort(places.begin(), places.end(),
                   [&](u32 a, u32 b) { return items[open[a]].weight < items[open[b]].weight; });

  Flags is_out(items.size());
  std::vector<Value> sums(open.size() + 1);  // a Fenwick tree of the weights so far, by place
  for (const u32 place : places) {
    const Value weight = items[open[place]].weight;
    Value needed = weight;
    for (size_t node = place; node > 0; node &= node - 1) needed += sums[node];
    is_out[open[place]] = needed > knapsack.capacity;
    for (size_t node = place + 1; node < sums.size(); node += node & -node) sums[node] += weight;
  }
  return is_out;
}

}  // namespace ksa
