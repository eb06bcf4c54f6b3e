// Fills one bin after another, and repeats each load as often as the pieces allow.
//
// Without effort this is first fit decreasing. With it, each load leaves the least room that so
// many steps can find, after Gupta and Ho (1999).
#pragma once

#include <numeric>

#include "problem.h"

namespace ksa::bins {

class Filler {
 public:
  Filler(const Problem& problem, u64 effort, Watch& watch)
      : problem_(problem),
        effort_(problem.rules->is_monotone() ? effort : effort + kEffortForRules),
        watch_(watch),
        left_(problem.demands),
        stock_(problem.stock),
        next_(problem.types + 1),
        thriftiest_(problem.kinds),
        rules_(*problem.rules) {
    std::iota(next_.begin(), next_.end(), 0);
    for (u32 type = 0; type < problem.types; ++type) next_[type] += left_[type] == 0;
    const auto price = [&](u32 kind) {
      return double(problem.costs[kind]) / double(problem.capacity_of(kind)[0] + 1);
    };
    std::iota(thriftiest_.begin(), thriftiest_.end(), 0);
    std::stable_sort(thriftiest_.begin(), thriftiest_.end(),
                     [&](u32 a, u32 b) { return price(a) < price(b); });
  }

  // It leaves out the pieces for which it finds no bin.
  Plan plan() {
    Plan plan;
    for (u32 first = 0, last = problem_.types; (first = remaining(first)) < problem_.types;) {
      while (!left_[last - 1]) --last;
      smallest_ = problem_.size_of(last - 1)[0];
      Load best{0, 0, {}};
      std::pair<double, double> best_merit;
      u32 tried = 0;
      for (const u32 kind : thriftiest_) {
        const i64 used = stock_[kind] ? fill(kind, first) : -1;
        if (used >= 0 && ++tried > kMostKinds) break;
        const std::pair merit{double(problem_.costs[kind]) / (double(used) + 1e-9),
                              double(problem_.capacity_of(kind)[0] - used)};
        if (used < 0 || (best.times && merit >= best_merit)) continue;
        best = {kind, stock_[kind], fullest_}, best_merit = merit;
      }
      if (best.times) {
        repeat(best), plan.push_back(std::move(best));
      } else {
        next_[first] = first + 1;
      }
    }
    return plan;
  }

  // Fills each bin that there is with the pieces that still fit, taking the types in this order.
  Plan plan_in_order(std::vector<i64> order) {
    Plan plan;
    for (u32 kind = 0; kind < problem_.kinds; ++kind) {
      while (stock_[kind]) {
        room_.assign(problem_.capacity_of(kind), problem_.capacity_of(kind + 1));
        for (const i64 type : order) add(u32(type));
        if (steps_.empty()) break;
        for (const auto [type, copies] : steps_) change(type, -copies);
        Load load{kind, stock_[kind], std::exchange(steps_, {})};
        put_in_order(load.pieces), repeat(load), plan.push_back(std::move(load));
        const auto is_used_up = [&](i64 type) { return left_[type] == 0; };
        order.erase(std::remove_if(order.begin(), order.end(), is_used_up), order.end());
      }
    }
    return plan;
  }

  u64 work = 0;

 private:
  static constexpr u64 kEffortForRules = 2000;
  static constexpr u32 kMostKinds = 16;   // that are filled on trial for one bin
  static constexpr u32 kPatience = 1000;  // types that do not fit, after which it takes strides

  u32 remaining(u32 type) {
    while (next_[type] != type) type = next_[type] = next_[next_[type]];
    return type;
  }

  void repeat(Load& load) {
    for (const auto [type, copies] : load.pieces) {
      load.times = std::min(load.times, left_[type] / copies);
    }
    stock_[load.kind] -= load.times;
    for (const auto [type, copies] : load.pieces) {
      if (!(left_[type] -= load.times * copies)) next_[type] = type + 1;
    }
  }

  void change(u32 type, i64 copies) {
    problem_.take(type, copies, room_.data()), rules_.add(type, copies);
  }

  bool add(u32 type) {
    watch_.check_at(u32(++work));
    const i64 copies = rules_.allowed(type, problem_.fitting(type, room_.data(), left_[type]));
    if (copies) steps_.push_back({type, copies}), change(type, copies);
    return copies;
  }

  bool add_the_largest_from(u32 from) {
    const u32 end = problem_.types, patience = end > 20 * kPatience ? 16 : kPatience;
    u32 type = remaining(problem_.first_within(room_[0], from));
    for (u32 misses = 0, stride = 1; type < end; type = remaining(std::min(type + stride, end))) {
      if (add(type)) return true;
      if (++misses > patience) stride += stride / 4 + 1;
    }
    return false;
  }

  // Leaves the fullest load with this type in `fullest_`, and gives its size, or -1 for none.
  i64 fill(u32 kind, u32 first) {
    const i64* const capacity = problem_.capacity_of(kind);
    room_.assign(capacity, capacity + problem_.dimensions);
    if (!add(first)) return -1;
    i64 least_room = kEndless;
    for (u32 from = first + 1, tries = 0;;) {
      bool is_last = false;
      if (add_the_largest_from(from)) {
        from = steps_.back().type + 1, tries += tries != 0;
        if (problem_.is_plain()) continue;
      } else {
        is_last = true;
      }
      if (rules_.holds() && room_[0] < least_room) least_room = room_[0], fullest_ = steps_;
      if (!is_last) continue;
      const bool is_alone = steps_.size() == 1 && steps_[0].copies == 1;
      if (is_alone || least_room == 0 || ++tries > effort_) break;
      const u32 type = steps_.back().type;
      change(type, -1), from = type + 1;
      if (!--steps_.back().copies) steps_.pop_back();
      // A smaller piece in its place gains only if another can follow.
      if (problem_.is_plain()) from = problem_.first_within(room_[0] - smallest_, from);
    }
    for (; !steps_.empty(); steps_.pop_back()) change(steps_.back().type, -steps_.back().copies);
    return least_room == kEndless ? -1 : capacity[0] - least_room;
  }

  const Problem& problem_;
  const u64 effort_;
  Watch& watch_;
  std::vector<i64> left_, stock_, room_;
  std::vector<u32> next_;        // leads past the types that are used up
  std::vector<u32> thriftiest_;  // the kinds, by their cost for each unit of room
  RuleState rules_;
  std::vector<Piece> steps_, fullest_;
  i64 smallest_ = 0;
};

}  // namespace ksa::bins
