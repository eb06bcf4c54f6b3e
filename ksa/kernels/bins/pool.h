// The loads that are a relaxation's columns, each of them once.
#pragma once

#include <unordered_set>

#include "pricer.h"

namespace ksa::bins {

class Pool {
 public:
  // Gives those that are new.
  Plan add(Plan plan) {
    const size_t before = loads_.size();
    for (Load& load : plan) {
      put_in_order(load.pieces);
      if (hashes_.insert(hash_of(load)).second) loads_.push_back(std::move(load));
    }
    return {loads_.begin() + before, loads_.end()};
  }

  void keep_only(const u8* is_kept) {
    Plan kept;
    for (size_t at = 0; at < loads_.size(); ++at) {
      if (is_kept[at]) {
        kept.push_back(std::move(loads_[at]));
      } else {
        hashes_.erase(hash_of(loads_[at]));
      }
    }
    loads_.swap(kept);
  }

  // Whether each load, less the types that are used up, may still be part of a plan.
  std::vector<u8> usable(const Problem& problem, const Plan& barred) const {
    std::vector<u8> marks;
    std::vector<Piece> wanted;
    for (const Load& load : loads_) {
      bool suits = true;
      i64 size = 0;
      wanted.clear();
      for (const Piece piece : load.pieces) {
        if (!problem.demands[piece.type]) continue;
        suits &= piece.copies <= problem.demands[piece.type];
        size += piece.copies * problem.size_of(piece.type)[0], wanted.push_back(piece);
      }
      suits &= size <= problem.capacity_of(load.kind)[0];
      marks.push_back(suits && !wanted.empty() && !is_barred(load.kind, wanted, barred));
    }
    return marks;
  }

  // Takes these loads in turn, each up to so many times, from what is left. A load loses the pieces
  // that have run out. One that is taken alone is topped up with others.
  Plan taken(Problem problem, const i64* places, const i64* times, size_t count) const {
    Plan plan;
    RuleState rules(*problem.rules);
    for (size_t at = 0; at < count; ++at) {
      Load load = loads_.at(places[at]);
      load.times = std::min(times[at], problem.stock[load.kind]);
      for (Piece& piece : load.pieces) {
        piece.copies = std::min(piece.copies, problem.demands[piece.type]);
        if (!piece.copies) continue;
        load.times = std::min(load.times, problem.demands[piece.type] / piece.copies);
      }
      put_in_order(load.pieces);
      if (!load.times || load.pieces.empty()) continue;
      if (count == 1 && load.times == 1) top_up(problem, rules, load);
      for (const auto [type, copies] : load.pieces) problem.demands[type] -= copies * load.times;
      problem.stock[load.kind] -= load.times, plan.push_back(std::move(load));
    }
    return plan;
  }

  size_t size() const { return loads_.size(); }

 private:
  // A clash would cost the relaxation a column, and leave its bound valid.
  static u64 hash_of(const Load& load) {
    u64 hash = load.kind + 1;
    for (const auto [type, copies] : load.pieces) {
      for (const u64 part : {u64(type), u64(copies)}) {
        hash = (hash ^ hash >> 29) * 0xbf58476d1ce4e5b9 + part;
      }
    }
    return hash;
  }

  Plan loads_;
  std::unordered_set<u64> hashes_;
};

}  // namespace ksa::bins
