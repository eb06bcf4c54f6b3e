// Branch and bound for users that each need many parts, which share one capacity.
//
// It branches on the parts. Each user's gain is spread over its undecided parts by their weights,
// so leaving parts out loses at least their shares, and a node must leave out enough to fit.
#pragma once

#include <algorithm>
#include <cmath>
#include <numeric>

#include "../divers.h"

namespace ksa {

// Gains and weights are above 0. The gains sum to less than 2^52, and the weights to less than
// 2^62.
struct Needs {
  std::vector<i64> gains, weights;
  i64 capacity;
  std::vector<u64> sets;  // of each user's parts
  u32 words;
  int shift;  // by which shares are scaled

  Needs(std::vector<i64> its_gains, std::vector<i64> its_weights, i64 its_capacity,
        std::vector<u64> its_sets)
      : gains(std::move(its_gains)),
        weights(std::move(its_weights)),
        capacity(its_capacity),
        sets(std::move(its_sets)),
        words(u32(sets.size() / gains.size())),
        shift(60 - std::ilogb(std::accumulate(gains.begin(), gains.end(), 1.0))) {}

  u64 prepare(u64, i64) { return 0; }
};

struct NeedsNode {
  std::vector<u32> users;  // that need no part which was left out
  std::vector<u64> open;   // parts
  i64 room, bound;
  double share;
};

class NeedsDiver : public NodeStack<NeedsNode> {
 public:
  using Problem = Needs;

  explicit NeedsDiver(const Needs& needs) : needs_(needs), parts_(needs.weights.size()) {}

  void begin_at_the_root() {
    NeedsNode root{std::vector<u32>(needs_.gains.size()), std::vector<u64>(needs_.words, ~u64{0}),
                   needs_.capacity, -kNoGain, 1};
    std::iota(root.users.begin(), root.users.end(), 0);
    nodes_.push_back(std::move(root));
  }

  void dive(u64 until) {
    while (!nodes_.empty() && work < until) {
      if (nodes_.back().bound < wanted || !go_on(nodes_.back())) nodes_.pop_back();
    }
  }

 private:
  struct Part {
    i64 loss;  // the gain of all its users
    i64 rate;  // their scaled shares, for each unit of its weight
  };

  // It gives false once the node has no wanted choice left.
  bool go_on(NeedsNode& node) {
    const i64 total = spread_gains(node);
    if (total < wanted) return false;
    i64 excess = -node.room;
    bool has_changed = false;
    order_.clear();
    for (u32 part = 0; part < parts_.size(); ++part) {
      if (!parts_[part].loss) continue;
      excess += needs_.weights[part];
      if (total - parts_[part].loss < wanted) {
        if (take(node, part) < 0) return false;
        has_changed = true;
      } else {
        order_.push_back(part);
      }
    }
    if (excess <= 0) return gain = total, wanted = gain + 1, best = node.users, false;
    node.bound = std::min(node.bound, total - least_loss(excess));
    if (node.bound >= wanted && !has_changed) split(node);
    return true;
  }

  i64 take(NeedsNode& node, u32 part) const {
    node.open[part / 64] &= ~(u64{1} << part % 64);
    return node.room -= needs_.weights[part];
  }

  // Drops the users that no longer fit, and gives the others' gain.
  i64 spread_gains(NeedsNode& node) {
    std::fill(parts_.begin(), parts_.end(), Part{});
    i64 total = 0;
    size_t kept = 0;
    for (const u32 user : node.users) {
      i64 weight = 0;
      order_.clear();
      for (u32 word = 0; word < needs_.words; ++word) {
        u64 bits = needs_.sets[size_t(user) * needs_.words + word] & node.open[word];
        for (; bits; bits &= bits - 1) {
          weight += needs_.weights[order_.emplace_back(64 * word + __builtin_ctzll(bits))];
        }
      }
      work += 20 + 2 * needs_.words + 3 * order_.size();
      if (weight > node.room) continue;
      const i64 own = needs_.gains[user], rate = weight ? (own << needs_.shift) / weight : 0;
      for (const u32 part : order_) parts_[part].loss += own, parts_[part].rate += rate;
      node.users[kept++] = user, total += own;
    }
    node.users.resize(kept), work += 100 + 3 * parts_.size();
    return total;
  }

  // The parts in `order_` weigh at least the excess.
  i64 least_loss(i64 excess) {
    const auto is_dearer = [&](u32 a, u32 b) { return parts_[a].rate > parts_[b].rate; };
    std::make_heap(order_.begin(), order_.end(), is_dearer);
    i64 loss = 0;
    for (auto end = order_.end(); excess > 0; --end, work += 30) {
      std::pop_heap(order_.begin(), end, is_dearer);
      const i64 weight = std::min(excess, needs_.weights[end[-1]]);
      loss += weight * parts_[end[-1]].rate, excess -= weight;
    }
    return -(-loss >> needs_.shift);
  }

  // Takes the part whose two branches both narrow the most. The one that leaves it out comes first.
  void split(NeedsNode& node) {
    const auto stake = [&](u32 part) { return double(parts_[part].loss) * needs_.weights[part]; };
    u32 chosen = order_[0];
    for (const u32 part : order_) {
      if (std::pair(stake(part), part) > std::pair(stake(chosen), chosen)) chosen = part;
    }
    NeedsNode without{{}, node.open, node.room, node.bound, node.share * kShareWithout};
    without.users.reserve(node.users.size());
    for (const u32 user : node.users) {
      const u64 word = needs_.sets[size_t(user) * needs_.words + chosen / 64];
      if (!(word >> chosen % 64 & 1)) without.users.push_back(user);
    }
    node.share -= without.share, take(node, chosen), work += 100 + 3 * node.users.size();
    nodes_.push_back(std::move(without));
  }

  static constexpr double kShareWithout = 0.1;

  const Needs& needs_;
  std::vector<Part> parts_;
  std::vector<u32> order_;
};

}  // namespace ksa
