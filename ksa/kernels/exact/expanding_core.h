// Pisinger's expanding core (1997): start from the items before the break item, and let ever more
// of its neighbours leave or join. The optimum seldom differs far from there.
#pragma once

#include "bounds/reduction.h"
#include "frontier.h"

namespace ksa {

template <class Value>
class ExpandingCore {
 public:
  ExpandingCore(Knapsack<Value>& knapsack, const Reduction<Value>& reduction, Resources& resources)
      : knapsack_(knapsack),
        reduction_(reduction),
        resources_(resources),
        frontier_(resources, knapsack.prefix),
        core_{knapsack.split, knapsack.split, knapsack.prefix.weight, -knapsack.prefix.profit} {
    for (const Item<Value>& item : knapsack.items) core_.profit_after += item.profit;
  }

  u64 bytes() const { return frontier_.bytes(); }

  void advance(u64 work) {
    grow(work);
    take_stock();
  }

  void grow(u64 work) {
    const u64 end = resources_.work() + work;
    while (!knapsack_.solved() && resources_.work() < end) step();
  }

  // Looks for a better choice, and lowers the bound.
  void take_stock() {
    if (knapsack_.solved()) return;
    pair_with_outside_items();
    const Outlook outlook = outlook_beyond(core_);
    knapsack_.tighten(frontier_.highest([&](const State<Value>& state, Value& bound) {
      const Value room = knapsack_.capacity - state.weight;
      if (room < 0 && core_.first == 0) return;
      bound = std::max(bound, state.profit + most_gain(room, outlook.rate(room)));
    }));
  }

 private:
  // Beyond the core, spare room gains at most the next ratio after it, and excess weight loses at
  // least the next ratio before it.
  struct Outlook {
    Item<Value> before, after;
    const Item<Value>& rate(Value room) const { return room < 0 ? before : after; }
  };

  // The items first ... last - 1. No state can still shed, or gain, more than lies outside.
  struct Core {
    size_t first, last;
    Value weight_before, profit_after;
  };

  Outlook outlook_beyond(const Core& core) const {
    const auto& items = knapsack_.items;
    return {core.first > 0 ? items[core.first - 1] : Item<Value>{1, 0},
            core.last < items.size() ? items[core.last] : Item<Value>{0, 1}};
  }

  // Gives the item that it takes in.
  size_t widen(Core& core, bool upwards) const {
    if (upwards) return core.profit_after -= knapsack_.items[core.last].profit, core.last++;
    return core.weight_before -= knapsack_.items[--core.first].weight, core.first;
  }

  void skip_fixed(Core& core) const {
    while (core.first > 0 && !reduction_.may_be(core.first - 1, false)) widen(core, false);
    while (core.last < knapsack_.items.size() && !reduction_.may_be(core.last, true))
      widen(core, true);
  }

  void step() {
    skip_fixed(core_);
    const bool can_join = core_.last < knapsack_.items.size();
    if (frontier_.size() == 0 || (core_.first == 0 && !can_join)) return knapsack_.tighten(0);

    const bool joins = can_join && (core_.first == 0 || !joined_);
    Core core = core_;
    const size_t index = widen(core, joins);
    skip_fixed(core);
    const Outlook outlook = outlook_beyond(core);
    const Value capacity = knapsack_.capacity, goal = knapsack_.profit + 1;
    frontier_.branch(u32(index), change_of(index), [=](Value weight, Value profit) {
      const Value room = capacity - weight, need = goal - profit;
      return -room <= core.weight_before && need <= core.profit_after &&
             may_gain(need, room, outlook.rate(room));
    });
    core_ = core, joined_ = joins;

    const State<Value>* best = frontier_.best_within(capacity);
    if (best && best->profit >= goal) knapsack_.offer(flags_of(*best));
  }

  // A state and one distant item often fill the knapsack long before the core reaches that item.
  void pair_with_outside_items() {
    const State<Value>* best = nullptr;
    size_t partner = 0;
    Value profit = knapsack_.profit;
    // Outwards from the core, both ways by turns, since nearer items are likelier.
    const size_t size = knapsack_.items.size(),
                 turns = 2 * std::max(core_.first, size - core_.last);
    for (size_t turn = 0; turn < turns && profit < knapsack_.bound; ++turn) {
      const size_t index = turn % 2 ? core_.last + turn / 2 : core_.first - 1 - turn / 2;
      if (index >= size || !reduction_.may_be(index, index >= core_.last)) continue;
      resources_.spend(8);
      const Item<Value> change = change_of(index);
      const State<Value>* state = frontier_.best_within(knapsack_.capacity - change.weight);
      if (state && state->profit + change.profit > profit) {
        best = state, partner = index, profit = state->profit + change.profit;
      }
    }
    if (!best) return;
    Flags flags = flags_of(*best);
    flags[partner] ^= 1;
    knapsack_.offer(std::move(flags));
  }

  Item<Value> change_of(size_t index) const {
    const Item<Value>& item = knapsack_.items[index];
    return index < knapsack_.split ? Item<Value>{-item.profit, -item.weight} : item;
  }

  Flags flags_of(const State<Value>& state) const {
    Flags flags(knapsack_.items.size());
    std::fill_n(flags.begin(), knapsack_.split, 1);
    frontier_.apply(state, flags);
    return flags;
  }

  Knapsack<Value>& knapsack_;
  const Reduction<Value>& reduction_;
  Resources& resources_;
  Frontier<Value> frontier_;
  Core core_;
  bool joined_ = false;
};

}  // namespace ksa
