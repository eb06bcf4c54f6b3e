// Several knapsacks that each hold few items. A search picks the items as if for one knapsack of
// the summed capacity, heaviest first, and keeps only picks that can be packed. Packing fills one
// knapsack after another, in no way that another dominates (A. Fukunaga and R. Korf, 2007).
#pragma once

#include <numeric>
#include <optional>
#include <set>

#include "rooms.h"

namespace ksa {

class BinCompletion {
  using Set = unsigned __int128;  // of items

 public:
  static constexpr u32 kMostItems = 128;
  static constexpr u64 kMostCells = 1 << 20, kMostFailures = 1 << 18;

  // By falling weight, and the capacities rising. A forced item must be packed.
  BinCompletion(std::vector<Item<i64>> items, Flags is_forced, std::vector<i64> capacities,
                std::function<void()> poll)
      : watch_(std::move(poll)),
        items_(std::move(items)),
        is_forced_(std::move(is_forced)),
        capacities_(std::move(capacities)),
        room_(std::accumulate(capacities_.begin(), capacities_.end(), i64{0})),
        unit_(room_ / i64(kMostCells / (items_.size() + 1)) + 1),
        levels_(size_t(room_ / unit_) + 1),
        homes_(items_.size(), -1),
        spaces_(capacities_) {
    fill_table();
    bound = most_profit(0, room_);
  }

  i64 bound;                             // below 0 if the forced items do not fit
  std::optional<std::vector<i64>> best;  // each item's knapsack, or -1

  u64 work = 0, retry_work = 0;  // the second is the least that its next turn will take

  // Starts to look for the best choice of at least this profit.
  void begin(i64 least) { wanted_ = least, enter(0, 0, 0, room_); }

  // Goes on for about this much work. True once that search has ended, and has lowered the bound.
  bool advance(u64 more_work) {
    most_work_ = work + std::max(more_work, retry_work);
    const u64 before = work;
    while (!path_.empty()) {
      // A packing that is cut short starts again, with only its failures kept, and more work.
      if (!step()) return retry_work = 2 * (work - before), false;
      if (retry_work = 0; is_spent()) return false;
    }
    bound = std::min(bound, wanted_ - 1);
    return true;
  }

 private:
  static Set bit(u32 item) { return Set{1} << item; }
  static u32 first_of(Set set) {
    return u64(set) ? __builtin_ctzll(u64(set)) : 64 + __builtin_ctzll(u64(set >> 64));
  }

  void fill_table() {
    table_.resize((items_.size() + 1) * levels_);
    for (size_t item = items_.size(); item-- > 0;) {
      i64 *own = &table_[item * levels_], *rest = own + levels_;
      const size_t weight = size_t(items_[item].weight / unit_);
      for (size_t level = 0; level < levels_; ++level) {
        own[level] = is_forced_[item] ? -kFar : rest[level];
        if (level >= weight)
          own[level] = std::max(own[level], rest[level - weight] + items_[item].profit);
      }
    }
  }

  i64 most_profit(u32 first, i64 room) const {
    return room < 0 ? -kFar : table_[first * levels_ + size_t(room / unit_)];
  }

  bool is_spent() { return watch_.check_at(u32(++work)), work > most_work_; }

  // Decides on `item`. `with` and `without` bound what the rest can add in either case.
  struct Node {
    Set taken;
    i64 profit, room, with, without;
    u32 item, next;  // the next one to decide on if this is left out
    enum { kFirst, kWith, kLast } stage;
  };

  void enter(u32 item, Set taken, i64 profit, i64 room) {
    if (item == items_.size()) {
      if (profit >= wanted_) best = homes_, wanted_ = profit + 1;
      return;
    }
    const auto [gain, weight] = items_[item];
    const i64 with = gain + most_profit(item + 1, room - weight);
    // An item that is left out takes those with it that weigh the same and gain no more.
    u32 next = item + 1;
    while (next < items_.size() && items_[next].weight == weight && items_[next].profit <= gain &&
           !is_forced_[next]) {
      ++next;
    }
    const i64 without = is_forced_[item] ? -kFar : most_profit(next, room);
    path_.push_back({taken, profit, room, with, without, item, next, Node::kFirst});
  }

