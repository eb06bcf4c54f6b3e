// The undominated ways to take a few items of each group, as a multiple-choice knapsack's options.
#pragma once

#include <algorithm>
#include <vector>

#include "../common/types.h"

namespace ksa {

class Subsets {
  static constexpr i64 kNone = -1;

 public:
  explicit Subsets(u64 most_work) : work_left_(i64(most_work)) {}

  // Adds the options with `fewest` to `most` of the items first ... last - 1. False if that takes
  // more than the work that is left.
  bool add_group(const Item<i64>* items, i64 first, i64 last, i64 fewest, i64 most) {
    std::vector<std::vector<Subset>> by_count(std::clamp<i64>(most, 0, last - first) + 1);
    by_count[0].push_back({{0, 0}, kNone});
    for (i64 item = first; item < last; ++item) {
      for (size_t count = std::min<size_t>(by_count.size() - 1, item - first + 1); count > 0;
           --count) {
        work_left_ -= by_count[count].size() + by_count[count - 1].size();
        if (work_left_ < 0) return false;
        extend(by_count[count], by_count[count - 1], item, items[item]);
      }
    }
    for (i64 count = std::max<i64>(fewest, 0); count <= std::min(most, last - first); ++count) {
      for (const Subset& subset : by_count[count]) {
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
              Item<i64> item) {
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
