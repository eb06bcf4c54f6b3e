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
      flips_.push_back({std::abs(priced_.reduced[item]), 0, is_in(item) ? -1 : 1});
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
      const i64 step = 1 + std::max<i64>(was_quick_ ? gap / 2 : gap / 8, 0);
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
  static constexpr u32 kPool = 4096, kMostFlips = 64, kMostFoundItems = 1 << 18;
  static constexpr u64 kQuickWork = 1 << 16, kWorkPerLook = 1 << 18;

  struct Flip {
    i64 loss, weight;  // in the budget
    i32 sign;          // 1 if it adds its item
  };

  struct Candidate {
    i64 profit;
    Items flips;  // places in the order, falling
  };

  // The cheapest flips that add so many new items.
  struct Cure {
    i64 loss, rest;  // of all, and of all but the dearest
    u32 dearest;
  };

  struct Given {
    Items flips;
    i32 lack;                 // the new items that the relaxation's choice is short of
    std::vector<Cure> cures;  // for each lack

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
    Given& given = given_.emplace_back(Given{one.flips, i32(differ_), {Cure{}}});
    for (const u32 flip : given.flips) given.lack -= flips_[flip].sign < 0;
    for (u32 at = 0; at < matrix_.size && given.cures.size() <= differ_; ++at) {
      const i64 rest = given.cures.back().loss;
      if (news(at, given) > 0) given.cures.push_back({rest + flips_[at].loss, rest, at});
    }
    given.cures.resize(differ_ + 1, {kFar, kFar, matrix_.size});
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
    return u32(std::partition_point(flips_.data(), flips_.data() + below, is_cheap) -
               flips_.data());
  }

  // Fills the pool with the allowed choices of at least this profit, or with the best of them.
  bool enumerate(i64 least) {
    pool_.clear(), set_least(least);
    const size_t size = affordable(matrix_.size, 0), width = given_.size();
    for (; tabled_ < size; ++tabled_) {
      work_ += table_->add(flips_[tabled_].loss, flips_[tabled_].weight);
    }
    if ((work_ += 100 + 4 * size * width) > most_work_) return false;
    news_.resize(size * width), lacks_.resize((kMostFlips + 1) * width);
    for (size_t k = 0; k < width; ++k) {
      watch_.check(), lacks_[k] = given_[k].lack;
      for (u32 flip = 0; flip < size; ++flip) news_[flip * width + k] = i8(news(flip, given_[k]));
    }
    return descend(0, u32(size), 0, rooms_[budget_]);
  }

  // Flips come dearest first. It gives false once the work is used up.
  bool descend(u32 depth, u32 below, i64 loss, i64 room) {
    if (work_ >= next_look_) {
      watch_.check(), next_look_ = work_ + kWorkPerLook;
      if (work_ > most_work_) return false;
    }
    const size_t width = given_.size();
    const i32* const lacks = lacks_.data() + depth * width;
    Cure cure{-1, 0, 0};
    work_ += 10 + width / 2;
    for (size_t k = 0; k < width; ++k) {
      if (lacks[k] <= 0) continue;
      const Cure& its = given_[k].cures[lacks[k]];
      if (its.loss > most_loss_ - loss || its.dearest >= below) return true;
      cure = {0, std::max(cure.rest, its.rest), std::max(cure.dearest, its.dearest)};
    }
    if (cure.loss < 0 && room >= 0 && table_->least_loss(0, room) <= most_loss_ - loss) keep(depth);
    for (u32 at = affordable(below, loss + cure.rest); at-- > cure.dearest; ++work_) {
      if (table_->least_loss(at + 1, room) > most_loss_ - loss) break;
      const i64 its_loss = loss + flips_[at].loss, its_room = room - flips_[at].weight;
      if (table_->least_loss(at, its_room) > most_loss_ - its_loss) continue;
      if (depth == kMostFlips) return false;
      i32* const after = lacks_.data() + (depth + 1) * width;
      for (size_t k = 0; k < width; ++k) after[k] = lacks[k] - news_[at * width + k];
      picked_[depth] = at;
      if (!descend(depth + 1, at, its_loss, its_room)) return false;
    }
    return true;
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
  std::vector<i8> news_;
  std::vector<i32> lacks_;
  u64 work_ = 0, most_work_ = 0, next_look_ = 0;
  bool was_quick_ = true;
};

}  // namespace ksa
