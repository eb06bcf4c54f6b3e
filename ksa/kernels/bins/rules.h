// The rules for each bin that are no plain limit on a size, as sparse rows.
#pragma once

#include <algorithm>
#include <vector>

#include "../common/types.h"

namespace ksa::bins {

// No sum of a row's amounts overflows.
struct RuleTable {
  struct Row {
    i64 least, most;
    i64 unit;        // a usual amount, by which faults in different rows compare
    i64 only_rises;  // since no amount is negative
  };

  // An entry with a tag counts 1, once for all the pieces that have the tag. A type's entries come
  // by row, and only those with different tags share one. No amount is 0.
  struct Entry {
    i64 row, amount, tag;
  };

  std::vector<Row> rows;
  std::vector<Entry> entries;
  std::vector<i64> starts;  // of each type's entries
  size_t tags = 0;

  // Whether a part of an allowed load is allowed too.
  bool is_monotone() const {
    return std::all_of(rows.begin(), rows.end(),
                       [](const Row& row) { return row.only_rises && row.least <= 0; });
  }
};

// Follows how one load stands with the rules.
class RuleState {
 public:
  explicit RuleState(const RuleTable& table)
      : table_(table), sums_(table.rows.size()), holders_(table.tags) {
    for (const RuleTable::Row& row : table.rows) note(row, 0, 1);
  }

  bool holds() const { return fault_ == 0; }
  i64 fault() const { return fault_; }

  // `copies` may be negative.
  KSA_INLINE void add(u32 type, i64 copies) {
    if (!sums_.empty()) add_entries(type, copies);
  }

  // The most copies, up to `most`, that leave the load such that more pieces might mend it.
  KSA_INLINE i64 allowed(u32 type, i64 most) const {
    if (sums_.empty()) return most;
    i64 last = -1, room = 0;
    for (i64 at = table_.starts[type]; most && at < table_.starts[type + 1]; ++at) {
      const auto [number, amount, tag] = table_.entries[at];
      const RuleTable::Row& row = table_.rows[number];
      if (!row.only_rises || (tag >= 0 && holders_[tag])) continue;
      room = number == last ? room - 1 : row.most - sums_[number], last = number;
      most = room < amount ? 0 : tag < 0 && most > 1 ? std::min(most, room / amount) : most;
    }
    return most;
  }

 private:
  void add_entries(u32 type, i64 copies) {
    for (i64 at = table_.starts[type]; at < table_.starts[type + 1]; ++at) {
      const auto [number, amount, tag] = table_.entries[at];
      i64 change = amount * copies;
      if (tag >= 0) {
        const bool was_held = holders_[tag] != 0;
        change = ((holders_[tag] += copies) != 0) - was_held;
      }
      note(table_.rows[number], sums_[number], -1);
      note(table_.rows[number], sums_[number] += change, 1);
    }
  }

  void note(const RuleTable::Row& row, i64 sum, int sign) {
    constexpr double kSteps = 64, kMostFault = 1e9;
    const i64 excess = std::max(row.least - sum, sum - row.most);
    if (excess <= 0) return;
    fault_ += sign * i64(std::min(1 + kSteps * double(excess) / double(row.unit), kMostFault));
  }

  const RuleTable& table_;
  std::vector<i64> sums_, holders_;
  i64 fault_ = 0;
};

}  // namespace ksa::bins
