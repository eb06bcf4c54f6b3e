// For weights that come in clusters, where the linear relaxation is too weak to drop many states.
//
// Hulls of the heaviest and of the lightest items grow until they meet, which gives a far tighter
// bound. Then it aims just below that bound: the light hulls that can reach the aim go on to the
// heaviest item, and an exact frontier comes back, keeping only the states that they can complete.
// It finds the optimum, or else the aim is a new bound, and a lower aim follows.
#pragma once

#include <memory>
#include <optional>

#include "frontier.h"
#include "hulls.h"

namespace ksa {

class HullSearch {
  static constexpr size_t kMostBlocks = 64;  // of items; a table is kept between each two

 public:
  // It seeks only choices within `depth` typical reduced profits of the bound.
  HullSearch(Knapsack<i64>& knapsack, Remainder<i64> rest, double depth, Resources& resources)
      : knapsack_(knapsack),
        resources_(resources),
        rest_(std::move(rest)),
        order_(knapsack, rest_, resources),
        sides_(knapsack.items[knapsack.split]),
        block_(order_.size() / kMostBlocks + 1),
        unit_(typical_reduced_profit()),
        heavy_(resources, sides_, hull_width()),
        light_(resources, sides_, hull_width()),
        last_(order_.size()),
        heavy_tables_(table_at(last_) + 1),
        light_tables_(table_at(last_) + 1),
        lowest_aim_(knapsack.bound - floor_above<i64>(depth * unit_, 0)),
        aim_(lowest_aim_),
        margin_(floor_above<i64>(unit_ / 4, 0)) {}

  u64 bytes() const {
    u64 bytes = heavy_.bytes() + light_.bytes() + (exact_ ? exact_->bytes() : 0);
    for (const Tables* tables : {&heavy_tables_, &light_tables_}) {
      for (const auto& table : *tables) bytes += table ? table->bytes() : 0;
    }
    return bytes;
  }

  bool is_done() const { return knapsack_.solved() || knapsack_.bound < lowest_aim_; }

  void advance(u64 work) {
    const u64 end = resources_.work() + work;
    while (!is_done() && resources_.work() < end) {
      // Either limit may throw between these, and the search may still go on.
      if (!middle_) record(heavy_, heavy_tables_, first_);
      if (!middle_ || exact_) record(light_, light_tables_, last_);
      !middle_ ? approach() : !exact_ ? take_aim() : last_ > 0 ? extend_light() : extend_exact();
    }
  }

  std::optional<bool> helps;  // whether the hulls lowered the bound, once that is known

 private:
  using Tables = std::vector<std::unique_ptr<HullTable>>;

  size_t table_at(size_t rank) const { return (rank + block_ - 1) / block_; }
  bool has_table(size_t rank) const { return rank % block_ == 0 || rank == order_.size(); }
  const Item<i64>& item(size_t rank) const { return knapsack_.items[order_[rank]]; }
  i64 goal() const { return std::max(aim_, knapsack_.profit + 1) - rest_.profit; }

  // The median, which sets the scale of the search.
  double typical_reduced_profit() const {
    const Item<i64>& rate = knapsack_.items[knapsack_.split];
    std::vector<double> reduced{0};
    for (const u32 index : rest_.items) {
      const Item<i64>& item = knapsack_.items[index];
      reduced.push_back(
          std::fabs(double(i128(item.profit) * rate.weight - i128(item.weight) * rate.profit)));
    }
    const auto middle = reduced.begin() + reduced.size() / 2;
    std::nth_element(reduced.begin(), middle, reduced.end());
    return std::max(1.0, *middle / double(rate.weight));
  }

  // Wide enough that the sums of like items fall together.
  i64 hull_width() const { return floor_above<i64>(12 * unit_ / sides_.ratio(), 0); }

  void record(const Hulls& hulls, Tables& tables, size_t rank) {
    if (!has_table(rank) || tables[table_at(rank)]) return;
    tables[table_at(rank)] = std::make_unique<HullTable>(resources_, sides_, hulls.all());
  }

  // A test of whether a hull may reach the goal with the items first ... last - 1.
  auto linear_judge(size_t first, size_t last) {
    return [this, others = order_.relax(first, last), goal = goal(), blend = Sides::Blend{},
            seen = static_cast<const void*>(nullptr)](const Hull& hull) mutable {
      const i64 room = rest_.capacity - hull.weight;
      if (room < 0) return sides_.least_weight(hull) <= rest_.capacity;
      const auto& corner = others.seek(room);
      if (std::exchange(seen, &corner) != &corner) blend = sides_.blend(corner.next);
      const i64 need = goal - hull.profit - blend.reach(hull) - corner.sum.profit;
      return may_gain(need, room - corner.sum.weight, corner.next);
    };
  }

