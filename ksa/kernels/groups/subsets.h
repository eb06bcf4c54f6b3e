// Each group's undominated subsets within its count or its budget, as the options of a
// multiple-choice knapsack.
#pragma once

#include <algorithm>
#include <vector>

#include "../common/types.h"

namespace ksa {

class Subsets {
  static constexpr i64 kNone = -1;
  static constexpr i64 kMostTally = 1 << 16, kMostGroupWork = 1 << 21;  // they bound the memory

 public:
  struct Member {
    i64 profit, weight;
    i64 mark;  // what it adds to the group's tally; never negative
  };

  struct Limits {
    i64 least, most;  // of the tally
    i64 room;         // for weight; it may bind only where no weight is negative
  };

  explicit Subsets(u64 most_work) : work_left_(i64(most_work)) {}

  // Adds the options among the members first ... last - 1. False if that takes more than the work
  // that is left.
  bool add_group(const Member* members, i64 first, i64 last, Limits limits) {
    i64 reach = 0;
    for (i64 i = first; i < last; ++i) reach += members[i].mark;
    const i64 most = std::min(limits.most, reach);
    const i64 reserve = std::max<i64>(work_left_ - kMostGroupWork, 0);
    if (most > kMostTally || (work_left_ -= std::max<i64>(most, 0)) < reserve) return false;
    std::vector<std::vector<Subset>> by_tally(std::max<i64>(most, 0) + 1);
    if (limits.room >= 0) by_tally[0].push_back({{0, 0}, kNone});
    reach = 0;
    for (i64 i = first; i < last; ++i) {
      const auto [profit, weight, mark] = members[i];
      for (i64 tally = std::min(most, reach += mark); tally >= mark; --tally) {
        work_left_ -= 1 + by_tally[tally].size() + by_tally[tally - mark].size();
        if (work_left_ < reserve) return false;
        extend(by_tally[tally], by_tally[tally - mark], i, {profit, weight}, limits.room);
      }
    }
    for (i64 tally = std::max<i64>(limits.least, 0); tally <= most; ++tally) {
      for (const Subset& subset : by_tally[tally]) {
        sums.insert(sums.end(), {subset.sum.profit, subset.sum.weight});
        ends_.push_back(subset.end);
      }
    }
    starts.push_back(i64(ends_.size()));
    return true;
  }

  std::vector<i64> items_of(const i64* options, size_t count) const {
    std::vector<i64> items;
    for (size_t i = 0; i < count; ++i) {
      for (i64 at = ends_.at(options[i]); at != kNone; at = links_[at].before) {
        items.push_back(links_[at].item);
      }
    }
    return items;
  }

  std::vector<i64> sums;       // each option's profit and weight
  std::vector<i64> starts{0};  // of each group's options

 private:
  struct Subset {
    Item<i64> sum;
    i64 end;
  };

  struct Link {
    i64 item, before;
  };

  // Both lists rise in weight and in profit, and so does the result.
  void extend(std::vector<Subset>& subsets, const std::vector<Subset>& smaller, i64 index,
              Item<i64> item, i64 room) {
    if (smaller.empty()) return;
    merged_.clear();
    auto stay = subsets.cbegin(), move = smaller.cbegin();
    while (stay != subsets.cend() || move != smaller.cend()) {
      Subset next{};
      if (move != smaller.cend())
        next = {{move->sum.profit + item.profit, move->sum.weight + item.weight}, move->end};
      const bool moves =
          stay == subsets.cend() ||
          (move != smaller.cend() &&
           next.sum.weight < stay->sum.weight + (next.sum.profit > stay->sum.profit));
      moves ? void(++move) : void(next = *stay++);
      if (next.sum.weight > room) break;
      if (!merged_.empty() && next.sum.profit <= merged_.back().sum.profit) continue;
      if (moves) links_.push_back({index, next.end}), next.end = i64(links_.size()) - 1;
      merged_.push_back(next);
    }
    subsets.swap(merged_);
  }

  i64 work_left_;
  std::vector<Subset> merged_;
  std::vector<Link> links_;
  std::vector<i64> ends_;  // each option's last link
};

}  // namespace ksa
