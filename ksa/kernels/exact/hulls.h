// A relaxed frontier. Sums of nearly the same weight share one convex hull, so a cluster of
// thousands of states costs as little as one, and the gaps between clusters still show.
#pragma once

#include "../cpu/lanes.h"
#include "bounds/relaxation.h"
#include "pieces.h"

namespace ksa {

constexpr int kSides = 16;

// One of the sums, and how far the others reach beyond it on each side. A state reaches nowhere.
struct Hull {
  i64 weight, profit;
  float reach[kSides];
};

// On side k, a change of profit and weight reaches gain[k] * profit - price[k] * weight. The prices
// rise from 0 and crowd around the break ratio; the last side has no gain, and so bounds the
// weight. Each reach is rounded up by more than its floats can have lost.
class Sides {
  using Floats = Vector<float, 4>;
  static constexpr int kLast = kSides - 1, kMiddle = 7;
  static constexpr float kError = 0x1p-21f;

 public:
  explicit Sides(const Item<i64>& break_item) {
    constexpr float kShares[kSides] = {0,    .2f,   .4f,  .55f, .7f,  .82f, .92f, 1,
                                       1.1f, 1.25f, 1.5f, 1.9f, 2.6f, 4,    8,    1};
    const float ratio = float(break_item.profit) / float(break_item.weight);
    for (int side = 0; side < kSides; ++side) {
      gain_[side] = side != kLast, price_[side] = kShares[side] * ratio;
    }
  }

  float ratio() const { return price_[kMiddle]; }

  // Widens `hull` to cover `other`, around the better of their two sums.
  KSA_INLINE void absorb(Hull& hull, const Hull& other, Item<i64> shift) const {
    const i64 weight = other.weight + shift.weight, profit = other.profit + shift.profit;
    const float heavier = float(weight - hull.weight), richer = float(profit - hull.profit);
    const bool moves = richer > ratio() * heavier;
    const float *const kept = moves ? other.reach : hull.reach, *const covered = moves
                                                                                     ? hull.reach
                                                                                     : other.reach;
    const float sign = moves ? -1 : 1;
    for (int side = 0; side < kSides; side += 4) {
      const Floats own = load<Floats>(kept + side);
      const Floats far = reach(side, sign * richer, sign * heavier, load<Floats>(covered + side));
      store(hull.reach + side, own > far ? own : far);
    }
    hull.weight = moves ? weight : hull.weight, hull.profit = moves ? profit : hull.profit;
  }

  // Whether a sum from each hull may together have this profit within this room.
  bool may_meet(const Hull& a, const Hull& b, i64 goal, i64 room) const {
    const float richer = float(a.profit + b.profit - goal),
                heavier = float(a.weight + b.weight - room);
    Vector<i32, 4> misses{};
    for (int side = 0; side < kSides; side += 4) {
      const Floats both = load<Floats>(a.reach + side) + load<Floats>(b.reach + side);
      misses |= reach(side, richer, heavier, both) < 0;
    }
    return !(misses[0] | misses[1] | misses[2] | misses[3]);
  }

  i64 least_weight(const Hull& hull) const {
    return hull.weight - above(hull.reach[kLast] / ratio());
  }
  static i64 most_profit(const Hull& hull) { return hull.profit + above(hull.reach[0]); }

  // The reach at any price, as a blend of two sides: it is convex in the price.
  struct Blend {
    int side;
    double first, second;

    i64 reach(const Hull& hull) const {
      return above(first * hull.reach[side] + second * hull.reach[side + 1]);
    }
  };

  Blend blend(const Item<i64>& rate) const {
    const double price = double(rate.profit) / double(rate.weight), doubt = price * 1e-15;
    int side = 0;
    while (side + 1 < kLast && price_[side + 1] <= price) ++side;
    const double beyond = price - price_[side];
    if (side + 1 == kLast) return {side, 1, (beyond + doubt) / ratio()};
    const double span = double(price_[side + 1]) - price_[side];
    return {side, 1 - beyond / span + 1e-12, beyond / span + 1e-12};
  }

 private:
  KSA_INLINE Floats reach(int side, float richer, float heavier, Floats more) const {
    const Floats gain = load<Floats>(gain_ + side), price = load<Floats>(price_ + side);
    const float most = richer + std::fabs(richer) * kError,
                least = heavier - std::fabs(heavier) * kError;
    return gain * most - price * least + more * (1 + kError);
  }

  static i64 above(double reach) { return i64(std::min(reach * (1 + kError), 0x1p61)) + 1; }

  float gain_[kSides], price_[kSides];
};

// By rising weight. Every sum of the items so far lies in one, unless `keep` refused its hull.
class Hulls {
  static constexpr u64 kWork = 4;  // of a hull, in states
  static constexpr size_t kMostHulls = 1 << 18;

 public:
  Hulls(Resources& resources, const Sides& sides, i64 width)
      : resources_(resources), sides_(sides), width_(width), hulls_(resources), next_(resources) {
    hulls_.push_back({});
  }

