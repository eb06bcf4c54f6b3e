// Draws one core from the items in play. Integer arithmetic throughout, so every machine draws the
// same one.
#pragma once

#include <algorithm>
#include <vector>

#include "../common/core_move.h"
#include "philox.h"

namespace ksa {

inline int bit_length(u64 number) { return number ? 64 - __builtin_clzll(number) : 0; }

// SplitMix64, started from the Philox stream: a core needs many cheap draws.
class Dice {
 public:
  // Chain numbers stay below 2^62, so these streams are no chain's.
  enum Purpose : u64 { kKick = u64{1} << 62, kCore = u64{1} << 63 };

  Dice(u64 seed, Purpose purpose, u64 number) {
    const Block<u32> words = ScalarStream(seed, purpose | number, 0).next();
    state_ = u64(words.x) << 32 | words.y;
  }

  u32 below(size_t count) {
    u64 z = state_ += 0x9E3779B97F4A7C15u;
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9u;
    z = (z ^ z >> 27) * 0x94D049BB133111EBu;
    return pick(u32(z >> 32), u32(count));
  }

 private:
  u64 state_;
};

// The items outside [0] and inside [1] the current choice.
struct Candidates {
  std::vector<u32> by_reduced_profit[2], by_ratio[2];  // the likeliest to change sides first
  std::vector<u32> by_weight[2];
  std::vector<u32> lighter_opposites;  // for each item, how many on the other side precede it
};

struct Recipe {
  i64 heaviest_member;  // of a bundle; 0 for no bundles
  bool partners;
};

class CoreDraft {
 public:
  // One item, or a bundle of items that are all inside or all outside.
  struct Entry {
    i64 weight, profit;
    u32 first, count;  // of its members
    bool inside;
  };

  CoreDraft(const std::vector<Item<i64>>& items, i64 capacity)
      : items_(items), capacity_(capacity), used_(items.size()) {}

  // Entries by rising weight.
  const std::vector<Entry>& draw(const Candidates& candidates, Recipe recipe, Dice& dice) {
    entries_.clear();
    members_.clear();
    if (recipe.heaviest_member > 0) {
      for (const bool inside : {false, true}) {
        add_bundles(candidates.by_ratio[inside], inside, recipe.heaviest_member, dice);
      }
    }
    add_single_items(candidates, recipe.partners, dice);
    for (const u32 item : members_) used_[item] = 0;
    std::sort(entries_.begin(), entries_.end(), [](const Entry& a, const Entry& b) {
      return a.weight != b.weight ? a.weight < b.weight : a.first < b.first;
    });
    return entries_;
  }

  const std::vector<Entry>& entries() const { return entries_; }
  u32 member(const Entry& entry, u32 index) const { return members_[entry.first + index]; }

 private:
  static constexpr u32 kBundlesPerSide = 6, kMostScanned = 1024, kPartnerReach = 3;

  // Bundles of 1, 2, 4, ... light items let one flip make room for a heavy item, or use the room
  // that it frees.
  void add_bundles(const std::vector<u32>& side, bool inside, i64 heaviest, Dice& dice) {
    u32 size = 1 + dice.below(2), bundles = 0;
    bool open = false;
    for (size_t rank = 0; rank < std::min<size_t>(side.size(), kMostScanned); ++rank) {
      const i64 weight = items_[side[rank]].weight;
      if (weight > heaviest) continue;
      if (open ? entries_.back().weight + weight > capacity_ : bundles++ == kBundlesPerSide) return;
      if (!open) open_entry(inside);
      add_member(side[rank]);
      open = entries_.back().count < size;
      if (!open) size *= 2;
    }
  }

  // Each side gives items from its first 16, 32, 64, ... candidates, so cores come in all scales.
  void add_single_items(const Candidates& candidates, bool partners, Dice& dice) {
    const auto& sides = candidates.by_reduced_profit;
    size_t reach[2];
    for (const bool inside : {false, true}) {
      const size_t size = sides[inside].size();
      reach[inside] = std::min(size, size_t{16} << dice.below(bit_length(size / 16) + 1));
    }
    for (u32 tries = 0; tries < 4 * kCoreEntries && entries_.size() < kCoreEntries; ++tries) {
      const bool inside = tries % 2;
      if (reach[inside] == 0) continue;
      const u32 item = sides[inside][dice.below(reach[inside])];
      if (!add_single_item(item, inside) || !partners) continue;
      // Exchanging items of nearly one weight is a small step, however unlikely either is alone.
      const std::vector<u32>& opposites = candidates.by_weight[!inside];
      const u32 rank =
          candidates.lighter_opposites[item] + dice.below(2 * kPartnerReach) - kPartnerReach;
      if (rank < opposites.size()) add_single_item(opposites[rank], !inside);
    }
  }

  bool add_single_item(u32 item, bool inside) {
    if (used_[item] || entries_.size() == kCoreEntries) return false;
    open_entry(inside);
    add_member(item);
    return true;
  }

  void open_entry(bool inside) { entries_.push_back({0, 0, u32(members_.size()), 0, inside}); }

  void add_member(u32 item) {
    Entry& entry = entries_.back();
    entry.weight += items_[item].weight;
    entry.profit += items_[item].profit;
    ++entry.count;
    members_.push_back(item);
    used_[item] = 1;
  }

  const std::vector<Item<i64>>& items_;
  const i64 capacity_;
  std::vector<Entry> entries_;
  std::vector<u32> members_;
  std::vector<u8> used_;
};

}  // namespace ksa
