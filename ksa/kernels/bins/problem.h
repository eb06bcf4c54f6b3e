// Pieces that must all go into bins, and plans that put them there.
#pragma once

#include <algorithm>
#include <memory>
#include <utility>
#include <vector>

#include "../runtime/watch.h"
#include "rules.h"

namespace ksa::bins {

using i128 = __int128;

constexpr i64 kEndless = i64{1} << 62;

struct Piece {
  u32 type;
  i64 copies;
};

struct Load {
  u32 kind;
  i64 times;
  std::vector<Piece> pieces;
};

using Plan = std::vector<Load>;

// Types come by falling size in the first dimension. No size is negative, and in each dimension all
// pieces together, and each capacity, stay below 2^61.
struct Problem {
  u32 types, kinds, dimensions;
  u32 limits;                   // any further dimension follows from these, and only bounds
  std::vector<i64> sizes;       // type by type
  std::vector<i64> capacities;  // kind by kind
  std::vector<i64> demands, costs, stock;
  std::shared_ptr<const RuleTable> rules;

  const i64* size_of(u32 type) const { return &sizes[size_t(type) * dimensions]; }
  const i64* capacity_of(u32 kind) const { return capacities.data() + size_t(kind) * dimensions; }
  bool has_rules() const { return !rules->rows.empty(); }
  bool is_plain() const { return limits == 1 && !has_rules(); }

  KSA_INLINE bool fits(u32 type, const i64* room) const {
    const i64* const size = size_of(type);
    i64 signs = 0;
    for (u32 d = 0; d < limits; ++d) signs |= room[d] - size[d];
    return signs >= 0;
  }

  KSA_INLINE i64 fitting(u32 type, const i64* room, i64 most) const {
    if (most <= 0 || !fits(type, room)) return 0;
    const i64* const size = size_of(type);
    for (u32 d = 0; most > 1 && d < limits; ++d) {
      if (i128(size[d]) * most > room[d]) most = room[d] / size[d];
    }
    return most;
  }

  KSA_INLINE void take(u32 type, i64 copies, i64* room) const {
    for (u32 d = 0; d < dimensions; ++d) room[d] -= copies * size_of(type)[d];
  }

  // The first type from this one on that is no larger than the room in the first dimension.
  u32 first_within(i64 room, u32 first) const {
    if (first >= types || size_of(first)[0] <= room) return first;
    for (u32 count = types - first; count;) {
      const u32 half = count / 2;
      const bool is_too_large = size_of(first + half)[0] > room;
      first += is_too_large ? half + 1 : 0, count = is_too_large ? count - half - 1 : half;
    }
    return first;
  }
};

// All but the first are for so many groups, of one kind and none of them empty. Less is better, so
// the smallest group counts with a minus.
enum class Goal { kCost, kLargest, kSmallest, kSpread };

inline i64 value_of(Goal goal, i64 smallest, i64 largest) {
  return (goal == Goal::kSmallest ? 0 : largest) - (goal == Goal::kLargest ? 0 : smallest);
}

// The least and the most that the next group may hold for a value of `worst` at most, when it
// shares `rest` with `later` more. `smallest` and `largest` are those of the groups before it.
inline std::pair<i64, i64> next_window(Goal goal, i64 worst, i64 rest, i64 later, i64 smallest,
                                       i64 largest) {
  i128 low = 0, high = rest;
  if (goal == Goal::kLargest) high = worst;
  if (goal == Goal::kSmallest) low = std::max<i64>(-worst, 0);
  if (goal == Goal::kSpread) {
    low = std::max<i64>(std::max(largest, (rest + later) / (later + 1)) - worst, 0);
    high = i128(std::min(smallest, rest / (later + 1))) + worst;
  }
  const i128 least = std::max(low, rest - later * high);
  const i128 most = std::min(high, rest - later * low);
  return least > most ? std::pair<i64, i64>(1, 0) : std::pair(i64(least), i64(most));
}

// Orders the pieces by type, and joins those of one type.
inline void put_in_order(std::vector<Piece>& pieces) {
  std::sort(pieces.begin(), pieces.end(), [](auto& a, auto& b) { return a.type < b.type; });
  size_t kept = 0;
  for (const Piece piece : pieces) {
    if (kept && pieces[kept - 1].type == piece.type) {
      pieces[kept - 1].copies += piece.copies;
    } else if (piece.copies) {
      pieces[kept++] = piece;
    }
  }
  pieces.resize(kept);
}

// SplitMix64. These searches need only the same numbers on every machine.
class Random {
 public:
  explicit Random(u64 seed) : state_(seed) {}

  u32 below(u64 end) {
    u64 bits = state_ += 0x9e3779b97f4a7c15;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111eb;
    return u32((bits >> 32) * end >> 32);
  }

  // Moves a random choice of up to `count` values to the end, and gives their number.
  template <class Value>
  size_t to_the_end(std::vector<Value>& values, size_t count) {
    count = std::min(count, values.size());
    for (size_t left = values.size(); left > values.size() - count; --left) {
      std::swap(values[left - 1], values[below(left)]);
    }
    return count;
  }

 private:
  u64 state_;
};

}  // namespace ksa::bins
