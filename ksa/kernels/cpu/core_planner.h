// The core annealer's state between rounds: the current choice, the best one, and the items in
// play. A core is a pure function of that state, the seed and the core's number.
#pragma once

#include "core_draft.h"

namespace ksa {

class CorePlanner {
  using i128 = __int128;

 public:
  // Items come by falling ratio. Each has a profit and fits alone, but not all fit together.
  // Sums stay below 2^56.
  CorePlanner(std::vector<Item<i64>> items, i64 capacity, u64 seed)
      : items_(std::move(items)), capacity_(capacity), seed_(seed), inside_(items_.size()) {
    size_t split = 0;
    for (i64 room = capacity; (room -= items_[split].weight) >= 0;) ++split;
    break_item_ = items_[split];
    relaxed_ = i128(capacity) * break_item_.profit;
    for (u32 item = 0; item < items_.size(); ++item) {
      relaxed_ += std::max<i128>(reduced_profit(item), 0);
      by_ratio_.push_back(item);
    }
    narrow_ = std::max<i128>(capacity, relaxed_ / break_item_.weight) < 1 << 28;
    settle();
  }

  i64 best_profit() const { return best_profit_; }
  const std::vector<u8>& best() const { return best_; }
  bool narrow() const { return narrow_; }

  CoreDraft new_draft() const { return CoreDraft(items_, capacity_); }

  template <class Value>
  Core<Value> core(u64 number, CoreDraft& draft) const {
    Dice dice(seed_, Dice::kCore, number);
    // No one temperature suits every instance, so each core draws a power of two up to the gap.
    // Half of them run 64 times hotter, to roam among the choices that fill the knapsack.
    const u32 cool = dice.below(gap_bits_ + 1), boost = 6 * dice.below(2);
    const int heat = std::min(int(cool + boost), narrow_ ? 26 : 58);
    const bool bundles = dice.below(4) != 0, partners = dice.below(2) != 0;
    const Recipe recipe{bundles ? items_[random_item(by_ratio_, dice)].weight : 0, partners};
    const auto& entries = draft.draw(candidates_, recipe, dice);

    Core<Value> core{{}, {}, Value(entries.size()), 0, Value(capacity_ - weight_), heat};
    std::fill_n(core.weights, kCoreEntries + 1, Value(1) << (8 * sizeof(Value) - 2));
    for (size_t i = 0; i < entries.size(); ++i) {
      core.weights[i] = Value(entries[i].weight);
      core.profits[i] = Value(entries[i].profit);
      core.inside |= Value(entries[i].inside) << i;
    }
    return core;
  }

  // Replays a chain and makes its best state the current choice. Gives that state's gain.
  i64 follow(u64 core_number, u64 chain) {
    CoreDraft draft = new_draft();
    const Core<i64> start = core<i64>(core_number, draft);
    ScalarStream stream(seed_, chain, 0);
    const CoreState<i64> best = core_chain(start, stream);
    u64 flipped = best.inside ^ start.inside;
    for (const CoreDraft::Entry& entry : draft.entries()) {
      for (u32 i = 0; flipped & 1 && i < entry.count; ++i) toggle(draft.member(entry, i));
      flipped >>= 1;
    }
    settle();
    return best.gain;
  }

  // Leaves a local optimum: forces a few random items to change sides, and repairs around them.
  void kick(u64 number, bool from_best) {
    if (from_best) {
      go_to(best_);
      list_candidates();
    }
    Dice dice(seed_, Dice::kKick, number);
    std::vector<u32> forced;
    for (u32 count = 1 + dice.below(size_t{1} << dice.below(3)); count > 0; --count) {
      const auto& side = candidates_.by_ratio[dice.below(2)];
      if (side.empty()) continue;
      const u32 item = random_item(side, dice);
      if (!contains(forced, item)) toggle(item), forced.push_back(item);
    }
    settle(forced);
  }

  // Goes on from a choice made elsewhere. Items out of play stay as they are.
  void offer(const std::vector<u8>& choice) {
    go_to(choice);
    settle();
  }

 private:
  static u32 random_item(const std::vector<u32>& items, Dice& dice) {
    return items[dice.below(items.size())];
  }

