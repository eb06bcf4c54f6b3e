// The least that flipping some of the cheapest items can lose, by the room that is left in one row.
#pragma once

#include <algorithm>
#include <vector>

#include "../runtime/cloned.h"
#include "rooms.h"

namespace ksa {

// A level stands for all rooms that round down to it. Beyond the table, the loss counts as 0.
class FlipTable {
 public:
  static constexpr i64 kLevels = 4096, kMostFlips = 400, kReach = 8;
  static constexpr u64 kMostBytes = sizeof(i64) * kLevels * (kMostFlips + 1);

  // Room that is left over loses `price` a unit, which is not negative.
  FlipTable(i64 heaviest, i64 price) {
    while (heaviest >> shift_ >= kLevels / 2 / kReach) ++shift_;
    std::vector<i64>& losses = rows_.emplace_back(kLevels, kFar);
    for (i64 level = 0; level < kLevels / 2; ++level) {
      losses[kLevels / 2 + level] = i64(std::min<i128>(i128(price) * level << shift_, kFar));
    }
  }

  // The next cheapest flip. It gives the work that this was.
  u64 add(i64 loss, i64 weight) {
    if (rows_.size() > kMostFlips) return 0;
    const i64* const before = rows_.back().data();
    i64* const after = rows_.emplace_back(before, before + kLevels).data();
    const i64 levels = weight >> shift_;
    flip(before, after, loss, levels);
    if (weight != levels * (i64{1} << shift_)) flip(before, after, loss, levels + 1);
    return kLevels / 2;
  }

  KSA_INLINE i64 least_loss(size_t flips, i64 room) const {
    const u64 level = (room >> shift_) + kLevels / 2;
    return flips < rows_.size() && level < kLevels ? rows_[flips][level] : 0;
  }

 private:
  KSA_CLONED static void flip(const i64* __restrict before, i64* __restrict after, i64 loss,
                              i64 levels) {
    const i64 first = std::max<i64>(levels, 0), last = kLevels + std::min<i64>(levels, 0);
    for (i64 at = 0; at < first; ++at) after[at] = std::min(after[at], loss);
    for (i64 at = first; at < last; ++at)
      after[at] = std::min(after[at], before[at - levels] + loss);
    for (i64 at = last; at < kLevels; ++at) after[at] = std::min(after[at], loss);
  }

  std::vector<std::vector<i64>> rows_;
  int shift_ = 0;
};

}  // namespace ksa