  // Enters the deepest node's next branch, the better one first. False if a packing was cut short.
  bool step() {
    const auto [taken, profit, room, with, without, item, next, stage] = path_.back();
    const auto [gain, weight] = items_[item];
    if (stage == Node::kFirst && without > with) {
      path_.back().stage = Node::kWith;
      if (profit + without >= wanted_) return enter(next, taken, profit, room), true;
    }
    if (stage <= Node::kWith && profit + with >= wanted_) {
      const bool is_placed = place(item, taken, room - weight);
      if (!is_placed && work > most_work_) return false;
      path_.back().stage = Node::kLast;
      if (is_placed) return enter(item + 1, taken | bit(item), profit + gain, room - weight), true;
    }
    if (homes_[item] >= 0) spaces_[homes_[item]] += weight, homes_[item] = -1;
    path_.pop_back();
    if (without <= with && profit + without >= wanted_) enter(next, taken, profit, room);
    return true;
  }

  // Where it fits best beside the others, or else in a new packing of them all.
  bool place(u32 item, Set others, i64 slack) {
    const i64 weight = items_[item].weight;
    i64* home = nullptr;
    for (i64& space : spaces_) {
      if (space >= weight && (!home || space < *home)) home = &space;
    }
    if (home) return *home -= weight, homes_[item] = home - spaces_.data(), true;
    return pack(others | bit(item), 0, slack);
  }

  // Into this knapsack and the later ones, which then have `slack` left. Only a success writes.
  bool pack(Set items, u32 bin, i64 slack) {
    if (!items)
      return std::copy(capacities_.begin() + bin, capacities_.end(), spaces_.begin() + bin), true;
    if (bin == capacities_.size() || failures_.count({items, bin})) return false;
    work += 32;
    i64 weight = 0;
    for (Set rest = items; rest; rest &= rest - 1) weight += items_[first_of(rest)].weight;
    const i64 heaviest = items_[first_of(items)].weight;
    if (heaviest > capacities_.back()) return false;
    const Filling filling{items, bin, slack};
    const Set first = capacities_[bin] == capacities_.back() ? bit(first_of(items)) : 0;
    const i64 used = first ? heaviest : 0;  // among equal knapsacks, it may as well go here
    if (fill(filling, first, items & ~first, weight - used, capacities_[bin] - used, slack, kFar)) {
      return true;
    }
    if (work > most_work_) return false;  // cut short, which proves nothing
    if (failures_.size() >= kMostFailures) failures_.clear();
    failures_.insert({items, bin});
    return false;
  }

  struct Filling {
    Set items;
    u32 bin;
    i64 slack;
  };

  // Adds some of the `open` items, which weigh `supply`. A filling is dominated if an item that
  // was passed over still fits, or fits in place of a lighter one, so that limits its `waste`.
  bool fill(const Filling& filling, Set inside, Set open, i64 supply, i64 space, i64 waste,
            i64 passed) {
    for (; open && space - supply <= waste; open &= open - 1) {
      if (is_spent()) return false;
      const u32 item = first_of(open);
      const i64 weight = items_[item].weight;
      supply -= weight;
      if (weight > space || weight == passed) continue;
      if (fill(filling, inside | bit(item), open & (open - 1), supply, space - weight,
               std::min(waste, passed - weight - 1), passed)) {
        return true;
      }
      passed = weight, waste = std::min(waste, weight - 1);
    }
    if (space > waste || !pack(filling.items & ~inside, filling.bin + 1, filling.slack - space)) {
      return false;
    }
    for (; inside; inside &= inside - 1) homes_[first_of(inside)] = filling.bin;
    spaces_[filling.bin] = space;
    return true;
  }

  Watch watch_;
  const std::vector<Item<i64>> items_;
  const Flags is_forced_;
  const std::vector<i64> capacities_;
  const i64 room_, unit_;
  const size_t levels_;
  std::vector<i64> table_;  // the most profit from an item on, with weights in units
  std::vector<i64> homes_, spaces_;
  std::set<std::pair<Set, u32>> failures_;
  i64 wanted_ = 0;
  std::vector<Node> path_;
  u64 most_work_ = 0;
};

}  // namespace ksa
