// A local search for a cheaper plan. It takes bins away, and looks for room for their pieces.
//
// Those wait in a pool. Each bin in turn takes the worthiest load from its own pieces and the
// pool's. A piece's worth starts as its size and grows while it waits, so that the pieces that are
// hard to place come to push the easy ones out.
#pragma once

#include <cmath>
#include <optional>

#include "problem.h"

namespace ksa::bins {

class Repacker {
 public:
  Repacker(const Problem& problem, u64 seed, std::function<void()> poll)
      : problem_(problem), watch_(std::move(poll)), random_(seed), rules_(*problem.rules) {}

  // Starts from a plan, which may lack some pieces, and looks for one that costs less than
  // `cutoff`.
  void start(const Plan& plan, i64 cutoff) {
    std::vector<i64> left = problem_.demands;
    bins_.clear(), pool_.clear(), stock_ = problem_.stock, cost_ = 0, cutoff_ = cutoff;
    for (const Load& load : plan) {
      for (i64 time = 0; time < load.times; ++time) {
        open(load.kind);
        for (const auto [type, copies] : load.pieces) {
          for (i64 copy = 0; copy < copies && left[type]; ++copy)
            put(bins_.back(), type), --left[type];
        }
      }
    }
    for (u32 type = 0; type < problem_.types; ++type) pool_.insert(pool_.end(), left[type], type);
    change_the_bins(false);
  }

  // Gives a plan as soon as it has one. It must then be started again.
  std::optional<Plan> advance(u64 more_work) {
    for (const u64 end = work + more_work; work < end && !pool_.empty(); ++work) {
      watch_.check_at(++visits_);
      if (next_ < bins_.size()) {
        visit(bins_[next_++]);
        continue;
      }
      for (const u32 type : pool_) {
        worths_[type] += kGrowth * own_worth(type) * (1 + random_.below(16));
      }
      next_ = 0, random_.to_the_end(bins_, bins_.size()), work += pool_.size() + 4 * bins_.size();
      if (++passes_ > patience_) patience_ += patience_ / 8, change_the_bins(true);
    }
    if (!pool_.empty() || cost_ >= cutoff_) return {};
    Plan plan;
    for (const Bin& bin : bins_) {
      if (bin.pieces.empty()) continue;
      Load& load = plan.emplace_back(Load{bin.kind, 1, {}});
      for (const u32 type : bin.pieces) load.pieces.push_back({type, 1});
      put_in_order(load.pieces);
    }
    return plan;
  }

  u64 work = 0;

 private:
  static constexpr size_t kMostOwn = 7, kMostPooled = 7, kMostFree = kMostOwn + kMostPooled;
  static constexpr double kGrowth = 0.004;

  struct Bin {
    u32 kind;
    std::vector<u32> pieces;
    std::vector<i64> room;
  };

  double own_worth(u32 type) const { return double(problem_.size_of(type)[0]) + least_worth_; }

  void put(Bin& bin, u32 type) {
    bin.pieces.push_back(type), problem_.take(type, 1, bin.room.data());
  }

  void open(u32 kind) {
    bins_.push_back({kind, {}, {problem_.capacity_of(kind), problem_.capacity_of(kind + 1)}});
    --stock_[kind], cost_ += problem_.costs[kind];
  }

  void drop(size_t at) {
    Bin& bin = bins_[at];
    pool_.insert(pool_.end(), bin.pieces.begin(), bin.pieces.end());
    ++stock_[bin.kind], cost_ -= problem_.costs[bin.kind];
    std::swap(bin, bins_.back()), bins_.pop_back();
  }

  // Trades a few bins for others, so that they cost less than the cutoff and hold the most.
  void change_the_bins(bool is_stuck) {
    const auto used = [&](const Bin& bin) {
      return problem_.capacity_of(bin.kind)[0] - bin.room[0];
    };
    random_.to_the_end(bins_, bins_.size());
    if (!is_stuck) {
      std::stable_sort(bins_.begin(), bins_.end(),
                       [&](const Bin& a, const Bin& b) { return used(a) < used(b); });
    }
    Trade best;
    for (u32 attempt = 0; attempt < (problem_.kinds > 1 ? kTrades : 1); ++attempt) {
      Trade trade = random_trade(attempt || is_stuck ? 1 + random_.below(4) : 0);
      if (!attempt || trade.gain > best.gain) best = std::move(trade);
    }
    for (auto at = best.dropped.rbegin(); at != best.dropped.rend(); ++at) drop(*at);
    for (const u32 kind : best.opened) open(kind);

    least_worth_ = 1e-3 * double(problem_.size_of(0)[0] + 1), worths_.resize(problem_.types);
    for (u32 type = 0; type < problem_.types; ++type) worths_[type] = own_worth(type);
    next_ = passes_ = 0, work += problem_.types + 50 * bins_.size();
  }

