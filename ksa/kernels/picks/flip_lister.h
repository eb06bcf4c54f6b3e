// The best choices in their order, where each may hold many items.
//
// The relaxation takes the items whose reduced profit is positive. A choice flips some of them in
// or out, and each flip loses its reduced profit, so a good choice has few. Rounds are as in
// lister.h.
#pragma once

#include <numeric>
#include <optional>
#include <set>

#include "flip_table.h"
#include "lack_table.h"
#include "lagrangian.h"

namespace ksa {

class FlipLister {
 public:
  using Items = std::vector<u32>;  // rising

  // `differ` is 0 where the choices need only be distinct.
  FlipLister(const Matrix& matrix, u32 differ, std::function<void()> poll)
      : watch_(std::move(poll)),
        matrix_(matrix),
        priced_(matrix, watch_),
        differ_(differ),
        bound_(priced_.scaled_bound()),
        order_(matrix.size),
        rooms_(matrix.capacities) {
    std::iota(order_.begin(), order_.end(), 0);
    std::stable_sort(order_.begin(), order_.end(), [&](u32 a, u32 b) {
      return std::abs(priced_.reduced[a]) < std::abs(priced_.reduced[b]);
    });
    for (const u32 item : order_) {
      least_profit_ += std::min<i64>(matrix.profits[item], 0);
      const i32 sign = is_in(item) ? -1 : 1;
      const i64 rent = matrix.profits[item] * (i64{1} << priced_.shift) - priced_.reduced[item];
      flips_.push_back({std::abs(priced_.reduced[item]), 0, sign * rent, sign});
      if (!is_in(item)) continue;
      profit_ += matrix.profits[item];
      for (u32 row = 0; row < matrix.rows; ++row) rooms_[row] -= matrix.weights_of(item)[row];
    }
    choose_the_budget();
  }

  void give(const Items& items) {
    std::vector<u8> holds(matrix_.size);
    for (const u32 item : items) holds[item] = true;
    Candidate one{profit_, {}};
    for (u32 at = matrix_.size; at-- > 0;) {
      if (holds[order_[at]] == is_in(order_[at])) continue;
      one.flips.push_back(at), one.profit += flips_[at].sign * matrix_.profits[order_[at]];
    }
    note_as_given(one);
  }

  // At least one more, unless there is none. Nothing if the work, which adds up over all calls,
  // does not suffice. One choice must have been given.
  std::optional<std::vector<Items>> next(u32 wanted, u64 most_work) {
    wanted = std::min({wanted, kPool, kMostFoundItems / matrix_.size + 1});
    most_work_ = most_work, pool_size_ = differ_ ? kPool : wanted;
    std::vector<Items> found;
    while (found.empty() && level_ > least_profit_) {
      const i64 gap = priced_.bound() - level_;
      const u64 before = work_;
      const i64 step = 1 + std::max<i64>(was_quick_ ? gap / 2 : gap / 14, 0);
      if (!enumerate(std::max(level_ - step, least_profit_))) return {};
      was_quick_ = work_ - before < kQuickWork, level_ = least_;
      std::stable_sort(pool_.begin(), pool_.end(), is_better);
      for (const Candidate& one : pool_) {
        watch_.check();
        if (found.size() == wanted || !is_allowed(one.flips)) continue;
        note_as_given(one), found.push_back(items_of(one.flips));
        if (found.size() == wanted) level_ = one.profit + 1;  // the rest of the pool is lost
      }
    }
    return found;
  }

 private:
  static constexpr u32 kPool = 4096, kMostFlips = 63, kMostFoundItems = 1 << 18;
  static constexpr u64 kQuickWork = 1 << 16, kWorkPerLook = 1 << 18, kTableBytesPerWork = 4;

  struct Flip {
    i64 loss, weight;  // in the budget
    i64 rent;          // its weights in all rows, at their prices
    i32 sign;          // 1 if it adds its item
  };

  struct Candidate {
    i64 profit;
    Items flips;  // places in the order, falling
  };

  struct Given {
    Items flips;
    i32 lack;  // the new items that the relaxation's choice is short of

    bool has(u32 flip) const { return std::binary_search(flips.rbegin(), flips.rend(), flip); }
  };

  static bool is_better(const Candidate& a, const Candidate& b) { return a.profit > b.profit; }

  bool is_in(u32 item) const { return priced_.reduced[item] > 0; }

  // What a flip adds to the items that an earlier choice lacks.
  i32 news(u32 flip, const Given& given) const {
    return given.has(flip) == (flips_[flip].sign < 0) ? flips_[flip].sign : 0;
  }

