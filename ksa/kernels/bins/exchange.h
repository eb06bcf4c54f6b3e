// Deals a sample of two bins' pieces out again, in the best of all ways.
#pragma once

#include "problem.h"

namespace ksa::bins {

// A load with what it uses. Its pieces are in no order.
struct Group : Load {
  Group(const Problem& problem, Load load) : Load(std::move(load)), sums(problem.dimensions) {
    for (const auto [type, copies] : pieces)
      problem.take(type, -copies, sums.data()), count += copies;
  }

  std::vector<i64> sums;
  i64 count = 0;
};

inline Plan plan_of(const std::vector<Group>& groups) {
  Plan plan;
  for (const Group& group : groups) {
    if (group.count && group.times) put_in_order(plan.emplace_back(group).pieces);
  }
  return plan;
}

class Exchange {
 public:
  explicit Exchange(const Problem& problem)
      : problem_(problem), rules_{RuleState(*problem.rules), RuleState(*problem.rules)} {}

  // `merit(fault)` judges the two groups by their sums and counts, where less is better. It tells
  // whether that has fallen. Of equal ways it takes one at random.
  template <class Merit>
  bool among_all_ways(Group& a, Group& b, Merit merit) {
    constexpr size_t kMostPieces = 9;
    groups_[0] = &a, groups_[1] = &b;
    follow(1);
    const auto now = [&] { return merit(fault_of(0) + fault_of(1)); };
    const auto before = now();
    const u32 sides = draw(kMostPieces);
    auto least = before;
    u32 best = sides, current = sides, ties = 1;
    for (u32 step = 1; step < 1u << sample_.size(); ++step) {  // by a Gray code
      const int at = __builtin_ctz(step);
      move(sample_[at], current >> at & 1), current ^= 1u << at;
      const auto own = now();
      if (own < least) least = own, ties = 0;
      if (own == least && random.below(++ties) == 0) best = current;
    }
    for (size_t at = 0; at < sample_.size(); ++at) {
      if ((current ^ best) >> at & 1) move(sample_[at], current >> at & 1);
    }
    deal(best), follow(-1);
    work += (u64{problem_.has_rules() ? 20u : 4u} + problem_.dimensions) << sample_.size();
    return least < before;
  }

  // The same for two sums that are to be close and have no rule, by lists that meet in the middle.
  bool most_evenly(Group& a, Group& b, size_t most_pieces) {
    groups_[0] = &a, groups_[1] = &b;
    const i64 before = std::abs(a.sums[0] - b.sums[0]);
    const u32 sides = draw(most_pieces);
    const size_t half = sample_.size() / 2;
    list_changes(lists_[0], sides, 0, half), list_changes(lists_[1], sides, half, sample_.size());
    i64 least = before;
    u32 moved = 0;
    for (size_t low = 0, high = lists_[1].size(); low < lists_[0].size() && high;) {
      const i64 gap = a.sums[0] - b.sums[0] + lists_[0][low].first + lists_[1][high - 1].first;
      const u32 own = lists_[0][low].second | lists_[1][high - 1].second;
      const i64 gained = __builtin_popcount(own & sides) - __builtin_popcount(own & ~sides);
      if (std::abs(gap) < least && a.count + gained > 0 && b.count - gained > 0) {
        least = std::abs(gap), moved = own;
      }
      gap < 0 ? ++low : --high;
    }
    for (size_t at = 0; at < sample_.size(); ++at) {
      if (moved >> at & 1) move(sample_[at], sides >> at & 1);
    }
    deal(sides ^ moved), work += 50 + 12 * (lists_[0].size() + lists_[1].size());
    return least < before;
  }

  // Lets one piece of each change places, whatever that does.
  void at_random(Group& a, Group& b) {
    groups_[0] = &a, groups_[1] = &b;
    follow(1);
    const u32 sides = draw(2);
    for (size_t at = 0; at < sample_.size(); ++at) move(sample_[at], sides >> at & 1);
    deal(~sides), follow(-1);
  }

  i64 fault_of(Group& group) {
    groups_[0] = &group;
    for (const auto [type, copies] : group.pieces) rules_[0].add(type, copies), ++work;
    const i64 fault = fault_of(0);
    for (const auto [type, copies] : group.pieces) rules_[0].add(type, -copies);
    return fault;
  }

  Random random{0};
  u64 work = 0;

 private:
  using Changes = std::vector<std::pair<i64, u32>>;  // of the difference, and the pieces moved

  i64 fault_of(int side) const {
    constexpr double kSteps = 256;
    const Group& group = *groups_[side];
    i64 fault = group.count ? rules_[side].fault() : 0;
    for (u32 d = 0; d < problem_.limits; ++d) {
      const i64 capacity = problem_.capacity_of(group.kind)[d], excess = group.sums[d] - capacity;
      if (excess > 0) fault += 1 + i64(std::min(kSteps * excess / (capacity + 1), 1e9));
    }
    return fault;
  }

  void follow(i64 sign) {
    for (int side = 0; side < 2 && problem_.has_rules(); ++side) {
      for (const auto [type, copies] : groups_[side]->pieces) {
        rules_[side].add(type, sign * copies), work += 10;
      }
    }
  }

  // Takes pieces out of the lists, but not out of the sums. It gives a bit for each of the
  // second's.
  u32 draw(size_t most) {
    u32 sides = 0;
    sample_.clear();
    for (int side = 0; sample_.size() < most; side ^= 1) {
      if (groups_[side]->pieces.empty() && groups_[side ^= 1]->pieces.empty()) break;
      std::vector<Piece>& pieces = groups_[side]->pieces;
      random.to_the_end(pieces, 1);
      sides |= u32(side) << sample_.size(), sample_.push_back(pieces.back().type);
      if (!--pieces.back().copies) pieces.pop_back();
    }
    return sides;
  }

  void deal(u32 sides) {
    constexpr size_t kFewTypes = 64;
    for (size_t at = 0; at < sample_.size(); ++at) {
      std::vector<Piece>& pieces = groups_[sides >> at & 1]->pieces;
      const auto same =
          std::find_if(pieces.end() - std::min(pieces.size(), kFewTypes), pieces.end(),
                       [&](const Piece& piece) { return piece.type == sample_[at]; });
      ++(same == pieces.end() ? pieces.emplace_back(Piece{sample_[at], 0}) : *same).copies;
    }
  }

  KSA_INLINE void move(u32 type, int from) {
    for (const auto& [side, copies] : {std::pair{from, -1}, {from ^ 1, 1}}) {
      problem_.take(type, -copies, groups_[side]->sums.data());
      groups_[side]->count += copies, rules_[side].add(type, copies);
    }
  }

  void list_changes(Changes& list, u32 sides, size_t first, size_t last) {
    list.assign(1, {0, 0});
    for (size_t at = first; at < last; ++at) {
      const i64 change = (sides >> at & 1 ? 2 : -2) * problem_.size_of(sample_[at])[0];
      moved_ = list;
      for (auto& [sum, pieces] : moved_) sum += change, pieces |= 1u << at;
      merged_.resize(2 * list.size());
      std::merge(list.begin(), list.end(), moved_.begin(), moved_.end(), merged_.begin(),
                 [](auto& x, auto& y) { return x.first < y.first; });
      list.swap(merged_);
    }
  }

  const Problem& problem_;
  RuleState rules_[2];
  Group* groups_[2] = {};
  std::vector<u32> sample_;
  Changes lists_[2], moved_, merged_;
};

}  // namespace ksa::bins
