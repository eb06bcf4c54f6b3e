// A local search for an even split. It evens out two groups at a time, and mends broken rules
// first.
#pragma once

#include <numeric>
#include <optional>
#include <queue>
#include <tuple>

#include "exchange.h"

namespace ksa::bins {

class Balancer {
 public:
  // The stock of the problem's one kind is the number of groups, and there are as many pieces.
  Balancer(const Problem& problem, Goal goal, std::function<void()> poll)
      : problem_(problem), goal_(goal), watch_(std::move(poll)), exchange_(problem_) {
    deal_out();
    for (Group& group : groups_) faults_.push_back(exchange_.fault_of(group));
    order_.resize(groups_.size()), std::iota(order_.begin(), order_.end(), 0);
  }

  // Gives the best split that it sees, if that is below the cutoff. It stops at the bound.
  std::optional<Plan> advance(u64 more_work, i64 cutoff, i64 bound) {
    std::optional<Plan> best;
    for (const u64 end = exchange_.work + more_work;; sweep()) {
      if (const i64 value = value_now(); value < cutoff) cutoff = value, best = plan_of(groups_);
      if (cutoff <= bound || exchange_.work >= end || groups_.size() < 2) return best;
    }
  }

  u64 work() const { return exchange_.work; }

 private:
  // The largest first, each to the group that has least (Graham, 1969). Many copies go round.
  void deal_out() {
    const i64 count = problem_.stock[0];
    groups_.assign(count, Group(problem_, {0, 1, {}}));
    using Key = std::tuple<i64, i64, u32>;
    std::priority_queue<Key, std::vector<Key>, std::greater<>> least;
    for (u32 at = 0; at < count; ++at) least.emplace(0, 0, at);
    u32 steps = 0;
    for (u32 type = 0; type < problem_.types; ++type) {
      for (i64 left = problem_.demands[type]; left; watch_.check_at(++steps)) {
        const u32 at = std::get<2>(least.top());
        const i64 copies = std::max<i64>(left / (2 * count), 1);
        Group& group = groups_[at];
        if (group.pieces.empty() || group.pieces.back().type != type)
          group.pieces.push_back({type, 0});
        group.pieces.back().copies += copies, group.count += copies, left -= copies;
        problem_.take(type, -copies, group.sums.data());
        least.pop(), least.emplace(group.sums[0], group.count, at);
      }
    }
  }

  i64 value_now() {
    i64 smallest = kEndless, largest = 0;
    for (size_t at = 0; at < groups_.size(); ++at, ++exchange_.work) {
      if (faults_[at]) return kEndless;
      smallest = std::min(smallest, groups_[at].sums[0]);
      largest = std::max(largest, groups_[at].sums[0]);
    }
    return value_of(goal_, smallest, largest);
  }

  bool even_out(u32 first, u32 second) {
    Group &a = groups_[first], &b = groups_[second];
    watch_.check();
    if (problem_.is_plain() && a.count + b.count > 5) {
      return exchange_.most_evenly(a, b, 12 + 2 * std::min<u32>(idle_sweeps_, 7));
    }
    const bool has_gained = exchange_.among_all_ways(a, b, [&](i64 fault) {
      return std::pair(a.count && b.count ? fault : kEndless, std::abs(a.sums[0] - b.sums[0]));
    });
    note_faults(first, second);
    return has_gained;
  }

  void note_faults(u32 first, u32 second) {
    if (problem_.is_plain()) return;
    for (const u32 at : {first, second}) faults_[at] = exchange_.fault_of(groups_[at]);
  }

  // The worst group meets some others, and then each group meets one.
  void sweep() {
    constexpr u32 kPatience = 10, kMostPartners = 64;
    Random& random = exchange_.random;
    const size_t count = groups_.size();
    random.to_the_end(order_, count), exchange_.work += 20 * count;
    const bool raises = goal_ == Goal::kSmallest || (goal_ == Goal::kSpread && random.below(2));
    const auto is_worse = [&](u32 a, u32 b) {
      const i64 sign = raises ? -1 : 1;
      return std::pair(faults_[a], sign * groups_[a].sums[0]) >
             std::pair(faults_[b], sign * groups_[b].sums[0]);
    };
    std::iter_swap(order_.begin(), std::min_element(order_.begin(), order_.end(), is_worse));
    bool has_gained = false;
    for (size_t at = 1; at < std::min<size_t>(count, kMostPartners) && !has_gained; ++at) {
      has_gained = even_out(order_[0], order_[at]);
    }
    const u32 worst = order_[0];
    if (random.below(2)) std::stable_sort(order_.begin(), order_.end(), is_worse);
    for (size_t at = 0; at < count / 2; ++at)
      has_gained |= even_out(order_[at], order_[count - 1 - at]);
    idle_sweeps_ = has_gained ? 0 : idle_sweeps_ + 1;
    if (idle_sweeps_ < kPatience) return;
    for (u32 first = worst, kicks = 1 + random.below(3); kicks; --kicks) {
      const u32 second = u32((first + 1 + random.below(count - 1)) % count);
      exchange_.at_random(groups_[first], groups_[second]), note_faults(first, second);
      first = second;
    }
    idle_sweeps_ = kPatience / 2;
  }

  const Problem problem_;
  const Goal goal_;
  Watch watch_;
  Exchange exchange_;
  std::vector<Group> groups_;
  std::vector<i64> faults_;
  std::vector<u32> order_;
  u32 idle_sweeps_ = 0;
};

}  // namespace ksa::bins