  // It is the row whose price weighs most.
  void choose_the_budget() {
    double most = -1;
    i64 heaviest = 0;
    for (u32 row = 0; row < matrix_.rows; ++row) {
      i64 low = kFar, high = 0;
      for (const u32 item : order_) {
        const i64 weight = std::abs(matrix_.weights_of(item)[row]);
        low = std::min(low, weight), high = std::max(high, weight);
      }
      const double stake = double(priced_.prices[row]) * double(high - low - 1);
      if (!row || stake > most) most = stake, budget_ = row, heaviest = high;
    }
    for (u32 at = 0; at < matrix_.size; ++at) {
      flips_[at].weight = flips_[at].sign * matrix_.weights_of(order_[at])[budget_];
    }
    table_.emplace(heaviest, std::max<i64>(priced_.prices[budget_], 0));
  }

  void note_as_given(const Candidate& one) {
    level_ = std::min(level_, one.profit + 1);
    if (!differ_) return void(seen_.insert(one.flips));
    Given& given = given_.emplace_back(Given{one.flips, i32(differ_)});
    for (const u32 flip : given.flips) given.lack -= flips_[flip].sign < 0;
  }

  bool is_allowed(const Items& flips) {
    return std::all_of(given_.rbegin(), given_.rend(), [&](const Given& given) {
      i32 lack = given.lack;
      for (const u32 flip : flips) lack -= news(flip, given), work_ += 4;
      return lack <= 0;
    });
  }

  Items items_of(const Items& flips) const {
    std::vector<u8> is_flipped(matrix_.size);
    for (const u32 flip : flips) is_flipped[order_[flip]] = true;
    Items items;
    for (u32 item = 0; item < matrix_.size; ++item) {
      if (is_in(item) != is_flipped[item]) items.push_back(item);
    }
    return items;
  }

  void set_least(i64 least) {
    least_ = least, most_loss_ = bound_ - least * (i64{1} << priced_.shift);
  }

  u32 affordable(u32 below, i64 loss) const {
    const auto is_cheap = [&](const Flip& flip) { return flip.loss <= most_loss_ - loss; };
    if (!below || is_cheap(flips_[below - 1])) return below;
    return u32(std::partition_point(flips_.data(), flips_.data() + below, is_cheap) -
               flips_.data());
  }

  // Fills the pool with the allowed choices of at least this profit, or with the best of them.
  bool enumerate(i64 least) {
    pool_.clear(), set_least(least);
    const size_t size = affordable(matrix_.size, 0);
    for (; tabled_ < size; ++tabled_) {
      work_ += table_->add(flips_[tabled_].loss, flips_[tabled_].weight);
    }
    if ((work_ += 100 + 4 * size * given_.size()) > most_work_ || !note_lacks(size)) return false;
    const u64 before = work_;
    const i64 rent_left = bound_ - profit_ * (i64{1} << priced_.shift);
    const bool is_whole = descend(0, u32(size), 0, rooms_[budget_], rent_left);
    last_descent_ = work_ - before;
    return is_whole;
  }

  // It gives false if some choice lacks more new items than a descent can flip.
  bool note_lacks(size_t size) {
    constexpr size_t kLanes = LackTable::kLanes;
    blocks_ = (given_.size() + kLanes - 1) / kLanes;
    news_.assign(size * blocks_, Lacks{});
    lacks_.assign((kMostFlips + 1) * blocks_, Lacks{} - i8(kMostFlips));
    for (size_t k = 0; k < given_.size(); ++k) {
      watch_.check();
      if (given_[k].lack > i32(kMostFlips)) return false;
      lacks_[k / kLanes][k % kLanes] = i8(std::max(given_[k].lack, -i32(kMostFlips)));
      for (u32 flip = 0; flip < size; ++flip) {
        news_[flip * blocks_ + k / kLanes][k % kLanes] = i8(news(flip, given_[k]));
      }
    }
    if (!blocks_) return true;
    std::vector<LackTable::Flip> cheapest;
    for (u32 at = 0; at < size; ++at) cheapest.push_back({flips_[at].loss, flips_[at].rent});
    work_ += lack_table_.fill(cheapest, news_.data(), blocks_, differ_, most_loss_,
                              kTableBytesPerWork * last_descent_, watch_);
    return true;
  }

