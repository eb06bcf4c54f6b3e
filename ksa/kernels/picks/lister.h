// The best choices in their order, where each holds few items and may have to differ from those
// before it.
//
// A round enumerates all allowed choices down to some profit, and keeps the best few thousand. Of
// those, each in turn is given out unless one that was given out meanwhile bars it.
#pragma once

#include <optional>
#include <set>

#include "budget_table.h"

namespace ksa {

class Lister {
 public:
  using Items = std::vector<u32>;  // rising

  // `differ` is 0 where the choices need only be distinct.
  Lister(const Matrix& matrix, u32 differ, u32 most_uses, u64 most_bytes,
         std::function<void()> poll)
      : watch_(std::move(poll)),
        matrix_(matrix),
        differ_(differ),
        most_uses_(most_uses),
        most_bytes_(most_bytes),
        holders_(matrix.size) {
    fewest_ = u32(
        std::min<i64>(std::max<i64>(extreme_count(matrix, -1, watch_), differ), kMostItems + 1));
    most_ = u32(std::clamp<i64>(extreme_count(matrix, 1, watch_), 0, kMostItems + 1));
    for (const i64 profit : matrix.profits) least_profit_ += std::min<i64>(profit, 0);
  }

  void give(const Items& items) {
    for (const u32 item : items) {
      holders_[item].push_back(given_count_);
      if (holders_[item].size() == most_uses_) priced_.reset();
    }
    given_.insert(items), ++given_count_;
    i64 profit = 0;
    for (const u32 item : items) profit += matrix_.profits[item];
    first_profit_ = std::max(first_profit_, profit), level_ = std::min(level_, profit + 1);
  }

  // At least one more, unless there is none. Nothing if the work, which adds up over all calls, or
  // the memory does not suffice. One choice must have been given.
  std::optional<std::vector<Items>> next(u32 wanted, u64 most_work) {
    most_work_ = most_work;
    pool_size_ = differ_ || most_uses_ < given_count_ + wanted ? std::max(wanted, kPool) : wanted;
    std::vector<Items> found;
    while (found.empty() && level_ > least_profit_) {
      const i64 gap = first_profit_ - level_;
      const i64 step = 1 + std::max(std::abs(first_profit_) >> 11, was_quick_ ? gap : gap / 4);
      const u64 before = work_;
      if (most_ > kMostItems || !enumerate(std::max(level_ - step, least_profit_))) return {};
      was_quick_ = work_ - before < kQuickWork, level_ = least_;
      std::stable_sort(pool_.begin(), pool_.end(), is_better);
      for (const Candidate& one : pool_) {
        watch_.check();
        if (found.size() < wanted && is_allowed(one.items)) give(found.emplace_back(one.items));
      }
    }
    return found;
  }

 private:
  static constexpr u32 kMostItems = 40, kPool = 4096, kFirstItems = 64;
  static constexpr u64 kQuickWork = 1 << 14, kWorkPerLook = 1 << 18;

  struct Candidate {
    i64 profit;
    Items items;
  };

  struct Sums {
    i64 profit, reduced, value, room;
  };

  static bool is_better(const Candidate& a, const Candidate& b) { return a.profit > b.profit; }

  bool is_allowed(const Items& items) {
    shared_.assign(differ_ ? given_count_ : 0, 0);
    for (const u32 item : items) {
      if (holders_[item].size() >= most_uses_) return false;
      for (size_t at = 0; differ_ && at < holders_[item].size(); ++at) {
        if (++shared_[holders_[item][at]] + differ_ > items.size()) return false;
      }
    }
    return true;
  }

  // Fills the pool with the choices of at least this profit, or with the best of them.
  bool enumerate(i64 least) {
    if (!prepare(least)) return false;
    pool_.clear(), set_least(least);
    const size_t width = differ_ ? given_count_ : 0;
    is_in_.assign(order_size_ * width, 0), spares_.resize((most_ + 1) * width);
    for (u32 at = 0; width && at < order_size_; ++at) {
      for (const u32 holder : holders_[order_[at]]) is_in_[at * width + holder] = 1;
    }
    for (count_ = fewest_; count_ <= std::min(most_, order_size_); ++count_) {
      const i64 room = table_->room_for(count_);
      if (room < 0 || !rooms_->admit(count_)) continue;
      std::fill_n(spares_.begin(), width, static_cast<signed char>(count_ - differ_));
      if (!descend(0, 0, {0, priced_->rents, table_->rents, room})) return false;
    }
    return true;
  }

  // The scale suits only the items that are not used up, so a profit may lie far beyond it.
  i64 scaled(i64 profit) const {
    return i64(std::clamp<i128>(profit * (i128{1} << priced_->shift), -kFar / 2, kFar / 2));
  }

  void set_least(i64 least) { least_ = least, scaled_least_ = scaled(least); }

