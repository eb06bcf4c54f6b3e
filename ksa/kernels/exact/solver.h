// The exact solver. No one method suits every instance, so they take turns and share their
// findings.
#pragma once

#include <array>

#include "by_weight.h"
#include "expanding_core.h"
#include "fixed_count.h"
#include "hull_search.h"
#include "subset_sum.h"

namespace ksa {

// Tests switch some off.
enum Method : u32 {
  kCore = 1,
  kByWeight = 2,
  kHulls = 4,
  kCompleteMethods = 7,  // each of those is a solver by itself
  kSubsetSum = 8,
  kFixedCount = 16,
  kAllMethods = 31
};

constexpr u64 kFirstWork = 1 << 12;

template <class Value>
class ExactSolver {
  static constexpr bool kNarrow = sizeof(Value) == sizeof(i64);

 public:
  ExactSolver(std::vector<Item<Value>> items, Value capacity, Value bound, u64 most_bytes,
              u32 methods, std::function<void()> poll)
      : knapsack(std::move(items), capacity, bound),
        resources_(most_bytes, std::move(poll)),
        reduction_(knapsack),
        methods_(kNarrow ? methods : methods & (kCore | kByWeight)) {}

  // Gives each method about this much work. False once none can go on within the memory limit.
  bool advance(u64 work, u32 workers) {
    const Crew::Shift shift(resources_.crew);
    resources_.workers = workers;
    if (work >= kFirstWork && dominance_may_help()) reduction_.use_dominance();
    const bool grew = take_turn(kCore, work, [&](u64 share) {
      if (!core_) core_.emplace(knapsack, reduction_, resources_);
      core_->grow(share);
    });
    // What passes over all items waits until the core, which may well end by itself, has cost as
    // much.
    const bool is_hard =
        work >= std::max<u64>(16 * knapsack.items.size(), 16 * kFirstWork) || !(methods_ & kCore);
    if (tallies_tried_ == 0 && !knapsack.solved() &&
        (is_hard || work > 8 * kFirstWork || (work >= kFirstWork && is_crowded()))) {
      count_by(tally_of_all(knapsack));
    }
    const bool takes_stock = grew && (tallies_tried_ != 0 || work > knapsack.items.size());
    const bool does_so_first = !kNarrow || counting_leaves_all_items_alike();
    if (takes_stock && does_so_first) attempt(kCore, [&] { core_->take_stock(); });
    if constexpr (kNarrow) attempt(kFixedCount, [&] { fix_counts(work); });
    if (takes_stock && !does_so_first) attempt(kCore, [&] { core_->take_stock(); });
    if (tallies_tried_ == 1 && !knapsack.solved() &&
        (is_hard || work >= kFirstWork + 8 * knapsack.items.size())) {
      count_by(tally_of_heavy(knapsack));
      if (auto tally = tally_of_bonuses(knapsack)) count_by(std::move(*tally));
    }
    if (knapsack.solved() || !is_hard) return true;

    const Remainder<Value> rest = reduction_.remainder();
    if (rest.capacity < 0) knapsack.tighten(0);
    if constexpr (kNarrow) attempt(kSubsetSum, [&] { fill_by_bits(rest, work); });
    take_turn(kByWeight, work, [&](u64 share) {
      if (!by_weight_ || 4 * rest.items.size() < 3 * by_weight_->items()) {
        by_weight_.emplace(knapsack, rest, resources_);
      }
      by_weight_->advance(share);
    });
    if constexpr (kNarrow) take_turn(kHulls, work, [&](u64 share) { search_hulls(rest, share); });
    return knapsack.solved() || (methods_ & kCompleteMethods);
  }

  // Hulls aim at the bound, so a better choice from elsewhere saves them little.
  bool needs_offers() const { return lead_ != Lead::kHulls; }

  Knapsack<Value> knapsack;
  bool is_window = false;  // around the break item, so no distant item helps to fill the room

 private:
  // Hulls either see far more than the other methods do, or nothing more.
  enum class Lead { kUnknown, kHulls, kOthers };

  // A method that is behind gets less. One whose last step overran its share may have to sit out.
  template <class Turn>
  bool take_turn(Method method, u64 work, Turn turn) {
    const bool is_behind = lead_ == (method == kHulls ? Lead::kOthers : Lead::kHulls);
    const u64 share = !is_behind ? work : work / (method == kHulls ? 8 : 24) + 1;
    i64& credit = credits_[method / 2];
    credit = std::min<i64>(credit, 0) + share;
    if (credit <= 0) return false;
    const u64 before = resources_.work();
    attempt(method, [&] { turn(credit); });
    credit -= resources_.work() - before;
    return true;
  }

  // When memory runs out, the method that holds most of it is given up. The frontiers by weight
  // count for less, since they meet in the middle.
  template <class Turn>
  void attempt(Method method, Turn turn) {
    if (knapsack.solved() || !(methods_ & method)) return;
    try {
      turn();
    } catch (const std::bad_alloc&) {
      const std::pair<u64, Method> holders[] = {
          {0, method},
          {core_ ? core_->bytes() : 0, kCore},
          {by_weight_ ? by_weight_->bytes() / 4 : 0, kByWeight},
          {hulls_ ? hulls_->bytes() / 2 : 0, kHulls}};
      const auto holds_less = [](auto& a, auto& b) { return a.first < b.first; };
      if (method & kCompleteMethods) {
        method = std::max_element(std::begin(holders), std::end(holders), holds_less)->second;
      }
      methods_ &= ~method;
      if (method == kCore) core_.reset();
      if (method == kByWeight) by_weight_.reset();
      if (method == kHulls) hulls_.reset(), lead_ = Lead::kUnknown;
      if (method == kFixedCount) fixed_counts_ = {};
    }
  }

