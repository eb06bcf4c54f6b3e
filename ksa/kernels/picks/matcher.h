// Picks a given number of items whose weights sum to a target, or to just below it.
//
// With many items there are many such choices, so a depth-first search meets one after about as
// many steps as the weights have values. With few, it can afford to see them all.
#pragma once

#include <numeric>
#include <optional>

#include "completions.h"

namespace ksa {

class Matcher {
 public:
  enum Aim { kAny, kLargestSum, kMostProfit };

  // `others` has the other rows. For the most profit, its last one must hold the negated profits.
  Matcher(Grouped items, const Matrix& others, Aim aim, i64 low, i64 high,
          std::function<void()> poll)
      : watch_(std::move(poll)),
        items_(std::move(items)),
        others_(others),
        aim_(aim),
        completions_(items_),
        low_(low),
        high_(high) {
    for (u32 group = 0; group < items_.groups(); ++group) {
      for (u32 at = items_.starts[group]; at < items_.starts[group + 1]; ++at) {
        by_weight_.push_back({items_.weights[at], at, group});
        is_twin_.push_back(is_like_the_one_before(at, group));
      }
    }
    std::stable_sort(by_weight_.begin(), by_weight_.end(),
                     [](const Placed& a, const Placed& b) { return a.weight > b.weight; });
  }

  std::optional<std::vector<u32>> best;

  u64 work = 0, filter_bytes = 0;

  // Starts on the choices of so many items. Its tables then take table_bytes(count).
  void begin(u32 count) {
    completions_.extend_to(count, watch_);
    if (!rooms_ || count > picked_.size()) {
      picked_.resize(std::min<size_t>(2 * count + 4, items_.groups()));
      std::vector<u32> all(others_.size);
      std::iota(all.begin(), all.end(), 0);
      rooms_.emplace(others_, all, u32(picked_.size()), watch_);
    }
    count_ = count, paused_depth_ = 0;
  }

  u64 table_bytes(u32 count) const {
    return u64(count + 1) * (items_.groups() + 1) * sizeof(Completions::Reach);
  }

  // Goes on for about this much work. True once it has seen all choices of this count, or has
  // found one that none can beat.
  bool advance(u64 more_work, u64 free_bytes) {
    most_work_ = work + more_work, next_look_ = work + 1, free_bytes_ = free_bytes;
    return is_done_ || !rooms_->admit(count_) || resume(0, count_, 0) || is_done_;
  }

  // From now on, a choice counts only if its sum, or else its profit, is at least this.
  void demand(i64 least) {
    if (aim_ == kLargestSum) low_ = std::max(low_, least), is_done_ = low_ > high_;
    if (aim_ != kMostProfit || -least >= others_.capacities.back()) return;
    if (rooms_) rooms_->lower_the_last_row(others_.capacities.back() + least);
    others_.capacities.back() = -least;
  }

 private:
  static constexpr u32 kMostFiltered = 6, kFewLeft = 3;
  static constexpr u64 kWorkPerLook = 1 << 12;

  enum Picks { kEveryPick, kEarlyPicks, kLaterPicks };

  // `left` items are still to be picked, from the group `first` on, after a sum of `before`.
  struct Level {
    u32 first, left;
    i64 before;
  };

  struct Placed {
    i64 weight;
    u32 at, group;
  };

  // Of two items that can take each other's place, only the first is tried.
  bool is_like_the_one_before(u32 at, u32 group) const {
    if (at == 0 || items_.weights[at] != items_.weights[at - 1]) return false;
    const bool are_alone = group > items_.needed && items_.starts[group - 1] == at - 1 &&
                           items_.starts[group + 1] == at + 1;
    return (at > items_.starts[group] || are_alone) &&
           std::equal(others_.weights_of(at - 1), others_.weights_of(at), others_.weights_of(at));
  }

  // A filter is built once the search has cost as much.
  bool may_go_on() {
    watch_.check(), next_look_ = std::min(work + kWorkPerLook, most_work_);
    const u32 count = u32(filters_.size()) + 1;
    if (count <= kMostFiltered && 2 * count <= count_ + 1 && high_ - low_ < 64) {
      if (next_sums_ < 0) next_sums_ = SumFilter::sums_of(items_, count);
      const double most_bytes = next_sums_ * SumFilter::kBitsPerSum / 4;
      const bool is_due = next_sums_ <= std::min(work, SumFilter::kMostSums);
      if (is_due && most_bytes < double(free_bytes_ / 2)) {
        const u64 bytes = filters_.emplace_back(items_, count, watch_).bytes();
        filter_bytes += bytes, free_bytes_ -= std::min(bytes, free_bytes_), next_sums_ = -1;
      }
    }
    return work < most_work_;
  }

