// A first choice for any model: items by what they gain at the rows' prices, while they fit.
#pragma once

#include <optional>
#include <set>

#include "prices.h"

namespace ksa {

struct Placing {
  i64 knapsack, item, copies;
};

// A choice under construction. No step breaks a rule, or takes a row further from its range.
class Packing {
 public:
  Packing(const SparseModel& model, const std::vector<i64>& gains)
      : model_(model),
        gains_(gains),
        counts_(model.size),
        used_(model.rows()),
        rooms_(model.capacities) {
    for (u32 knapsack = 0; knapsack < rooms_.size(); ++knapsack) {
      by_room_.emplace(rooms_[knapsack], knapsack);
    }
  }

  // What must be taken, whatever that does to the rows. False if it breaks another rule.
  bool start(Watch& watch) {
    for (u32 item = 0; item < model_.size; ++item) {
      watch.check_at(item);
      const i64 lacking = model_.fewest[item] - counts_[item];
      if (lacking > 0 && place(item, lacking) < lacking) return false;
    }
    for (size_t next = 0; next < placings.size(); ++next) {
      watch.check_at(u32(next));
      const u32 item = u32(placings[next].item);
      if (has_a_rival(item)) return false;
      for (const u32 needed : model_.needs[item]) {
        if (!counts_[needed] && (!model_.most[needed] || !place(needed, 1))) return false;
      }
    }
    return true;
  }

  // The copies of this item that would mend all of its rows.
  i64 wanted(u32 item) const {
    i64 copies = 0;
    for (const Term& term : model_.terms[item]) {
      const auto [low, high] = model_.ranges[term.row];
      const i64 lack = term.weight > 0 ? low - used_[term.row] : used_[term.row] - high;
      if (lack > 0) copies = std::max(copies, (lack - 1) / std::abs(term.weight) + 1);
    }
    return copies;
  }

  // Up to these copies, with one of all that they need.
  void add(u32 item, i64 copies, bool must_gain) {
    const size_t first = placings.size();
    const i64 before = gain;
    bool holds = add_alone(item, copies);
    for (size_t next = first; holds && next < placings.size(); ++next) {
      for (const u32 needed : model_.needs[u32(placings[next].item)]) {
        holds = holds && (counts_[needed] || (next - first < kMostNeeded && add_alone(needed, 1)));
      }
    }
    if (!holds || (must_gain && gain <= before)) keep_only(first);
  }

  void keep_only(size_t count) {
    for (; placings.size() > count; placings.pop_back()) {
      apply({placings.back().knapsack, placings.back().item, -placings.back().copies});
    }
  }

  bool is_feasible() const {
    for (u32 row = 0; row < model_.rows(); ++row) {
      if (used_[row] < model_.ranges[row].low || used_[row] > model_.ranges[row].high) return false;
    }
    return by_room_.empty() || by_room_.begin()->first >= 0;
  }

  std::vector<Placing> placings;
  i64 gain = 0;

 private:
  static constexpr size_t kMostNeeded = 256;  // so that long chains cannot make it quadratic

  bool has_a_rival(u32 item) const {
    const auto rivals = model_.rivals[item];
    return std::any_of(rivals.begin(), rivals.end(), [&](u32 rival) { return counts_[rival]; });
  }

  bool add_alone(u32 item, i64 copies) {
    copies = std::min(copies, model_.most[item] - counts_[item]);
    for (const Term& term : model_.terms[item]) {
      const auto [low, high] = model_.ranges[term.row];
      const i64 room = term.weight > 0 ? high - used_[term.row] : used_[term.row] - low;
      if (room < std::abs(term.weight)) return false;
      if (copies > 1) copies = std::min(copies, room / std::abs(term.weight));
    }
    return copies > 0 && !has_a_rival(item) && place(item, copies) > 0;
  }

  // Each into the fullest knapsack that has room. Gives how many found one.
  i64 place(u32 item, i64 copies) {
    i64 left = copies;
    while (left > 0) {
      Placing placing{0, item, left};
      if (!by_room_.empty()) {
        const i64 weight = model_.weights[item];
        const auto found = weight > 0 ? by_room_.lower_bound({weight, 0}) : by_room_.begin();
        if (found == by_room_.end()) break;
        placing = {found->second, item, weight > 0 ? std::min(left, found->first / weight) : left};
      }
      apply(placing), placings.push_back(placing), left -= placing.copies;
    }
    return copies - left;
  }

