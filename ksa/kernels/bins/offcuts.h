// Moves pieces between the bins of a plan, so that more of what is left is long enough to keep.
#pragma once

#include <tuple>

#include "exchange.h"

namespace ksa::bins {

struct Offcuts {
  u32 dimension;
  std::vector<i64> lengths;  // of each kind: its offcut is that less its pieces' sizes
  i64 least;                 // that is worth keeping

  Plan gathered(const Problem& problem, const Plan& plan, u64 most_work, Watch& watch) const {
    std::vector<Group> groups;
    for (const Load& load : plan) groups.emplace_back(problem, load);
    if (groups.empty()) return plan;
    Exchange exchange(problem);
    std::vector<Group> best = groups;
    for (u64 idle = 0, kicks = 0; exchange.work < most_work;) {
      watch.check();
      const u32 first = exchange.random.below(groups.size());
      const u32 second = exchange.random.below(groups.size());
      const bool is_kicked = ++idle > 10 * groups.size() * groups.size();
      if (is_kicked) {
        if (kept(groups) > kept(best)) best = groups, kicks = 0;
        if (++kicks > kMostKicks) break;
      }
      if (trade(groups, first, second, is_kicked, exchange) || is_kicked) idle = 0;
    }
    return plan_of(kept(groups) > kept(best) ? groups : best);
  }

 private:
  static constexpr u64 kMostKicks = 200;

  // A bin that is no longer needed stays whole.
  i64 left_of(const Group& group) const {
    return std::max<i64>(lengths[group.kind] - group.sums[dimension], 0);
  }

  i64 kept(const Group& group) const { return left_of(group) >= least ? left_of(group) : 0; }

  // Of equal lengths, one long offcut is better than two.
  std::pair<i128, double> kept(const std::vector<Group>& groups) const {
    std::pair<i128, double> sums{0, 0};
    for (const Group& group : groups) {
      sums.first += i128(group.times) * kept(group);
      sums.second += double(group.times) * double(kept(group)) * double(kept(group));
    }
    return sums;
  }

  // It changes as many bins with these two loads as it can pair up. A kick takes any way that fits.
  bool trade(std::vector<Group>& groups, u32 first, u32 second, bool is_kicked,
             Exchange& exchange) const {
    Group a = groups[first], b = groups[second];
    a.times = b.times = first == second ? a.times / 2 : std::min(a.times, b.times);
    exchange.work += 50 + a.pieces.size() + b.pieces.size();
    if (!a.times) return false;
    const bool has_gained = exchange.among_all_ways(a, b, [&](i64 fault) {
      const i64 apart = std::abs(left_of(a) - left_of(b));
      return is_kicked ? std::tuple(fault, 0LL, 0LL)
                       : std::tuple(fault, -kept(a) - kept(b), -apart);
    });
    if (!has_gained && !is_kicked) return false;
    groups[first].times -= a.times, groups[second].times -= a.times;
    groups.push_back(std::move(a)), groups.push_back(std::move(b));
    const auto is_gone = [](const Group& group) { return group.times == 0; };
    groups.erase(std::remove_if(groups.begin(), groups.end(), is_gone), groups.end());
    exchange.work += groups.size();
    return has_gained;
  }
};

}  // namespace ksa::bins