  // It sorts the open items twice, and rules some out only where few like the break item fit.
  bool dominance_may_help() const {
    constexpr size_t kMostItems = 1 << 16, kFew = 128;
    return !reduction_.uses_dominance() && knapsack.items.size() <= kMostItems &&
           knapsack.items[knapsack.split].weight > knapsack.capacity / Value(kFew) && is_crowded();
  }

  // Whether the linear bound leaves most items open, by a sample.
  bool is_crowded() const {
    constexpr size_t kSample = 32;
    size_t open = 0;
    for (size_t i = 0; i < kSample; ++i) {
      const size_t index = knapsack.items.size() * i / kSample;
      open += reduction_.may_be(index, index >= knapsack.split);
    }
    return open > kSample / 8;
  }

  // Then any choice that fills the knapsack with the right count is best, and the core has one.
  bool counting_leaves_all_items_alike() const {
    const auto& [marks, cases] = reduction_.counting;
    return cases.empty() || std::any_of(cases.begin(), cases.end(), [&, &marks = marks](auto& one) {
             const auto is_even = [&](size_t i) {
               return std::fabs(one.reduced(knapsack.items[i], marks[i])) < 0.5;
             };
             return is_even(0) && is_even(knapsack.split) && is_even(marks.size() - 1);
           });
  }

  // Keeps the way of counting that gives the lowest bound.
  void count_by(Tally tally) {
    const auto pause = [&](u64 spent) { resources_.spend(spent); };
    Counting counting = CardinalityBounds<Value>::of(knapsack, std::move(tally), pause);
    const Value bound = counting.bound<Value>();
    if (tallies_tried_++ != 0 && bound >= reduction_.counting.template bound<Value>()) return;
    reduction_.counting = std::move(counting);
    fixed_counts_ = {};
    knapsack.tighten(bound);
  }

  // Each case's bound falls by the fee for every unit that a choice strays from the case's count.
  void fix_counts(u64 work) {
    constexpr u64 kEagerWork = 1 << 16;
    const auto& [marks, cases] = reduction_.counting;
    const size_t higher = cases.size() == 2 && cases[1].bound > cases[0].bound;
    Value limit = 0;
    for (size_t turn = 0; turn < cases.size(); ++turn) {
      const Multipliers& one = cases[turn ^ higher];
      auto& search = fixed_counts_[turn ^ higher];
      Value bound = floor_above<Value>(one.bound, one.error);
      const Value others = floor_above<Value>(one.bound - std::fabs(one.fee), 2 * one.error);
      // At first any sizeable fee earns a try; later, only one that would close the case.
      const bool is_sizeable = is_window || bound - others > (bound - knapsack.profit) / 8;
      const bool is_eager = work <= kEagerWork && is_sizeable;
      if (bound > knapsack.profit && (is_eager || others <= knapsack.profit)) {
        if (!search) search = FixedCount::of(knapsack, marks, one, resources_);
        const Value exact = search ? search->advance(is_eager ? 2 * work : work / 4) : bound;
        bound = std::min(bound, std::max(others, exact));
      }
      limit = std::max(limit, bound);
    }
    if (!cases.empty()) knapsack.tighten(limit);
  }

  // Each search that finds nothing lowers the bound, and the next one goes deeper.
  void search_hulls(const Remainder<Value>& rest, u64 work) {
    const u64 end = resources_.work() + work;
    while (!knapsack.solved() && resources_.work() < end) {
      if (hulls_ && hulls_->is_done()) hulls_.reset(), hull_depth_ *= 5;
      if (!hulls_) {
        hulls_.emplace(knapsack, rest, hull_depth_, resources_);
        // An earlier search may have left this one no bound to lower.
        if (lead_ == Lead::kHulls) hulls_->helps = true;
      }
      hulls_->advance(end - std::min(end, resources_.work()));
      if (const auto& helps = hulls_->helps) lead_ = *helps ? Lead::kHulls : Lead::kOthers;
    }
  }

  void fill_by_bits(const Remainder<Value>& rest, u64 work) {
    const auto& items = knapsack.items;
    if (rest.items.empty()) return;
    const Item<Value>&first = items[rest.items.front()], &last = items[rest.items.back()];
    const double words = double(rest.capacity) / 64 * double(rest.items.size());
    const bool equal_ratios = may_gain(first.profit, first.weight, last);
    if (!equal_ratios || words > double(4 * SubsetSum::kWordsPerWork * work)) return;

    std::vector<u32> order = rest.items;
    std::stable_sort(order.begin(), order.end(),
                     [&](u32 a, u32 b) { return items[a].weight < items[b].weight; });
    std::vector<u64> weights;
    for (const u32 item : order) weights.push_back(items[item].weight);
    const Flags taken = SubsetSum(std::move(weights), resources_).fill(rest.capacity);
    Flags flags = rest.fixed;
    for (size_t i = 0; i < order.size(); ++i) flags[order[i]] = taken[i];
    knapsack.offer(std::move(flags));
    knapsack.tighten(0);
  }

  Resources resources_;
  Reduction<Value> reduction_;
  u32 methods_;
  i64 credits_[3] = {};
  int tallies_tried_ = 0;
  std::array<std::unique_ptr<FixedCount>, 2> fixed_counts_;
  std::optional<ExpandingCore<Value>> core_;
  std::optional<ByWeight<Value>> by_weight_;
  std::optional<HullSearch> hulls_;
  double hull_depth_ = 2;
  Lead lead_ = Lead::kUnknown;
};

}  // namespace ksa
