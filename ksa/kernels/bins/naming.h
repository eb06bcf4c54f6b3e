// Turns a plan of types into one of the items that share them.
#pragma once

#include <tuple>

#include "problem.h"

namespace ksa::bins {

inline bool operator<(const Piece& a, const Piece& b) {
  return std::tie(a.type, b.copies) < std::tie(b.type, a.copies);
}

// Orders the loads by kind and by their largest pieces, and lists equal ones once.
inline Plan in_order(Plan plan) {
  const auto is_before = [](const Load& a, const Load& b) {
    return std::tie(a.kind, a.pieces) < std::tie(b.kind, b.pieces);
  };
  for (Load& load : plan) put_in_order(load.pieces);
  if (!std::is_sorted(plan.begin(), plan.end(), is_before)) {
    std::sort(plan.begin(), plan.end(), is_before);
  }
  Plan joined;
  for (Load& load : plan) {
    if (!joined.empty() && !is_before(joined.back(), load)) {
      joined.back().times += load.times;
    } else if (!load.pieces.empty() && load.times) {
      joined.push_back(std::move(load));
    }
  }
  return joined;
}

// The items of a type begin at its place in `next`. They are used up one after another, so that a
// load splits only where an item runs out.
inline Plan named(const Plan& plan, std::vector<i64> next, const i64* items,
                  std::vector<i64> left) {
  Plan result;
  for (const Load& load : plan) {
    for (i64 times_left = load.times; times_left; times_left -= result.back().times) {
      Load& own = result.emplace_back(Load{load.kind, times_left, {}});
      for (const auto [type, copies] : load.pieces) {
        own.times = std::min(own.times, std::max<i64>(left.at(next[type]) / copies, 1));
      }
      for (auto [type, copies] : load.pieces) {
        while (copies) {
          const i64 at = next[type], taken = std::min(copies, left.at(at));
          own.pieces.push_back({u32(items[at]), taken}), copies -= taken;
          next[type] += !(left[at] -= taken * own.times);
        }
      }
    }
  }
  return result;
}

}  // namespace ksa::bins
