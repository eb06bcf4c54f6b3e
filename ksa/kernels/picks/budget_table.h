// Bounds for picking a few more items: exact for their number and for one row, the budget, and
// Lagrangian for the other rows.
#pragma once

#include <memory>
#include <numeric>

#include "lagrangian.h"
#include "rooms.h"

namespace ksa {

class BudgetTable {
 public:
  static constexpr u64 kMostCells = 1 << 22, kMostLevels = 600;

  struct Entry {
    i64 value;   // its reduced profit, but for the budget's price
    i64 weight;  // in the budget, above the lightest item's
    u32 level;   // that weight in units, rounded down
  };

  std::vector<Entry> entries;
  i64 rents;  // of the other rows

  BudgetTable(const Matrix& matrix, const Lagrangian& priced, const std::vector<u32>& items,
              u32 fewest, u32 most, Watch& watch)
      : rents(priced.rents), counts_(most + 1) {
    const int row = budget_row(matrix, priced, items);
    const auto weight_of = [&](u32 item) { return row < 0 ? 0 : matrix.weights_of(item)[row]; };
    const i64 price = row < 0 ? 0 : priced.prices[row];
    capacity_ = row < 0 ? 0 : matrix.capacities[row];
    rents -= price * capacity_;
    i64 heaviest = 0, divisor = 0;
    lightest_ = items.empty() ? 0 : kFar;
    for (const u32 item : items) lightest_ = std::min(lightest_, weight_of(item));
    for (const u32 item : items) {
      const i64 weight = weight_of(item) - lightest_;
      entries.push_back({priced.reduced[item] + price * weight_of(item), weight, 0});
      heaviest = std::max(heaviest, weight), divisor = std::gcd(divisor, weight);
    }
    const i128 widest = std::max(room_for(fewest), room_for(most));
    const i64 span = i64(std::clamp<i128>(widest, 0, i128(heaviest) * most));
    const u64 cells = (items.size() + 1) * counts_;
    const i64 levels = i64(std::clamp<u64>(kMostCells / cells, 2, kMostLevels));
    divisor = std::max<i64>(divisor, 1);
    unit_ = divisor * (span / divisor / levels + 1);
    levels_ = u32(span / unit_) + 1;
    for (Entry& entry : entries) entry.level = u32(std::min<i64>(entry.weight / unit_, levels_));
    fill(watch);
  }

  // For the entries' weights, in a choice of so many.
  i64 room_for(u32 count) const {
    return i64(std::clamp<i128>(capacity_ - i128(count) * lightest_, -1, kFar));
  }

  u32 level_of(i64 room) const { return u32(std::min<i64>(room / unit_, levels_ - 1)); }

  // The most value in exactly so many entries from this one on. Far below 0 if there are none.
  KSA_INLINE i64 best(u32 first, u32 count, u32 level) const {
    return cells_[(size_t(first) * counts_ + count) * levels_ + level];
  }

 private:
  // The row whose price weighs most, among those that are more than a count.
  static int budget_row(const Matrix& matrix, const Lagrangian& priced,
                        const std::vector<u32>& items) {
    int best = -1;
    double most = 0;
    for (u32 row = 0; row < matrix.rows; ++row) {
      i64 low = kFar, high = -kFar;
      for (const u32 item : items) {
        const i64 weight = matrix.weights_of(item)[row];
        low = std::min(low, weight), high = std::max(high, weight);
      }
      const double weight = double(priced.prices[row]) * double(high - low);
      if (high - low > 1 && weight > most) best = int(row), most = weight;
    }
    return best;
  }

  KSA_CLONED static void add(i64* __restrict to, const i64* __restrict without,
                             const i64* __restrict fewer, Entry entry, u32 levels) {
    for (u32 level = 0; level < entry.level; ++level) to[level] = without[level];
    for (u32 level = entry.level; level < levels; ++level) {
      to[level] = std::max(without[level], fewer[level - entry.level] + entry.value);
    }
  }

  void fill(Watch& watch) {
    const size_t layer = size_t(counts_) * levels_;
    cells_.reset(new i64[(entries.size() + 1) * layer]);
    i64* own = &cells_[entries.size() * layer];
    std::fill(std::fill_n(own, levels_, 0), own + layer, -kFar);
    for (size_t at = entries.size(); at-- > 0;) {
      watch.check();
      own -= layer;
      std::fill_n(own, levels_, 0);
      for (size_t start = levels_; start < layer; start += levels_) {
        add(own + start, own + layer + start, own + layer + start - levels_, entries[at], levels_);
      }
    }
  }

  u32 counts_, levels_;
  i64 capacity_, lightest_, unit_;
  std::unique_ptr<i64[]> cells_;
};

}  // namespace ksa
