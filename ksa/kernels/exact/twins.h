// Many identical items as a few bundles, so that a search need not try them one by one.
#pragma once

#include <numeric>
#include <tuple>

#include "knapsack.h"

namespace ksa {

// For items by falling ratio, each of which fits alone. The bundles keep that order.
class Twins {
 public:
  // Bundles blur the bounds that count items, so they must be far fewer.
  static constexpr size_t kLeastSaving = 4;

  Twins(const std::vector<Item<i64>>& items, i64 capacity)
      : order_(items.size()), slack_(capacity) {
    const auto numbers = [&](u32 item) { return std::tie(items[item].weight, items[item].profit); };
    std::iota(order_.begin(), order_.end(), 0);
    std::stable_sort(order_.begin(), order_.end(),
                     [&](u32 a, u32 b) { return numbers(a) < numbers(b); });
    std::vector<Run> kinds;
    for (u32 place = 0; place < order_.size(); ++place) {
      if (!place || numbers(order_[place]) != numbers(order_[place - 1])) {
        kinds.push_back({place, 0});
      }
      ++kinds.back().count;
    }
    std::sort(kinds.begin(), kinds.end(),
              [&](const Run& a, const Run& b) { return order_[a.first] < order_[b.first]; });
    for (const Run& kind : kinds) {
      const Item<i64>& item = items[order_[kind.first]];
      i64 left = std::min<i64>(kind.count, capacity / item.weight);
      for (i64 copies = 1; left > 0; left -= copies, copies = std::min(2 * copies, left)) {
        bundles.push_back({item.profit * copies, item.weight * copies});
        slack_ -= bundles.back().weight;
        contents_.push_back({kind.first, u32(copies)});
      }
    }
  }

  bool saves_much() const { return kLeastSaving * bundles.size() <= order_.size(); }
  bool all_fit() const { return slack_ >= 0; }

  // Of each kind, the earliest items.
  Flags items_of(const u8* chosen) const {
    Flags flags(order_.size());
    for (size_t bundle = 0, place = 0; bundle < bundles.size(); ++bundle) {
      const Run& content = contents_[bundle];
      place = bundle && content.first == contents_[bundle - 1].first ? place : content.first;
      for (u32 copy = 0; chosen[bundle] && copy < content.count; ++copy) flags[order_[place++]] = 1;
    }
    return flags;
  }

  std::vector<Item<i64>> bundles;

 private:
  struct Run {
    u32 first, count;  // in order_
  };

  std::vector<u32> order_;     // with twins side by side
  std::vector<Run> contents_;  // of each bundle: where its kind starts, and its copies
  i64 slack_;                  // with all bundles taken
};

}  // namespace ksa
