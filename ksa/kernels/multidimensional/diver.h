// Depth-first branch and bound, on reduced costs.
//
// A node sorts its nonbasic items by rising cost. Child t toggles item t and fixes all dearer ones
// as they are, so only the cheaper ones stay free: the first children are small, and hold the best
// choices. The very cheapest get no such child. They stay free in two children that come first,
// which fix a basic item to each of its values.
#pragma once

#include "certificate.h"
#include "propagator.h"

namespace ksa {

struct Node {
  Tableau tableau;
  Fixing fixing;  // that made it
  i64 bound;
  std::vector<u32> order;   // its columns: the slacks, then the items by rising cost
  std::vector<i64> bounds;  // of the child that toggles each, and of all later ones
  int cheap;                // how many of them get no child of their own
  int next;                 // counts along `order`, from cheap - 2
  int branch_row;

  // Of all the children that are left.
  i64 open_bound() const {
    return next < cheap ? bound : next < int(order.size()) ? bounds[next] : -1;
  }

  // A later node's values override an earlier one's.
  void write_values(Flags& taken) const {
    if (fixing.item < taken.size()) taken[fixing.item] = fixing.taken;
    for (const auto* variables : {&tableau.nonbasic, &tableau.basic}) {
      for (const Variable& variable : *variables) {
        if (variable.is_item()) taken[variable.index] = variable.taken;
      }
    }
  }
};

struct Solution {
  i64 profit;
  Flags taken;
};

template <class Sum>
class Diver {
 public:
  Diver(const Matrix& matrix, const Scales& scales, const SparseWeights& weights, bool is_relaxed,
        Watch& watch)
      : simplex(matrix, scales, watch),
        certificate(matrix, scales),
        matrix_(matrix),
        scales_(scales),
        propagator_(matrix, weights),
        is_relaxed_(is_relaxed) {}

  Simplex simplex;
  Certificate<Sum> certificate;
  i64 wanted = 0;  // the least profit that is still of interest
  std::vector<Solution> found;

  bool is_idle() const { return depth_ == 0; }

  // Drops what is left of an earlier search.
  void restart(i64 least_profit) { depth_ = 0, wanted = least_profit, found.clear(); }

  // Takes the next child of a node whose items, with all those fixed before, have these values.
  void adopt(Node& parent, const Flags& taken) {
    base_ = taken;
    descend(parent);
  }

  void dive(u64 work) {
    for (const u64 end = simplex.work + work;
         depth_ > 0 && simplex.work < end && !simplex.is_stopped();) {
      if (stack_.size() == depth_) stack_.emplace_back();
      Node& node = stack_[depth_ - 1];
      if (node.open_bound() < wanted) {
        --depth_;
      } else {
        descend(node);
      }
    }
  }

  // Hands over the largest piece of open work, but never the last.
  bool give_away(Node& node, Flags& taken) {
    for (u32 level = 0; level + 1 < depth_; ++level) {
      if (stack_[level].open_bound() < wanted) continue;
      node = stack_[level];
      taken = values_down_to(level);
      stack_[level].next = int(node.order.size());
      return true;
    }
    return false;
  }

  i64 open_bound() const {
    i64 bound = -1;
    for (u32 level = 0; level < depth_; ++level)
      bound = std::max(bound, stack_[level].open_bound());
    return bound;
  }

  u64 bytes() const {
    u64 total = base_.size();
    for (const Node& node : stack_) total += 2 * node.tableau.bytes();
    return total;
  }

  // Solves the node's relaxation, and lists its children. False if it has none that matter.
  KSA_CLONED bool expand(Node& node) {
    Tableau& t = node.tableau;
    const double cutoff = (double(wanted) - kMargin) / scales_.profit_unit;
    simplex.solve(t, cutoff, kMostPivots + 10 * matrix_.rows);
    if (simplex.is_stopped()) return false;  // nobody reads a search that was stopped
    node.bound = std::min(node.bound, certificate.bound(t, simplex.prices()));
    simplex.work += kNodeWork + (t.columns() + matrix_.rows) * matrix_.rows / 2;
    if (node.bound < wanted) return false;

    // Where floats and integers disagree, the node is simply split: that is always sound.
    node.order.clear();
    for (u32 c = 0; c < t.columns(); ++c) {
      if (!t.nonbasic[c].is_item()) node.order.push_back(c);
    }
    node.cheap = int(node.order.size());
    ranked_.clear();
    for (u32 c = 0; c < t.columns(); ++c) {
      if (t.nonbasic[c].kind != Variable::kItem) continue;
      const i64 bound = std::min(node.bound, certificate.bound_if_toggled(c));
      if (bound >= wanted) ranked_.push_back({bound, t.costs[c], c});
    }
    std::sort(ranked_.begin(), ranked_.end());
    node.bounds.resize(node.cheap);
    for (const Ranked& item : ranked_)
      node.order.push_back(item.column), node.bounds.push_back(item.bound);
    node.branch_row = branching_row(node);
    if (node.branch_row >= 0 && is_fractional(t.values[node.branch_row])) {
      const i64 least = node.bound - i64(double(node.bound - wanted) * kCheapShare);
      while (node.cheap < int(node.order.size()) && node.bounds[node.cheap] > least) ++node.cheap;
    }
    node.next = node.cheap - (node.branch_row < 0 ? 1 : 2);
    return true;
  }