  size_t size() const { return hulls_.size(); }
  u64 bytes() const { return hulls_.bytes() + next_.bytes(); }
  const Buffer<Hull>& all() const { return hulls_; }
  bool is_blurred() const { return size() > kMostHulls; }  // so many that they must widen

  void assign(const Buffer<Hull>& hulls) { hulls_.assign(hulls); }

  // Each hull either takes the item or stays. A copy of keep(hull) sees a run of the results.
  template <class Keep>
  void branch(Item<i64> item, Keep keep) {
    const Hull* const hulls = hulls_.begin();
    const size_t count = size();
    const auto moved_before = [&](size_t place) {
      return first_list_share(count, place, [&](size_t move, size_t stay) {
        return hulls[move].weight + item.weight < hulls[stay].weight;
      });
    };
    rewrite(resources_, 2 * count, kWork, next_, [&](size_t place, size_t size, Hull* out) {
      const size_t moved = moved_before(place), last_moved = moved_before(place + size);
      return merge(hulls + moved, hulls + last_moved, hulls + (place - moved),
                   hulls + (place + size - last_moved), item, keep, out);
    });
    hulls_.swap(next_);
    if (is_blurred()) width_ = std::min(width_ + width_ / 2 + 1, kHuge<i64>);
  }

  template <class Keep>
  void filter(Keep keep) {
    rewrite(resources_, size(), 2 * kWork, next_, [&](size_t place, size_t size, Hull* out) {
      return std::copy_if(&hulls_[place], &hulls_[place] + size, out, keep) - out;
    });
    hulls_.swap(next_);
  }

 private:
  template <class Keep>
  size_t merge(const Hull* move, const Hull* move_end, const Hull* stay, const Hull* stay_end,
               Item<i64> item, Keep keep, Hull* const first) const {
    Hull* out = first;
    i64 end = -1;  // of the weights that join *out
    while (move != move_end || stay != stay_end) {
      const bool moves =
          stay == stay_end || (move != move_end && move->weight + item.weight < stay->weight);
      const Hull& next = moves ? *move++ : *stay++;
      const Item<i64> shift = moves ? item : Item<i64>{0, 0};
      if (next.weight + shift.weight <= end) {
        sides_.absorb(*out, next, shift);
        continue;
      }
      if (end >= 0) out += keep(*out);
      *out = next;
      out->weight += shift.weight, out->profit += shift.profit;
      end = out->weight + width_;
    }
    if (end >= 0) out += keep(*out);
    return out - first;
  }

  Resources& resources_;
  const Sides& sides_;
  i64 width_;  // of the sums that share a hull
  Buffer<Hull> hulls_, next_;
};

// The hulls at one step, kept to judge the sums of all the other items.
class HullTable {
 public:
  HullTable(Resources& resources, const Sides& sides, const Buffer<Hull>& hulls)
      : sides_(sides), hulls_(resources), extremes_(resources) {
    hulls_.resize(hulls.size());
    extremes_.resize(hulls.size());
    resources.visit_runs(hulls.size(), kPiece<Hull>, 4, [&](u32, size_t first, size_t last) {
      for (size_t i = first; i < last; ++i) {
        hulls_[i] = hulls[i];
        extremes_[i] = {Sides::most_profit(hulls[i]), sides.least_weight(hulls[i])};
      }
    });
    for (size_t i = 1, j = hulls.size() - 1; i < hulls.size(); ++i, --j) {
      extremes_[i].profit = std::max(extremes_[i].profit, extremes_[i - 1].profit);
      extremes_[j - 1].weight = std::min(extremes_[j - 1].weight, extremes_[j].weight);
    }
  }

  u64 bytes() const { return hulls_.bytes() + extremes_.bytes(); }
  const Buffer<Hull>& all() const { return hulls_; }

  // A test of whether a hull may reach a goal with one of these. Neighbours are quickest.
  auto judge(i64 capacity) const {
    return [this, capacity, fitting = size_t{0}](const Hull& hull, i64 goal) mutable {
      const i64 room = capacity - sides_.least_weight(hull), need = goal - Sides::most_profit(hull);
      const auto fits = [&](const Item<i64>& one) { return one.weight <= room; };
      if ((fitting > 0 && !fits(extremes_[fitting - 1])) ||
          (fitting < extremes_.size() && fits(extremes_[fitting]))) {
        fitting =
            std::partition_point(extremes_.begin(), extremes_.end(), fits) - extremes_.begin();
      }
      for (size_t i = fitting, tries = 0; i-- > 0 && extremes_[i].profit >= need;) {
        if (++tries > kMostTries || sides_.may_meet(hull, hulls_[i], goal, capacity)) return true;
      }
      return false;
    };
  }

 private:
  static constexpr size_t kMostTries = 256;  // a wrong "yes" only costs time

  const Sides& sides_;
  Buffer<Hull> hulls_;
  Buffer<Item<i64>> extremes_;  // the most profit up to a hull, and the least weight from it on
};

}  // namespace ksa
