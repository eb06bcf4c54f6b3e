// Sparse rows over 0/1 items, each of which limits a sum from above.
#pragma once

#include <vector>

#include "../common/types.h"

namespace ksa {

// In each row the absolute weights, and the limit's, sum to less than 2^62.
struct SparseRows {
  struct Term {
    u32 at;  // the item in a row, and the row in an item's column
    i64 weight;
  };

  std::vector<i64> limits;
  std::vector<std::vector<Term>> rows, columns;

  // `terms` has a row, an item and a weight for each term.
  SparseRows(u32 items, std::vector<i64> its_limits, const i64* terms, size_t count)
      : limits(std::move(its_limits)), rows(limits.size()), columns(items) {
    for (const i64* term = terms; term < terms + 3 * count; term += 3) {
      rows[term[0]].push_back({u32(term[1]), term[2]});
      columns[term[1]].push_back({u32(term[0]), term[2]});
    }
  }
};

// The room that some chosen items leave in each row.
class Rooms {
 public:
  explicit Rooms(const SparseRows& rows) : rows_(&rows), rooms_(rows.limits) {
    for (const i64 room : rooms_) broken_ += room < 0;
  }

  u32 broken() const { return broken_; }
  i64 operator[](u32 row) const { return rooms_[row]; }

  // `sign` is 1 to add the item, and -1 to take it out. It gives the work that this was.
  u64 change(u32 item, int sign) {
    for (const auto& [row, weight] : rows_->columns[item]) {
      broken_ -= rooms_[row] < 0;
      rooms_[row] -= sign * weight;
      broken_ += rooms_[row] < 0;
    }
    return 2 + 2 * rows_->columns[item].size();
  }

 private:
  const SparseRows* rows_;
  std::vector<i64> rooms_;
  u32 broken_ = 0;
};

}  // namespace ksa