  // Walks down the picks at which it paused, and finishes each level on the way back up.
  bool resume(u32 first, u32 left, i64 before) {
    const u32 depth = count_ - left;
    if (depth == paused_depth_) return descend(first, left, before);
    const u32 at = picked_[depth];
    const auto end = std::upper_bound(items_.starts.begin(), items_.starts.end(), at);
    const u32 group = u32(end - items_.starts.begin()) - 1;
    const i64 sum = before + items_.weights[at];
    if (!resume(group + 1, left - 1, sum)) return false;
    const Level level{first, left, before};
    if (left <= kFewLeft) return pick(level, group, at + 1, kEveryPick);
    if (lack_of(high_ - sum, completions_.of(left - 1)[group + 1]) < 0) {
      return pick(level, group, at + 1, kLaterPicks);
    }
    return pick(level, group, at + 1, kEarlyPicks) && pick(level, first, 0, kLaterPicks);
  }

  // Picks the next of `left` items, from this group on. False to pause or to end the search.
  bool descend(u32 first, u32 left, i64 sum) {
    if (work >= next_look_ && !may_go_on()) return paused_depth_ = count_ - left, false;
    if (left == 0) return first < items_.needed || sum < low_ || sum > high_ || keep(sum);
    if (left == 1) return pick_the_last(first, sum);
    const Level level{first, left, sum};
    if (left <= kFewLeft) return pick(level, first, 0, kEveryPick);
    return pick(level, first, 0, kEarlyPicks) && pick(level, first, 0, kLaterPicks);
  }

  // Picks that leave the rest near the middle of its range come first, as most sums lie there.
  static KSA_INLINE i64 lack_of(i64 room, const Completions::Reach& rest) {
    return room - rest.least / 2 - rest.most / 2;
  }

  KSA_INLINE bool pick(Level level, u32 from_group, u32 from_item, Picks picks) {
    const auto [first, left, before] = level;
    const Completions::Reach *own = completions_.of(left), *rests = completions_.of(left - 1);
    const u32 depth = count_ - left;
    for (u32 group = from_group;
         before + own[group].most >= low_ && before + own[group].least <= high_; ++group) {
      const Completions::Reach& rest = rests[group + 1];
      for (u32 at = std::max(from_item, items_.starts[group]); at < items_.starts[group + 1];
           ++at) {
        ++work;
        const i64 sum = before + items_.weights[at], low = low_ - sum, high = high_ - sum;
        if (rest.most < low) break;
        if (rest.least > high) continue;
        if (picks != kEveryPick && (lack_of(high, rest) >= 0) != (picks == kEarlyPicks)) continue;
        if (left - 2 < filters_.size() && !filters_[left - 2].may_hold(low, high)) continue;
        if (is_twin_[at] && at != items_.starts[first]) continue;
        work += 4 + rooms_->width() / 4;
        if (!rest.has_digits_within(low, high) || !rooms_->take(depth, at, left - 1)) continue;
        picked_[depth] = at;
        if (!descend(group + 1, left - 1, sum)) return false;
      }
      if (group < items_.needed) break;
    }
    return true;
  }

  bool pick_the_last(u32 first, i64 before) {
    const auto is_too_heavy = [&](const Placed& item) { return before + item.weight > high_; };
    auto item = std::partition_point(by_weight_.begin(), by_weight_.end(), is_too_heavy);
    for (work += 8; item != by_weight_.end() && before + item->weight >= low_; ++item) {
      ++work;
      const bool is_free = first < items_.needed
                               ? item->group == first && first + 1 == items_.needed
                               : item->group >= first;
      if (!is_free) continue;
      work += rooms_->width() / 2;
      if (!rooms_->take(count_ - 1, item->at, 0)) continue;
      picked_[count_ - 1] = item->at;
      if (!keep(before + item->weight)) return false;
    }
    return true;
  }

  bool keep(i64 sum) {
    best.emplace(picked_.begin(), picked_.begin() + count_);
    i64 profit = 0;
    for (const u32 at : *best) profit += others_.profits[at];
    is_done_ = aim_ == kAny;
    demand((aim_ == kLargestSum ? sum : profit) + 1);
    return !is_done_;
  }

  Watch watch_;
  const Grouped items_;
  Matrix others_;
  const Aim aim_;
  Completions completions_;
  std::optional<Rooms> rooms_;
  std::vector<SumFilter> filters_;  // for 1, 2, ... items
  double next_sums_ = -1;
  std::vector<Placed> by_weight_;
  Flags is_twin_;

  i64 low_, high_;  // of the sum
  u32 count_ = 0, paused_depth_ = 0;
  std::vector<u32> picked_;
  u64 most_work_ = 0, next_look_ = 0, free_bytes_ = 0;
  bool is_done_ = false;
};

}  // namespace ksa
