// A knapsack with conflicts, and the tables that its search looks up.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "../rows.h"

namespace ksa {

// Items are in the order in which the bound covers them, so the most promising come last.
// The absolute gains sum to less than 2^52, and the weights, which are not negative, to 2^60.
struct ConflictGraph {
  // A price for the capacity, a bonus for each item, and what the items gain with both, all
  // scaled. Levels come in twos of rising price, and only the second of each two has a bonus. That
  // prices the fact that a wanted choice needs at least `fewest_items`.
  struct Level {
    i64 price, bonus;
    std::vector<i64> gains;
    std::vector<u64> gainers;  // the set of the items that gain
  };

  u32 size, words;
  std::vector<i64> gains, weights;
  i64 capacity;
  SparseRows further;
  std::vector<i64> most_relief;  // that items can bring to each further row
  int shift;                     // by which the levels are scaled
  std::vector<Level> levels;
  u32 first_level;
  i64 fewest_items = 0;  // in any choice that is still wanted

  ConflictGraph(std::vector<i64> its_gains, std::vector<i64> its_weights, i64 its_capacity,
                const i64* pairs, size_t pair_count, SparseRows rows,
                const std::vector<double>& prices, double bonus, u32 first)
      : size(u32(its_gains.size())),
        words(size / 64 + 1),
        gains(std::move(its_gains)),
        weights(std::move(its_weights)),
        capacity(its_capacity),
        further(std::move(rows)),
        first_level(2 * first),
        rivals_(size_t(size) * words) {
    for (const i64* pair = pairs; pair < pairs + 2 * pair_count; pair += 2) {
      insert(&rivals_[pair[0] * words], pair[1]);
      insert(&rivals_[pair[1] * words], pair[0]);
    }
    for (const auto& row : further.rows) {
      i64 relief = 0;
      for (const auto& term : row) relief -= std::min<i64>(term.weight, 0);
      most_relief.push_back(relief);
    }
    double total = 1;
    for (const i64 gain : gains) total += std::abs(gain);
    shift = 55 - std::ilogb(total);
    for (size_t at = 0; at < prices.size(); ++at) add_level(prices[at], at % 2 ? bonus : 0);
    list_light_sets();
  }

  static void insert(u64* set, u64 item) { set[item / 64] |= u64{1} << item % 64; }

  const u64* rivals_of(u32 item) const { return &rivals_[size_t(item) * words]; }

  const u64* fitting(i64 room) const {
    if (!size || room >= sorted_weights_.back()) return &light_sets_[size_t(size) * words];
    const auto end = std::upper_bound(sorted_weights_.begin(), sorted_weights_.end(), room);
    return &light_sets_[(end - sorted_weights_.begin()) * words];
  }

  bool has_table() const { return !table_.empty(); }

  // The most that the items up to `last` gain in this room if their conflicts are ignored.
  i64 best_without_conflicts(u32 last, i64 room) const {
    return i64(table_[last * columns_ + (room >> weight_shift_)]) << gain_shift_;
  }

  // The table is built only once the search has cost as much. It gives the work that was done.
  u64 prepare(u64 work, i64 wanted) {
    raise_fewest_items(wanted);
    if (has_table() || !size) return 0;
    while (u64(capacity >> weight_shift_) >= kMostCells / size) ++weight_shift_;
    columns_ = (capacity >> weight_shift_) + 1;
    if (work < columns_ * size) return 0;
    fill_table();
    return table_.size();
  }

  static constexpr u64 kMostCells = 6 << 20;

 private:
  // Any price that is not negative gives a valid bound, so it may be rounded and cut at will.
  void add_level(double price, double bonus) {
    const double heaviest = size ? *std::max_element(weights.begin(), weights.end()) : 0;
    const double most = 0x1p60 / std::max<double>({1, double(capacity), heaviest});
    Level level{i64(std::min(std::ldexp(price, shift), most)),
                i64(std::min(std::ldexp(bonus, shift), 0x1p60 / (size + 1))),
                {},
                std::vector<u64>(words)};
    for (u32 item = 0; item < size; ++item) {
      level.gains.push_back(gains[item] * (i64{1} << shift) + level.bonus -
                            level.price * weights[item]);
      if (level.gains[item] > 0) insert(level.gainers.data(), item);
    }
    levels.push_back(std::move(level));
  }

  // So many items gain at most the price of the capacity, and the largest gains after that price.
  void raise_fewest_items(i64 wanted) {
    if (wanted <= counted_for_ || wanted <= 0) return;
    counted_for_ = wanted;
    for (const Level& level : levels) {
      std::vector<i64> own = level.gains;
      std::sort(own.rbegin(), own.rend());
      i64 count = 0, most = level.price * capacity;
      for (; count < size && most >> shift < wanted && own[count] > level.bonus; ++count) {
        most += own[count] - level.bonus;
      }
      fewest_items = std::max(fewest_items, count);
    }
  }

  void list_light_sets() {
    std::vector<u32> order(size);
    std::iota(order.begin(), order.end(), 0);
    std::sort(order.begin(), order.end(), [&](u32 a, u32 b) { return weights[a] < weights[b]; });
    light_sets_.resize(size_t(size + 1) * words);
    for (u32 rank = 0; rank < size; ++rank) {
      u64* const set = &light_sets_[size_t(rank + 1) * words];
      std::copy(set - words, set, set);
      insert(set, order[rank]);
      sorted_weights_.push_back(weights[order[rank]]);
    }
  }

  // Weights are rounded down and gains up, so the table never says too little.
  void fill_table() {
    gain_shift_ = std::max(0, 55 - shift - 29);
    table_.resize(columns_ * size);
    const std::vector<u32> nothing(columns_);
    for (u32 item = 0; item < size; ++item) {
      u32* const row = &table_[item * columns_];
      const u32* const before = item ? row - columns_ : nothing.data();
      const size_t weight = std::min<u64>(weights[item] >> weight_shift_, columns_);
      const u32 gain = u32(-(-std::max<i64>(gains[item], 0) >> gain_shift_));
      std::copy(before, before + weight, row);
      for (size_t room = weight; room < columns_; ++room) {
        row[room] = std::max(before[room], before[room - weight] + gain);
      }
    }
  }

  std::vector<u64> rivals_, light_sets_;
  std::vector<i64> sorted_weights_;
  std::vector<u32> table_;
  size_t columns_ = 0;
  int weight_shift_ = 0, gain_shift_ = 0;
  i64 counted_for_ = 0;
};

}  // namespace ksa