 private:
  static constexpr double kMargin = 1e-3;
  static constexpr double kCheapShare = 0.4;  // of the gap
  static constexpr u32 kMostPivots = 200, kNodeWork = 100;

  struct Ranked {
    i64 bound;
    double cost;
    u32 column;

    bool operator<(const Ranked& other) const {
      if (bound != other.bound) return bound > other.bound;
      return cost < other.cost || (!(other.cost < cost) && column < other.column);
    }
  };

  static bool is_fractional(double value) { return value > 1e-6 && value < 1 - 1e-6; }

  // The basic item whose two children lose most in their first step, by the product.
  KSA_INLINE int branching_row(const Node& node) const {
    const Tableau& t = node.tableau;
    const double least_cost = double(node.bound - wanted + 1) / (20 * scales_.profit_unit);
    int best = -1;
    double most = -1;
    for (u32 row = 0; row < t.basic.size(); ++row) {
      if (t.basic[row].kind != Variable::kItem) continue;
      double down = 1e-9, up = 1e-9;  // the most that the item moves for a unit of loss
      for (const u32 c : node.order) {
        if (t.nonbasic[c].kind == Variable::kEquality) continue;
        const double rate = t.column(c)[row] / (t.costs[c] + least_cost);
        down = std::max(down, rate), up = std::max(up, -rate);
      }
      const double merit = t.values[row] * (1 - t.values[row]) / (down * up);
      if (best < 0 || merit > most) best = int(row), most = merit;
    }
    return best;
  }

  // `parent` may lie on the stack, which must then have room already.
  KSA_CLONED void descend(Node& parent) {
    const Tableau& from = parent.tableau;
    const int child = parent.next++;
    if (child < parent.cheap && parent.branch_row < 0) return check_leaf(parent);
    if (stack_.size() == depth_) stack_.emplace_back();
    Node& node = stack_[depth_];
    Tableau& t = node.tableau;
    copy_columns(parent, std::max(child, parent.cheap), t);

    if (child >= parent.cheap) {
      const u32 toggled = parent.order[child];
      for (u32 row = 0; row < t.height; ++row) t.values[row] -= from.column(toggled)[row];
      t.objective -= from.costs[toggled];
      Variable item = from.nonbasic[toggled];
      simplex.toggle(t, item);
      node.fixing = {item.index, item.taken};
      node.bound = parent.bounds[child];
    } else {
      const u32 row = parent.branch_row;
      if ((t.values[row] > 0.5) == (child == parent.cheap - 2)) simplex.reverse(t, row);
      t.basic[row].kind = Variable::kFixedItem;
      node.fixing = {t.basic[row].index, t.basic[row].taken};
      node.bound = parent.bound;
    }
    depth_ += propagator_.propagate(t, simplex) && expand(node);
  }

  static KSA_INLINE void copy_columns(const Node& parent, u32 count, Tableau& t) {
    const Tableau& from = parent.tableau;
    t.height = from.height, t.objective = from.objective, t.profit = from.profit;
    t.values = from.values, t.basic = from.basic, t.room = from.room;
    if (t.cells.size() < size_t(count) * t.height) t.cells.resize(size_t(count) * t.height);
    if (t.costs.size() < count) t.costs.resize(count);
    t.nonbasic.resize(count);
    for (u32 c = 0; c < count; ++c) {
      const u32 source = parent.order[c];
      t.costs[c] = from.costs[source], t.nonbasic[c] = from.nonbasic[source];
      const Four* cells = reinterpret_cast<const Four*>(from.column(source));
      for (u32 r = 0; r < t.height / 4; ++r) reinterpret_cast<Four*>(t.column(c))[r] = cells[r];
    }
  }

  // No item is basic, so the reference values are the one choice that toggles nothing.
  void check_leaf(const Node& node) {
    const Tableau& t = node.tableau;
    if (t.profit < wanted || !matrix_.admits(t.room.data())) return;
    if (!is_relaxed_) wanted = t.profit + 1, found.clear();
    found.push_back({t.profit, depth_ == 0 ? base_ : values_down_to(depth_ - 1)});
    simplex.work += matrix_.size + (is_relaxed_ ? 100 * kNodeWork : 0);
  }

  Flags values_down_to(u32 last) const {
    Flags taken = base_;
    for (u32 level = 0; level <= last; ++level) stack_[level].write_values(taken);
    return taken;
  }

  const Matrix& matrix_;
  const Scales& scales_;
  Propagator propagator_;
  const bool is_relaxed_;  // its numbers are rounded, so only the caller can accept a choice
  Flags base_;
  std::vector<Node> stack_;
  u32 depth_ = 0;
  std::vector<Ranked> ranked_;
};

}  // namespace ksa
