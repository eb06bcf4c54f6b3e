// A local search for the most valuable loads of knapsacks that hold few pieces each.
//
// Two knapsacks share their pieces anew, mostly so that one gets all their free room. That one then
// takes the best load from its own pieces and some that are left out. Noise on the worths, which
// fades in each cycle, lets it leave a local optimum.
#pragma once

#include <cmath>
#include <optional>

#include "problem.h"

namespace ksa::bins {

// The rules must be monotone.
class Loader {
 public:
  Loader(const Problem& problem, std::vector<i64> worths, const Plan& start,
         std::function<void()> poll)
      : problem_(problem),
        worths_(std::move(worths)),
        watch_(std::move(poll)),
        rules_{RuleState(*problem.rules), RuleState(*problem.rules)} {
    std::vector<i64> left = problem.demands, stock = problem.stock;
    for (const Load& load : start) {
      for (i64 time = 0; time < load.times; ++time) {
        Bin& bin = open(load.kind);
        for (const auto [type, copies] : load.pieces) {
          for (i64 copy = 0; copy < copies; ++copy) put(bin, type), --left[type];
        }
      }
      stock[load.kind] -= load.times;
    }
    for (u32 kind = 0; kind < problem.kinds; ++kind) {
      for (i64 time = 0; time < stock[kind]; ++time) open(kind);
    }
    for (u32 type = 0; type < problem.types; ++type) pool_.insert(pool_.end(), left[type], type);
    best_worth_ = worth_, cycle_ = kFirstCycle * bins_.size();
  }

  // Gives the best plan that it has seen meanwhile, if that beats all earlier ones.
  // `noise` is what a worth is changed by at the start of a usual cycle.
  std::optional<Plan> advance(u64 more_work, double noise) {
    std::optional<Plan> best;
    for (const u64 end = work + more_work; work < end && !pool_.empty(); work += 20) {
      watch_.check_at(u32(++step_));
      if (step_ > cycle_) step_ = 0, cycle_ += cycle_ / 2, boost_ = kBoost - boost_;
      // It halves in equal steps, since a library's power may differ between machines.
      const int halvings = kHalvings + boost_;
      noise_ = std::ldexp(noise, boost_ - int(halvings * step_ / (cycle_ + 1)));
      Bin *first = &bins_[random_.below(bins_.size())],
          *second = &bins_[random_.below(bins_.size())];
      if (first != second) share(*first, *second);
      refill(first->room[0] >= second->room[0] ? *first : *second);
      if (worth_ > best_worth_) best_worth_ = worth_, best = plan();
    }
    return best;
  }

  u64 work = 0;

 private:
  static constexpr size_t kMostOwn = 5, kMostPooled = 5, kFirstCycle = 300;
  static constexpr int kHalvings = 6, kBoost = 4;  // every second cycle begins with more of them

  struct Bin {
    u32 kind;
    std::vector<u32> pieces;
    std::vector<i64> room;
  };

  Bin& open(u32 kind) {
    return bins_.emplace_back(
        Bin{kind, {}, {problem_.capacity_of(kind), problem_.capacity_of(kind + 1)}});
  }

  void put(Bin& bin, u32 type) {
    bin.pieces.push_back(type), problem_.take(type, 1, bin.room.data()), worth_ += worths_[type];
  }

  // Frees some of a bin's pieces, and tells the rules of this side about the others.
  void empty(Bin& bin, int side) {
    if (bin.pieces.size() > kMostOwn) random_.to_the_end(bin.pieces, kMostOwn);
    for (size_t count = std::min(kMostOwn, bin.pieces.size()); count--; bin.pieces.pop_back()) {
      const u32 type = free_[size_++] = bin.pieces.back();
      problem_.take(type, -1, bin.room.data()), worth_ -= worths_[type];
    }
    follow(bin, side, 1), rooms_[side] = bin.room.data();
  }

  void follow(const Bin& bin, int side, i64 sign) {
    if (!problem_.has_rules()) return;
    for (const u32 type : bin.pieces) rules_[side].add(type, sign), work += 4;
  }