  void approach() {
    if (first_ == last_) return meet();
    if (heavy_.is_blurred() || light_.is_blurred()) helps = false;
    if (!has_table(first_) || (has_table(last_) && heavy_.size() <= light_.size())) {
      heavy_.branch(item(first_), linear_judge(first_ + 1, order_.size()));
      ++first_;
    } else {
      light_.branch(item(last_ - 1), linear_judge(0, last_ - 1));
      --last_;
    }
  }

  // The best profit that any two hulls may reach, by bisection.
  void meet() {
    const HullTable& heavy = *heavy_tables_[table_at(first_)];
    const i64 old_bound = knapsack_.bound;
    const Buffer<Hull>& light = light_.all();
    std::vector<i64> bounds(light.size() / kPiece<Hull> + 1);
    resources_.visit_runs(light.size(), kPiece<Hull>, 8, [&](u32, size_t first, size_t last) {
      auto judge = heavy.judge(rest_.capacity);
      i64 reached = goal() - 1;
      for (size_t i = first; i < last; ++i) {
        if (!judge(light[i], reached + 1)) continue;
        for (i64 most = old_bound - rest_.profit; reached < most;) {
          const i64 trial = reached + (most - reached + 1) / 2;
          judge(light[i], trial) ? reached = trial : most = trial - 1;
        }
      }
      bounds[first / kPiece<Hull>] = reached + rest_.profit;
    });
    knapsack_.tighten(std::max(lowest_aim_ - 1, *std::max_element(bounds.begin(), bounds.end())));
    if (!helps) helps = knapsack_.bound < old_bound;
    middle_ = first_;
  }

  void take_aim() {
    aim_ = std::max(knapsack_.bound - margin_, lowest_aim_);
    margin_ = std::min(2 * margin_ + 1, knapsack_.bound);
    first_ = 0, last_ = *middle_;
    for (size_t table = 0; table < table_at(last_); ++table) light_tables_[table].reset();
    light_.assign(light_tables_[table_at(last_)]->all());
    exact_.emplace(resources_, Item<i64>{0, 0});
  }

  void extend_light() {
    if (has_table(last_)) {
      auto judge = heavy_tables_[table_at(last_)]->judge(rest_.capacity);
      light_.filter([judge, goal = goal()](const Hull& hull) mutable { return judge(hull, goal); });
    }
    light_.branch(item(last_ - 1), linear_judge(0, last_ - 1));
    --last_;
  }

  void extend_exact() {
    if (first_ == order_.size() || exact_->size() == 0) return conclude();
    const size_t rank = first_;
    const i64 goal = this->goal(), capacity = rest_.capacity;
    if (has_table(rank + 1)) {
      auto judge = light_tables_[table_at(rank + 1)]->judge(capacity);
      resources_.spend(4 * exact_->size());
      exact_->branch(order_[rank], item(rank), [=](i64 weight, i64 profit) mutable {
        return weight <= capacity && judge({weight, profit, {}}, goal);
      });
    } else {
      auto others = order_.relax(rank + 1, order_.size());
      exact_->branch(order_[rank], item(rank), [=](i64 weight, i64 profit) mutable {
        return others.may_gain(goal - profit, capacity - weight);
      });
    }
    ++first_;
  }

  void conclude() {
    if (const State<i64>* best = exact_->best_within(rest_.capacity)) {
      Flags flags = rest_.fixed;
      exact_->apply(*best, flags);
      knapsack_.offer(std::move(flags));
    }
    knapsack_.tighten(aim_ - 1);
    exact_.reset();
  }

  Knapsack<i64>& knapsack_;
  Resources& resources_;
  const Remainder<i64> rest_;
  WeightOrder<i64> order_;
  const Sides sides_;
  const size_t block_;
  const double unit_;
  Hulls heavy_, light_;
  std::optional<Frontier<i64>> exact_;
  size_t first_ = 0,
         last_;  // the heavy side has taken the ranks before first_; the light, from last_
  Tables heavy_tables_, light_tables_;
  std::optional<size_t> middle_;  // where the hulls met
  const i64 lowest_aim_;
  i64 aim_, margin_;
};

}  // namespace ksa
