// 0/1 items whose pairs add to the gain, under any sparse rows.
#pragma once

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "../rows.h"

namespace ksa {

enum class Pick : u8 { kOut, kIn, kOpen };

// What a node has decided: some items, and a range for the number of those that are taken.
struct Picks : std::vector<Pick> {
  i64 fewest = 0, most;

  explicit Picks(u32 size) : vector(size, Pick::kOpen), most(size) {}
};

// The absolute gains and pair amounts sum to less than 2^52.
struct PairProblem {
  u32 size;
  std::vector<i64> gains;
  SparseRows rows;
  i64 capacity_row;  // which has no negative weight, or -1
  u64 most_bytes;    // for what each diver remembers of its open nodes
  int shift;         // by which a certificate scales the gains
  // Rounding a row down by so many bits keeps every choice, and leaves room for exact prices.
  std::vector<int> row_shifts;

  PairProblem(std::vector<i64> its_gains, const i64* pairs, size_t pair_count, SparseRows its_rows,
              i64 its_capacity_row, u64 its_most_bytes)
      : size(u32(its_gains.size())),
        gains(std::move(its_gains)),
        rows(std::move(its_rows)),
        capacity_row(its_capacity_row),
        most_bytes(its_most_bytes),
        amounts_(size_t(size) * size) {
    double total = 1;
    for (const i64 gain : gains) total += std::abs(gain);
    for (const i64* pair = pairs; pair < pairs + 3 * pair_count; pair += 3) {
      amounts_[pair[0] * size + pair[1]] = amounts_[pair[1] * size + pair[0]] = pair[2];
      total += std::abs(pair[2]);
    }
    for (const i64 sign : {1, -1}) {
      std::vector<SparseRows::Term>& row = rows.rows.emplace_back();
      for (u32 item = 0; item < size; ++item) row.push_back({item, sign});
    }
    shift = 53 - std::ilogb(total);
    for (const auto& row : rows.rows) {
      double reach = 1;
      for (const auto& term : row) reach += std::abs(term.weight);
      row_shifts.push_back(std::max(0, std::ilogb(reach) - 26));
    }
  }

  const i64* amounts_of(u32 item) const { return &amounts_[size_t(item) * size]; }

  // After the model's own rows come two for the number of items, whose limits a node sets.
  bool counts_items(size_t row) const { return row >= rows.limits.size(); }

  i64 limit_of(size_t row, const Picks& picks) const {
    if (!counts_items(row)) return rows.limits[row];
    return row == rows.limits.size() ? picks.most : -picks.fewest;
  }

  u64 prepare(u64, i64) { return 0; }

  // Decides the items that a single row decides. It gives false if some row cannot hold.
  bool propagate(Picks& picks, u64& work) const {
    for (bool has_changed = true; std::exchange(has_changed, false);) {
      for (size_t at = 0; at < rows.rows.size(); ++at) {
        i64 slack = limit_of(at, picks);
        for (const auto& [item, weight] : rows.rows[at]) {
          if (picks[item] == Pick::kIn || (picks[item] == Pick::kOpen && weight < 0)) {
            slack -= weight;
          }
        }
        if (slack < 0) return false;
        for (const auto& [item, weight] : rows.rows[at]) {
          if (picks[item] != Pick::kOpen || std::abs(weight) <= slack) continue;
          picks[item] = weight < 0 ? Pick::kIn : Pick::kOut, has_changed = true;
        }
        work += 5 + 4 * rows.rows[at].size();
      }
    }
    return true;
  }

 private:
  std::vector<i64> amounts_;
};

}  // namespace ksa
