// Lists of sums in which none has both less weight and more profit than another (Nemhauser and
// Ullmann). Each sum remembers the flips that made it.
#pragma once

#include <algorithm>
#include <limits>
#include <utility>
#include <vector>

#include "../runtime/watch.h"

namespace ksa {

// Takes an item that is left out, or drops one that is taken.
struct Flip {
  i64 weight, profit;
  u32 item;
};

struct Point {
  i64 weight, profit;
  u32 trail;

  Point() {}  // so that a longer list is not filled first
  Point(i64 its_weight, i64 its_profit, u32 its_trail)
      : weight(its_weight), profit(its_profit), trail(its_trail) {}
};

using Points = std::vector<Point>;  // by rising weight, and so by rising profit

class Merger {
 public:
  struct TooLarge {};

  Merger(u64 most_work, u64 most_bytes, Watch& watch)
      : work_left_(most_work), most_bytes_(most_bytes), watch_(&watch) {}

  u64 held_bytes = 0;  // in lists that the caller keeps

  static Points nothing() { return {{0, 0, 0}}; }

  // Adds the sums that have the flip. If `keeps` refuses a sum, it must refuse all that it beats.
  template <class Keeps>
  void add(Points& sums, const Flip& flip, Keeps keeps) {
    spend(sums.size());
    spare_.clear();
    if (spare_.capacity() < 2 * sums.size()) spare_.reserve(3 * sums.size());
    spare_.resize(2 * sums.size());
    const Point *old = sums.data(), *const end = old + sums.size();
    Point* next = spare_.data();
    i64 top = std::numeric_limits<i64>::min();
    const auto keep_up_to = [&](i64 weight) {
      for (; old != end && old->weight <= weight; ++old) {
        *next = *old, next += old->profit > top;
        top = std::max(top, old->profit);
      }
    };
    const Point* source = old;
    if (flip.weight >= 0) {
      skip_the_beaten(source, old, end, flip);
      next = std::copy<const Point*>(sums.data(), old, next);
      if (old != sums.data()) top = old[-1].profit;
    }
    for (; source != end; ++source) {
      const i64 weight = source->weight + flip.weight, profit = source->profit + flip.profit;
      keep_up_to(weight);
      if (profit <= top || !keeps(weight, profit)) continue;
      next -= next != spare_.data() && next[-1].weight == weight;
      *next++ = {weight, profit, u32(links_.size())}, top = profit;
      links_.push_back({source->trail, flip.item});
    }
    keep_up_to(std::numeric_limits<i64>::max());
    spare_.resize(next - spare_.data());
    sums.swap(spare_);
  }

  void spend(u64 sums) {
    // A growing vector holds up to three times its size for a moment.
    const u64 bytes =
        held_bytes + 3 * sizeof(Link) * (links_.size() + sums) + 6 * sizeof(Point) * sums;
    if (sums > work_left_ || bytes > most_bytes_ || links_.size() + sums > kMostLinks) {
      throw TooLarge();
    }
    work_left_ -= sums;
    watch_->check();
  }

  template <class Visit>
  void visit_flips(u32 trail, Visit visit) const {
    for (; trail != 0; trail = links_[trail].earlier) visit(links_[trail].item);
  }

  void forget() { links_.resize(1), held_bytes = 0; }

  u64 bytes() const { return sizeof(Link) * links_.capacity() + sizeof(Point) * spare_.capacity(); }

 private:
  static constexpr u64 kMostLinks = u64{1} << 31;
  static constexpr i64 kLeap = 16;

  struct Link {
    u32 earlier, item;
  };

  // Moves `source` to the first sum that the flip does not leave beaten, and `old` past all that
  // are lighter than that. One sum beats a whole run of them, so the two leapfrog.
  static void skip_the_beaten(const Point*& source, const Point*& old, const Point* end,
                              const Flip& flip) {
    while (source != end) {
      const i64 weight = source->weight + flip.weight;
      old = first_without(old, end, [=](const Point& own) { return own.weight <= weight; });
      const i64 most = old[-1].profit - flip.profit;
      if (source->profit > most) return;
      source = first_without(source, end, [=](const Point& own) { return own.profit <= most; });
    }
  }

  // A partition point that is likely to be near.
  template <class Holds>
  static const Point* first_without(const Point* at, const Point* end, Holds holds) {
    while (end - at > kLeap && holds(at[kLeap])) at += kLeap;
    return std::find_if_not(at, end, holds);
  }

  u64 work_left_, most_bytes_;
  Watch* watch_;
  std::vector<Link> links_{1};
  Points spare_;
};

}  // namespace ksa