  // Flips come dearest first. It gives false once the work is used up.
  bool descend(u32 depth, u32 below, i64 loss, i64 room, i64 rent_left) {
    if (work_ >= next_look_) {
      watch_.check(), next_look_ = work_ + kWorkPerLook;
      if (work_ > most_work_) return false;
    }
    const Lacks* const lacks = lacks_.data() + depth * blocks_;
    work_ += 10;
    if (room >= 0 && table_->least_loss(0, room) <= most_loss_ - loss && lacks_nothing(lacks)) {
      keep(depth);
    }
    Items& worthy = worthy_[depth];
    below = affordable(below, loss);
    if (worthy.size() < below) worthy.resize(below);
    const u32 count = find_worthy(below, most_loss_ - loss, room, rent_left, lacks, worthy.data());
    if (count && depth == kMostFlips) return false;
    for (u32 left = count; left-- > 0;) {
      const u32 at = picked_[depth] = worthy[left];
      const Flip& flip = flips_[at];
      const i64 spare = most_loss_ - loss - flip.loss;  // a full pool lowers it
      if (table_->least_loss(at, room - flip.weight) > spare) continue;
      Lacks* const after = lacks_.data() + (depth + 1) * blocks_;
      for (size_t k = 0; k < blocks_; ++k) after[k] = lacks[k] - news_[at * blocks_ + k];
      if (!descend(depth + 1, at, loss + flip.loss, room - flip.weight, rent_left - flip.rent)) {
        return false;
      }
    }
    return true;
  }

  // Lists the flips that both tables admit. A branch on each would be a coin's toss.
  KSA_CLONED u32 find_worthy(u32 below, i64 spare, i64 room, i64 rent_left, const Lacks* lacks,
                             u32* worthy) {
    u32 count = 0, kept = 0;
    for (u32 at = 0; at < below; ++at) {
      const Flip& flip = flips_[at];
      worthy[count] = at;
      count += table_->least_loss(at, room - flip.weight) <= spare - flip.loss;
    }
    work_ += below + 2 * blocks_ * count;
    if (!blocks_) return count;
    for (u32 k = 0; k < count; ++k) {
      const u32 at = worthy[kept] = worthy[k];
      const Flip& flip = flips_[at];
      kept += lack_table_.admits(at, rent_left - flip.rent, lacks, &news_[at * blocks_],
                                 spare - flip.loss);
    }
    return kept;
  }

  bool lacks_nothing(const Lacks* lacks) const {
    const auto* const first = reinterpret_cast<const i8*>(lacks);
    return std::all_of(first, first + given_.size(), [](i8 lack) { return lack <= 0; });
  }

  void keep(u32 depth) {
    Candidate one{profit_, Items(picked_, picked_ + depth)};
    for (const u32 at : one.flips) one.profit += flips_[at].sign * matrix_.profits[order_[at]];
    work_ += 10 + depth;
    if (one.profit < least_) return;
    for (u32 row = 0; row < matrix_.rows; ++row, work_ += depth) {
      i64 room = rooms_[row];
      for (const u32 at : one.flips) room -= flips_[at].sign * matrix_.weights_of(order_[at])[row];
      if (room < 0 || (room && matrix_.is_equality[row])) return;
    }
    if (seen_.count(one.flips)) return;
    pool_.push_back(std::move(one));
    if (pool_.size() < 2 * size_t(pool_size_)) return;
    std::stable_sort(pool_.begin(), pool_.end(), is_better);
    pool_.resize(pool_size_);
    set_least(pool_.back().profit + 1);  // of those that tie with the last, any will do
  }

  using i8 = signed char;

  Watch watch_;
  const Matrix matrix_;
  const Lagrangian priced_;
  const u32 differ_;
  const i64 bound_;
  Items order_;  // by rising loss
  std::vector<Flip> flips_;
  std::vector<i64> rooms_;  // that the relaxation's choice leaves
  i64 profit_ = 0, least_profit_ = 0;
  u32 budget_ = 0, tabled_ = 0;
  std::optional<FlipTable> table_;

  std::vector<Given> given_;  // where choices must differ
  std::set<Items> seen_;      // where they need not
  i64 level_ = kFar;          // no allowed choice has this much profit

  u32 pool_size_ = 0, picked_[kMostFlips];
  i64 least_ = 0, most_loss_ = 0;
  std::vector<Candidate> pool_;
  size_t blocks_ = 0;  // of earlier choices
  std::vector<Lacks> news_, lacks_;
  Items worthy_[kMostFlips + 1];
  LackTable lack_table_;
  u64 last_descent_ = 0, work_ = 0, most_work_ = 0, next_look_ = 0;
  bool was_quick_ = true;
};

}  // namespace ksa