  void apply(const Placing& placing) {
    const auto [knapsack, item, copies] = placing;
    counts_[item] += copies, gain += gains_[item] * copies;
    for (const Term& term : model_.terms[u32(item)]) used_[term.row] += term.weight * copies;
    if (by_room_.empty()) return;
    auto entry = by_room_.extract({rooms_[knapsack], u32(knapsack)});
    entry.value().first = rooms_[knapsack] -= model_.weights[item] * copies;
    by_room_.insert(std::move(entry));
  }

  const SparseModel& model_;
  const std::vector<i64>& gains_;
  std::vector<i64> counts_, used_, rooms_;
  std::set<std::pair<i64, u32>> by_room_;
};

using Keyed = std::vector<std::pair<float, u32>>;

inline std::vector<u32> items_by_key(Keyed keyed, Watch& watch) {
  u32 comparisons = 0;
  std::sort(keyed.begin(), keyed.end(), [&](const auto& a, const auto& b) {
    if (++comparisons % (1 << 16) == 0) watch.check();
    return a < b;
  });
  std::vector<u32> order(keyed.size());
  std::transform(keyed.begin(), keyed.end(), order.begin(), [](auto& key) { return key.second; });
  return order;
}

// Best first. `caution` makes every limit dearer that the empty choice keeps.
inline std::vector<u32> order_of_merit(const SparseModel& model, const Prices& prices,
                                       double caution, Watch& watch) {
  std::vector<double> values = prices.values;
  for (u32 row = 0; row < model.rows(); ++row) {
    if (model.ranges[row].low <= 0) values[row] += caution * (values[row] + prices.typical[row]);
    if (values[row] == 0) values[row] = prices.typical[row] * 1e-3;  // rules between items bind
  }
  Keyed keyed(model.size);
  for (u32 item = 0; item < model.size; ++item) {
    watch.check_at(item);
    double cost = 0, size = 1e-9;
    for (const Term& term : model.terms[item]) {
      const double part = values[term.row] * double(term.weight);
      cost += part, size += std::fabs(part);
    }
    keyed[item] = {float((cost - double(prices.hopes[item])) / (caution > 0 ? 1 : size)), item};
  }
  return items_by_key(std::move(keyed), watch);
}

struct Packed {
  i64 gain;
  std::vector<Placing> placings;
};

// Demands are met first. If it `invests`, it goes on through losses and keeps its best stretch.
inline std::optional<Packed> pack_in_order(const SparseModel& model, const Prices& prices,
                                           const std::vector<u32>& order, bool invests,
                                           Watch& watch) {
  Packing packing(model, prices.hopes);
  if (!packing.start(watch)) return std::nullopt;
  const auto for_each_item = [&](auto step) {
    for (u32 rank = 0; rank < model.size; ++rank) watch.check_at(rank), step(order[rank]);
  };
  for_each_item([&](u32 item) {
    if (const i64 copies = packing.wanted(item)) packing.add(item, copies, false);
  });
  if (invests) {
    std::pair best(packing.gain, packing.placings.size());
    for_each_item([&](u32 item) {
      if (prices.hopes[item] > 0) packing.add(item, model.most[item], false);
      if (packing.gain > best.first) best = {packing.gain, packing.placings.size()};
    });
    packing.keep_only(best.second);
  }
  for_each_item([&](u32 item) {
    if (prices.hopes[item] > 0) packing.add(item, model.most[item], true);
  });
  if (!packing.is_feasible()) return std::nullopt;
  return Packed{packing.gain, std::move(packing.placings)};
}

// Where demands run into a limit, it tries again with lighter items. A need that pays only once
// many items share it calls for a second choice: those items have much the same reduced gain.
inline std::optional<Packed> pack_greedily(const SparseModel& model, const Prices& prices,
                                           Watch& watch) {
  std::optional<Packed> best;
  for (const double caution : {0.0, 0.02, 0.1, 0.5, 4.0}) {
    best =
        pack_in_order(model, prices, order_of_merit(model, prices, caution, watch), false, watch);
    if (best) break;
  }
  if (model.needs.empty()) return best;
  Keyed keyed(model.size);
  for (u32 item = 0; item < model.size; ++item) keyed[item] = {float(-prices.reduced[item]), item};
  auto other = pack_in_order(model, prices, items_by_key(std::move(keyed), watch), true, watch);
  return other && (!best || other->gain > best->gain) ? std::move(other) : std::move(best);
}

}  // namespace ksa