  static constexpr u32 kTrades = 40;

  struct Trade {
    std::vector<size_t> dropped;  // rising
    std::vector<u32> opened;
    double gain = 0;  // of room
  };

  Trade random_trade(size_t at_random) {
    Trade trade;
    std::vector<i64> stock = stock_;
    i64 cost = cost_;
    size_t waiting = pool_.size();
    size_t at = at_random ? random_.below(bins_.size() / at_random + 1) : 0;
    while (at < bins_.size() && (cost >= cutoff_ || trade.dropped.size() < at_random)) {
      const u32 kind = bins_[at].kind;
      trade.dropped.push_back(at), waiting += bins_[at].pieces.size();
      ++stock[kind], cost -= problem_.costs[kind], trade.gain -= problem_.capacity_of(kind)[0];
      at += 1 + (at_random ? random_.below(bins_.size() / at_random + 1) : 0);
    }
    if (cost >= cutoff_) trade.gain = -HUGE_VAL;
    for (u32 misses = 0; misses < problem_.kinds && trade.opened.size() < waiting; ++work) {
      const u32 first = random_.below(problem_.kinds);
      for (misses = 0; misses < problem_.kinds; ++misses, ++work) {
        const u32 kind = (first + misses) % problem_.kinds;
        if (!stock[kind] || cost + problem_.costs[kind] >= cutoff_) continue;
        trade.opened.push_back(kind);
        --stock[kind], cost += problem_.costs[kind], trade.gain += problem_.capacity_of(kind)[0];
        break;
      }
    }
    return trade;
  }

  void visit(Bin& bin) {
    const size_t pooled = sample(pool_, kMostPooled), own = sample(bin.pieces, kMostOwn);
    std::copy(pool_.end() - pooled, pool_.end(), free_);
    std::copy(bin.pieces.end() - own, bin.pieces.end(), free_ + pooled);
    const size_t kept = bin.pieces.size() - own;
    size_ = pooled + own, pooled_ = pooled, room_ = bin.room.data(), work += 10 + size_;
    worth_after_[size_] = 0;
    for (size_t at = size_; at-- > 0;) worth_after_[at] = worth_after_[at + 1] + worths_[free_[at]];
    for (size_t at = pooled; at < size_; ++at) problem_.take(free_[at], -1, room_);
    follow(bin, kept, 1);

    const u32 as_it_is = ((1u << own) - 1) << pooled;
    best_ = as_it_is, best_worth_ = worth_after_[pooled] * (1 + 1e-12);
    choose(0, 0, 0);

    follow(bin, kept, -1);
    pool_.resize(pool_.size() - pooled), bin.pieces.resize(kept);
    for (size_t at = 0; at < size_; ++at) {
      if (best_ >> at & 1) {
        put(bin, free_[at]);
      } else {
        pool_.push_back(free_[at]);
      }
    }
  }

  size_t sample(std::vector<u32>& pieces, size_t most) {
    return pieces.size() <= most ? pieces.size() : random_.to_the_end(pieces, most);
  }

  void follow(const Bin& bin, size_t kept, i64 sign) {
    if (!problem_.has_rules()) return;
    for (size_t at = 0; at < kept; ++at) rules_.add(bin.pieces[at], sign), work += 4;
  }

  // A better load has a piece of the pool, and those come first.
  void choose(size_t from, u32 chosen, double worth) {
    for (size_t at = from; at < (chosen ? size_ : pooled_); ++at) {
      if (worth + worth_after_[at] <= best_worth_) return;
      const u32 type = free_[at];
      work += 2;
      if (!problem_.fits(type, room_) || !rules_.allowed(type, 1)) continue;
      problem_.take(type, 1, room_), rules_.add(type, 1);
      const double more = worth + worths_[type];
      if (more > best_worth_ && rules_.holds()) best_worth_ = more, best_ = chosen | 1u << at;
      choose(at + 1, chosen | 1u << at, more);
      problem_.take(type, -1, room_), rules_.add(type, -1);
    }
  }

  const Problem problem_;
  Watch watch_;
  Random random_;
  RuleState rules_;
  std::vector<Bin> bins_;
  std::vector<u32> pool_;
  std::vector<i64> stock_;
  std::vector<double> worths_;
  i64 cost_ = 0, cutoff_ = 0;
  double least_worth_ = 0;
  size_t next_ = 0;
  u64 passes_ = 0, patience_ = 2000;
  u32 visits_ = 0;

  // Of one visit.
  u32 free_[kMostFree], best_ = 0;
  double worth_after_[kMostFree + 1], best_worth_ = 0;
  size_t size_ = 0, pooled_ = 0;
  i64* room_ = nullptr;
};

}  // namespace ksa::bins
