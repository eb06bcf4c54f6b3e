// What a number of further items can sum to, where each group gives at most one.
#pragma once

#include "rooms.h"

namespace ksa {

// Group by group, and by falling weight in each. The first `needed` groups must each give an item.
struct Grouped {
  std::vector<i64> weights;
  std::vector<u32> starts;  // and the end
  u32 needed;

  u32 groups() const { return u32(starts.size()) - 1; }
};

// For each count and each first group: the least and the most, and the last two digits.
class Completions {
  using Digits = unsigned __int128;
  static constexpr i64 kModulus = 100;  // amounts of money are often round, but for a few
  static constexpr Digits kAll = (Digits{1} << kModulus) - 1;

 public:
  struct Reach {
    i64 least, most;
    Digits digits;

    KSA_INLINE bool has_digits_within(i64 low, i64 high) const {
      if (digits == kAll || high - low >= kModulus) return true;
      return turned((Digits{2} << (high - low)) - 1, low) & digits;
    }
  };

  explicit Completions(const Grouped& items) : items_(items) {}

  const Reach* of(u32 count) const { return by_count_[count].data(); }

  void extend_to(u32 most, Watch& watch) {
    for (u32 count = u32(by_count_.size()); count <= most; ++count) {
      watch.check();
      std::vector<Reach> own(items_.groups() + 1, Reach{kFar, -kFar, 0});
      if (count == 0) own.back() = {0, 0, 1};
      for (u32 group = items_.groups(); group-- > 0;) {
        Reach& reach = own[group];
        if (group >= items_.needed) reach = own[group + 1];
        if (count == 0 || !of(count - 1)[group + 1].digits) continue;
        const Reach& rest = of(count - 1)[group + 1];
        const u32 first = items_.starts[group], last = items_.starts[group + 1];
        reach.most = std::max(reach.most, rest.most + items_.weights[first]);
        reach.least = std::min(reach.least, rest.least + items_.weights[last - 1]);
        for (u32 at = first; at < last && reach.digits != kAll; ++at) {
          reach.digits |= turned(rest.digits, items_.weights[at]);
        }
      }
      by_count_.push_back(std::move(own));
    }
  }

 private:
  static KSA_INLINE Digits turned(Digits digits, i64 amount) {
    const int by = int((amount % kModulus + kModulus) % kModulus);
    return (digits << by | digits >> (kModulus - by)) & kAll;
  }

  const Grouped& items_;
  std::vector<std::vector<Reach>> by_count_;
};

// The low bits of every sum that the last `count` items of a choice can have. This is the other
// half of a search that meets in the middle.
class SumFilter {
 public:
  static constexpr u64 kMostSums = 1 << 23, kBitsPerSum = 32;

  static double sums_of(const Grouped& items, u32 count) {
    std::vector<double> ways(count + 1);  // from the present group on
    ways[0] = 1;
    double all = 0;
    for (u32 group = items.groups(); group-- > 0;) {
      if (group + 1 <= items.needed) all += ways[count];
      const double size = items.starts[group + 1] - items.starts[group];
      for (u32 own = count + 1; own-- > 0;) {
        ways[own] = (group >= items.needed) * ways[own] + (own ? size * ways[own - 1] : 0);
      }
    }
    return all + ways[count];
  }

  SumFilter(const Grouped& items, u32 count, Watch& watch) {
    const double sums = sums_of(items, count);
    while (double(mask_) < sums * kBitsPerSum) mask_ += mask_ + 1;
    words_.resize(mask_ / 64 + 1);
    for (u32 first = items.needed - std::min(items.needed, count); first <= items.needed; ++first) {
      add(items, first, count, 0, watch);
    }
  }

  u64 bytes() const { return words_.size() * sizeof(u64); }

  // True for a range of over a word.
  KSA_INLINE bool may_hold(i64 low, i64 high) const {
    if (high - low >= 64) return true;
    const u64 at = u64(low) & mask_, next = (at + 64) & mask_;
    const u64 bits = words_[at / 64] >> at % 64 | words_[next / 64] << 1 << (63 - at % 64);
    return bits << (63 - (high - low));
  }

 private:
  void add(const Grouped& items, u32 first, u32 count, i64 sum, Watch& watch) {
    if (count == 0) {
      words_[(u64(sum) & mask_) / 64] |= u64{1} << u64(sum) % 64;
      return watch.check_at(++added_);
    }
    for (u32 group = first; group + count <= items.groups(); ++group) {
      for (u32 at = items.starts[group]; at < items.starts[group + 1]; ++at) {
        add(items, group + 1, count - 1, sum + items.weights[at], watch);
      }
      if (group < items.needed) break;
    }
  }

  u64 mask_ = (1 << 15) - 1;
  u32 added_ = 0;
  std::vector<u64> words_;
};

}  // namespace ksa
