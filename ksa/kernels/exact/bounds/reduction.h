// Fixes items: those that must be in, or out, of any choice that beats the best one.
#pragma once

#include "cardinality.h"
#include "dominance.h"

namespace ksa {

// The items left to decide, by falling ratio, and what the fixed ones leave for them.
template <class Value>
struct Remainder {
  std::vector<u32> items;
  Flags fixed;
  Value profit = 0;
  Value capacity;  // negative if nothing can beat the best choice
};

template <class Value>
class Reduction {
 public:
  explicit Reduction(const Knapsack<Value>& knapsack) : knapsack_(knapsack) {}

  Counting counting;  // empty until the search has cost more than it does

  bool may_be(size_t index, bool inside) const {
    const Knapsack<Value>& k = knapsack_;
    const Item<Value>& item = k.items[index];
    if (inside && !is_out_.empty() && is_out_[index]) return false;
    if (inside != (index < k.split)) {  // Dembo and Hammer's test
      const Value sign = inside ? 1 : -1;
      const Value need = k.profit + 1 - k.prefix.profit - sign * item.profit;
      const Value room = k.capacity - k.prefix.weight - sign * item.weight;
      if (!may_gain(need, room, k.items[k.split])) return false;
    }
    for (const Multipliers& one : counting.cases) {
      const double reduced = one.reduced(item, counting.marks[index]);
      const double loss = std::max(0.0, inside ? -reduced : reduced);
      if (one.bound - loss + 2 * one.error >= double(k.profit + 1)) return true;
    }
    return counting.cases.empty();
  }

  // From here on, only the choices that keep to dominance count. One of them is an optimum.
  void use_dominance() {
    std::vector<u32> open;
    for (size_t item = 0; item < knapsack_.items.size(); ++item) {
      if (may_be(item, true)) open.push_back(u32(item));
    }
    is_out_ = crowded_out(knapsack_, std::move(open));
  }

  bool uses_dominance() const { return !is_out_.empty(); }

  Remainder<Value> remainder() const {
    const auto& items = knapsack_.items;
    Remainder<Value> rest{{}, Flags(items.size()), 0, knapsack_.capacity};
    for (size_t item = 0; item < items.size(); ++item) {
      if (may_be(item, false)) continue;
      rest.fixed[item] = 1;
      rest.profit += items[item].profit;
      rest.capacity -= items[item].weight;
    }
    Value divisor = 0;
    for (size_t item = 0; item < items.size(); ++item) {
      if (rest.fixed[item] || items[item].weight > rest.capacity || !may_be(item, true)) continue;
      rest.items.push_back(u32(item));
      if (divisor != 1) divisor = gcd(items[item].weight, divisor);
    }
    if (divisor > 1) rest.capacity -= rest.capacity % divisor;
    return rest;
  }

 private:
  const Knapsack<Value>& knapsack_;
  Flags is_out_;
};

}  // namespace ksa