  static bool contains(const std::vector<u32>& items, u32 item) {
    return std::find(items.begin(), items.end(), item) != items.end();
  }

  // p - r w for the break item's ratio r, times that item's weight.
  i128 reduced_profit(u32 item) const {
    return i128(items_[item].profit) * break_item_.weight -
           i128(items_[item].weight) * break_item_.profit;
  }

  void toggle(u32 item) {
    const i64 sign = (inside_[item] ^= 1) ? 1 : -1;
    profit_ += sign * items_[item].profit;
    weight_ += sign * items_[item].weight;
  }

  void go_to(const std::vector<u8>& choice) {
    for (const u32 item : by_ratio_) {
      if (inside_[item] != choice[item]) toggle(item);
    }
  }

  // Makes the choice fit and fills it up, by ratio, touching `forced` items only if it must.
  void settle(const std::vector<u32>& forced = {}) {
    for (const bool must : {false, true}) {
      for (auto item = by_ratio_.rbegin(); weight_ > capacity_ && item != by_ratio_.rend();
           ++item) {
        if (inside_[*item] && (must || !contains(forced, *item))) toggle(*item);
      }
    }
    for (const u32 item : by_ratio_) {
      const bool fits = items_[item].weight <= capacity_ - weight_;
      if (fits && !inside_[item] && !contains(forced, item)) toggle(item);
    }
    if (profit_ >= best_profit_) best_ = inside_;
    if (profit_ > best_profit_) {
      best_profit_ = profit_;
      reduce_play();
    }
    list_candidates();
  }

  // An item whose reduced profit exceeds the gap is as in the relaxation in every choice as good as
  // the best, so it is out of play. The break item never is.
  void reduce_play() {
    const i128 gap = relaxed_ - i128(best_profit_) * break_item_.weight;
    const auto decided = [&](u32 item) {
      return reduced_profit(item) > gap || -reduced_profit(item) > gap;
    };
    for (std::vector<u32>* items : {&by_ratio_, &by_reduced_profit_, &by_weight_}) {
      items->erase(std::remove_if(items->begin(), items->end(), decided), items->end());
    }
    if (by_reduced_profit_.empty()) {
      by_weight_ = sorted_by([&](u32 item) { return items_[item].weight; });
      by_reduced_profit_ = sorted_by([&](u32 item) { return -reduced_profit(item); });
    }
    gap_bits_ = bit_length(u64(gap / break_item_.weight));
  }

  template <class Key>
  std::vector<u32> sorted_by(Key key) const {
    std::vector<std::pair<decltype(key(0)), u32>> keyed;
    keyed.reserve(by_ratio_.size());
    for (const u32 item : by_ratio_) keyed.emplace_back(key(item), item);
    std::sort(keyed.begin(), keyed.end());
    std::vector<u32> items;
    for (const auto& entry : keyed) items.push_back(entry.second);
    return items;
  }

  void list_candidates() {
    const auto split = [&](const std::vector<u32>& order, std::vector<u32>(&sides)[2]) {
      sides[0].clear(), sides[1].clear();
      for (const u32 item : order) sides[inside_[item]].push_back(item);
      std::reverse(sides[1].begin(), sides[1].end());
    };
    split(by_reduced_profit_, candidates_.by_reduced_profit);
    split(by_ratio_, candidates_.by_ratio);
    auto& sides = candidates_.by_weight;
    sides[0].clear(), sides[1].clear();
    candidates_.lighter_opposites.resize(items_.size());
    for (const u32 item : by_weight_) {
      candidates_.lighter_opposites[item] = u32(sides[!inside_[item]].size());
      sides[inside_[item]].push_back(item);
    }
  }

  const std::vector<Item<i64>> items_;
  const i64 capacity_;
  const u64 seed_;
  Item<i64> break_item_;
  i128 relaxed_;  // the linear relaxation's profit, times the break item's weight
  std::vector<u8> inside_, best_;
  i64 profit_ = 0, weight_ = 0, best_profit_ = 0;
  int gap_bits_ = 0;
  bool narrow_;  // whether an i32 holds a move's gain plus its tolerance
  std::vector<u32> by_ratio_, by_reduced_profit_, by_weight_;  // the items in play
  Candidates candidates_;
};

}  // namespace ksa