  template <class Next>
  KSA_INLINE void with(u32 type, int side, Next next) {
    work += 2;
    if (!problem_.fits(type, rooms_[side]) || !rules_[side].allowed(type, 1)) return;
    problem_.take(type, 1, rooms_[side]), rules_[side].add(type, 1);
    next();
    problem_.take(type, -1, rooms_[side]), rules_[side].add(type, -1);
  }

  void share(Bin& first, Bin& second) {
    size_ = 0, empty(first, 0), empty(second, 1);
    gathers_ = random_.below(4) != 0, best_merit_ = -1;
    deal(0, 0);
    follow(first, 0, -1), follow(second, 1, -1);
    for (size_t at = 0; at < size_; ++at) put(best_ >> at & 1 ? second : first, free_[at]);
  }

  void deal(size_t at, u32 sides) {
    if (at == size_) {
      const double room = gathers_ ? double(std::max(rooms_[0][0], rooms_[1][0])) : 0;
      const double merit = room + random_.below(1024) / 1024.0;
      if (merit > best_merit_) best_merit_ = merit, best_ = sides;
      return;
    }
    with(free_[at], 0, [&] { deal(at + 1, sides); });
    with(free_[at], 1, [&] { deal(at + 1, sides | 1u << at); });
  }

  void refill(Bin& bin) {
    size_ = 0, empty(bin, 0);
    const size_t own = size_;
    for (size_t count = std::min(kMostPooled, pool_.size()); count--; pool_.pop_back()) {
      u32 at = random_.below(pool_.size());
      if (const u32 other = random_.below(pool_.size()); is_thriftier(pool_[other], pool_[at]))
        at = other;
      std::swap(pool_[at], pool_.back()), free_[size_++] = pool_.back();
    }
    after_[size_] = best_merit_ = 0, best_ = (1u << own) - 1;
    for (size_t at = size_; at-- > 0;) {
      merits_[at] = double(worths_[free_[at]]) + noise_ * (random_.below(2048) / 1024.0 - 1);
      after_[at] = after_[at + 1] + std::max(merits_[at], 0.0),
      best_merit_ += at < own ? merits_[at] : 0;
    }
    choose(0, 0, 0);
    follow(bin, 0, -1);
    for (size_t at = 0; at < size_; ++at)
      best_ >> at & 1 ? put(bin, free_[at]) : pool_.push_back(free_[at]);
  }

  bool is_thriftier(u32 type, u32 other) const {
    return double(worths_[type]) * double(problem_.size_of(other)[0]) >
           double(worths_[other]) * double(problem_.size_of(type)[0]);
  }

  void choose(size_t from, u32 chosen, double merit) {
    if (merit > best_merit_) best_merit_ = merit, best_ = chosen;
    for (size_t at = from; at < size_ && merit + after_[at] > best_merit_; ++at) {
      with(free_[at], 0, [&] { choose(at + 1, chosen | 1u << at, merit + merits_[at]); });
    }
  }

  Plan plan() {
    Plan plan;
    for (const Bin& bin : bins_) {
      if (bin.pieces.empty()) continue;
      Load& load = plan.emplace_back(Load{bin.kind, 1, {}});
      for (const u32 type : bin.pieces) load.pieces.push_back({type, 1});
      put_in_order(load.pieces), work += 50;
    }
    return plan;
  }

  const Problem problem_;
  const std::vector<i64> worths_;
  Watch watch_;
  Random random_{0};
  RuleState rules_[2];
  std::vector<Bin> bins_;
  std::vector<u32> pool_;
  i128 worth_ = 0, best_worth_ = 0;
  u64 step_ = 0, cycle_ = 0;
  double noise_ = 0;
  int boost_ = 0;

  // Of one move.
  u32 free_[2 * kMostOwn + kMostPooled], best_ = 0;
  double merits_[kMostOwn + kMostPooled], after_[kMostOwn + kMostPooled + 1], best_merit_ = 0;
  size_t size_ = 0;
  i64* rooms_[2] = {};
  bool gathers_ = false;
};

}  // namespace ksa::bins