  // The table holds only the items that the relaxation lets into a choice of this profit.
  bool prepare(i64 least) {
    if (!priced_) price();
    const i64 slack = priced_->scaled_bound() - scaled(least);
    const auto may_enter = [&](u32 item) { return priced_->reduced[item] >= -slack; };
    const size_t needed =
        std::partition_point(order_.begin(), order_.end(), may_enter) - order_.begin();
    if (!table_ || needed > order_size_) {
      order_size_ = u32(std::min(order_.size(), needed + needed / 2 + kFirstItems));
      table_.reset();
    }
    const u64 cells = u64(order_size_ + 1) * (most_ + 1);
    const u64 table_cells =
        std::clamp(BudgetTable::kMostCells, 2 * cells, BudgetTable::kMostLevels * cells);
    const u64 choices = 2 * u64(pool_size_) + given_count_;
    const u64 bytes = 8 * table_cells + choices * (100 + 12 * most_) +
                      u64(differ_ > 0) * order_size_ * given_count_;
    if (bytes > most_bytes_) return false;
    if (table_) return true;
    const Items items(order_.begin(), order_.begin() + order_size_);
    table_.emplace(matrix_, *priced_, items, fewest_, most_, watch_);
    rooms_.emplace(matrix_, items, most_, watch_);
    running_.assign(1, 0);
    for (const u32 item : items) running_.push_back(running_.back() + priced_->reduced[item]);
    return true;
  }

  // An item that is used up gets no weight and no profit, so that it leaves the prices alone.
  void price() {
    Matrix open = matrix_;
    order_.clear();
    for (u32 item = 0; item < matrix_.size; ++item) {
      if (holders_[item].size() < most_uses_) {
        order_.push_back(item);
      } else {
        open.profits[item] = 0, std::fill_n(&open.weights[size_t(item) * open.rows], open.rows, 0);
      }
    }
    priced_.emplace(open, watch_), table_.reset();
    std::stable_sort(order_.begin(), order_.end(),
                     [&](u32 a, u32 b) { return priced_->reduced[a] > priced_->reduced[b]; });
  }

  // Picks the next item, from `first` on. False once the work is used up.
  bool descend(u32 depth, u32 first, const Sums& sums) {
    if (work_ >= next_look_) {
      watch_.check(), next_look_ = work_ + kWorkPerLook;
      if (work_ > most_work_) return false;
    }
    if (depth == count_) return keep(sums.profit), true;
    const BudgetTable& table = *table_;
    const u32 left = count_ - depth, level = table.level_of(sums.room);
    for (u32 at = first; at + left <= order_size_; ++at) {
      ++work_;
      if (sums.reduced + running_[at + left] - running_[at] < scaled_least_ ||
          sums.value + table.best(at, left, level) < scaled_least_) {
        break;
      }
      const BudgetTable::Entry& entry = table.entries[at];
      if (entry.weight > sums.room) continue;
      // The table's last level stands for all that are higher.
      const i64 value = sums.value + entry.value, room = sums.room - entry.weight;
      if (value + table.best(at + 1, left - 1, table.level_of(room)) < scaled_least_) continue;
      work_ += 4 + rooms_->width() / 8 + spares_.size() / (most_ + 1) / 64;
      if (!differs_with(depth, at) || !rooms_->take(depth, at, left - 1)) continue;
      const u32 item = picked_[depth] = order_[at];
      const Sums after{sums.profit + matrix_.profits[item], sums.reduced + priced_->reduced[item],
                       value, room};
      if (!descend(depth + 1, at + 1, after)) return false;
    }
    return true;
  }

  // A spare is how many more items a choice may share with an earlier one.
  KSA_INLINE bool differs_with(u32 depth, u32 at) {
    const size_t width = differ_ ? given_count_ : 0;
    const signed char* __restrict before = spares_.data() + depth * width;
    const signed char* __restrict is_in = is_in_.data() + at * width;
    signed char* __restrict after = spares_.data() + (depth + 1) * width;
    signed char signs = 0;
    for (size_t one = 0; one < width; ++one) signs |= after[one] = before[one] - is_in[one];
    return signs >= 0;
  }

  void keep(i64 profit) {
    if (profit < least_) return;
    Items items(picked_, picked_ + count_);
    std::sort(items.begin(), items.end());
    work_ += 8 * count_;
    if (!differ_ && given_.count(items)) return;
    pool_.push_back({profit, std::move(items)});
    if (pool_.size() < 2 * size_t(pool_size_)) return;
    std::stable_sort(pool_.begin(), pool_.end(), is_better);
    pool_.resize(pool_size_);
    set_least(pool_.back().profit + 1);  // of those that tie with the last, any will do
  }

  Watch watch_;
  const Matrix matrix_;
  const u32 differ_, most_uses_;
  const u64 most_bytes_;
  u32 fewest_, most_;  // items in a choice
  i64 least_profit_ = 0;

  std::set<Items> given_;
  u32 given_count_ = 0;
  std::vector<Items> holders_;  // for each item, the given choices that hold it
  i64 first_profit_ = -kFar;
  i64 level_ = kFar;  // no allowed choice has this much profit

  std::optional<Lagrangian> priced_;
  Items order_;  // by falling reduced profit; the table has the first `order_size_`
  u32 order_size_ = 0;
  std::vector<i64> running_;  // sums of their reduced profits
  std::optional<BudgetTable> table_;
  std::optional<Rooms> rooms_;

  u32 count_ = 0, pool_size_ = 0, picked_[kMostItems];
  i64 least_ = 0, scaled_least_ = 0;
  std::vector<Candidate> pool_;
  std::vector<signed char> is_in_, spares_;
  std::vector<u32> shared_;
  u64 work_ = 0, most_work_ = 0, next_look_ = 0;
  bool was_quick_ = true;
};

}  // namespace ksa
