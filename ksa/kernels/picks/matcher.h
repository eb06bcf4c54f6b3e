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
  Matcher(Grouped items, const Matrix& others, Aim aim, i64 low, i64 high, u64 most_bytes,
          std::function<void()> poll)
      : watch_(std::move(poll)),
        items_(std::move(items)),
        others_(others),
        aim_(aim),
        most_bytes_(most_bytes),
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

  // Whether it has seen all choices of so many items, or has found one that none can beat. The
  // work adds up over all calls.
  bool search(u32 count, u64 most_work) {
    const u64 cells = u64(count + 1) * (items_.groups() + 1);
    if (cells * sizeof(Completions::Reach) > most_bytes_ / 2) return false;
    completions_.extend_to(count, watch_);
    if (!rooms_ || count > picked_.size()) {
      picked_.resize(std::min<size_t>(2 * count + 4, items_.groups()));
      std::vector<u32> all(others_.size);
      std::iota(all.begin(), all.end(), 0);
      rooms_.emplace(others_, all, u32(picked_.size()), watch_);
    }
    count_ = count, most_work_ = most_work, next_look_ = 0;
    return is_done_ || !rooms_->admit(count) || descend(0, count, 0) || is_done_;
  }

 private:
  static constexpr u32 kMostFiltered = 6, kFewLeft = 3;
  static constexpr u64 kWorkPerLook = 1 << 12;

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
    watch_.check(), next_look_ = work_ + kWorkPerLook;
    const u32 count = u32(filters_.size()) + 1;
    if (count <= kMostFiltered && 2 * count <= count_ + 1 && high_ - low_ < 64) {
      if (next_sums_ < 0) next_sums_ = SumFilter::sums_of(items_, count);
      const double bytes = next_sums_ * SumFilter::kBitsPerSum / 4;
      if (next_sums_ <= std::min(work_, SumFilter::kMostSums) && bytes < double(most_bytes_ / 4)) {
        filters_.emplace_back(items_, count, watch_), next_sums_ = -1;
      }
    }
    return work_ <= most_work_;
  }

  // Picks the next of `left` items, from this group on. False to end the search.
  bool descend(u32 first, u32 left, i64 sum) {
    if (work_ >= next_look_ && !may_go_on()) return false;
    if (left == 0) return first < items_.needed || sum < low_ || sum > high_ || keep(sum);
    if (left == 1) return pick_the_last(first, sum);
    // Picks that leave the rest near the middle of its range come first, as most sums lie there.
    if (left <= kFewLeft) return pick(first, left, sum, [](i64) { return true; });
    return pick(first, left, sum, [](i64 lack) { return lack >= 0; }) &&
           pick(first, left, sum, [](i64 lack) { return lack < 0; });
  }

  template <class Test>
  KSA_INLINE bool pick(u32 first, u32 left, i64 before, Test is_its_turn) {
    const Completions::Reach *own = completions_.of(left), *rests = completions_.of(left - 1);
    const u32 depth = count_ - left;
    for (u32 group = first; before + own[group].most >= low_ && before + own[group].least <= high_;
         ++group) {
      const Completions::Reach& rest = rests[group + 1];
      for (u32 at = items_.starts[group]; at < items_.starts[group + 1]; ++at) {
        ++work_;
        const i64 sum = before + items_.weights[at], low = low_ - sum, high = high_ - sum;
        if (rest.most < low) break;
        if (rest.least > high || !is_its_turn(high - rest.least / 2 - rest.most / 2)) continue;
        if (left - 2 < filters_.size() && !filters_[left - 2].may_hold(low, high)) continue;
        if (is_twin_[at] && at != items_.starts[first]) continue;
        work_ += 4 + rooms_->width() / 4;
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
    for (work_ += 8; item != by_weight_.end() && before + item->weight >= low_; ++item) {
      ++work_;
      const bool is_free = first < items_.needed
                               ? item->group == first && first + 1 == items_.needed
                               : item->group >= first;
      if (!is_free || !rooms_->take(count_ - 1, item->at, 0)) continue;
      picked_[count_ - 1] = item->at;
      if (!keep(before + item->weight)) return false;
    }
    return true;
  }

  bool keep(i64 sum) {
    best.emplace(picked_.begin(), picked_.begin() + count_);
    if (aim_ == kMostProfit) {
      i64 loss = 0;
      for (const u32 at : *best) loss -= others_.profits[at];
      rooms_->lower_the_last_row(others_.capacities.back() - (loss - 1));
      others_.capacities.back() = loss - 1;
    }
    if (aim_ == kLargestSum) low_ = sum + 1;
    is_done_ = aim_ == kAny || low_ > high_;
    return !is_done_;
  }

  Watch watch_;
  const Grouped items_;
  Matrix others_;
  const Aim aim_;
  const u64 most_bytes_;
  Completions completions_;
  std::optional<Rooms> rooms_;
  std::vector<SumFilter> filters_;  // for 1, 2, ... items
  double next_sums_ = -1;
  std::vector<Placed> by_weight_;
  Flags is_twin_;

  i64 low_, high_;  // of the sum
  u32 count_ = 0;
  std::vector<u32> picked_;
  u64 work_ = 0, most_work_ = 0, next_look_ = 0;
  bool is_done_ = false;
};

}  // namespace ksa
