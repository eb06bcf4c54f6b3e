// AssignmentBranch and bound for an assignment. Each node improves its parent's prices.
#pragma once

#include <memory>

#include "relaxation.h"

namespace ksa {

// Where a search begins: the whole problem, or a part of it.
struct AssignmentStart {
  std::shared_ptr<const Assignments> problem;
  AssignmentNode node;
  u64 most_bytes;  // for each diver's open nodes

  u64 prepare(u64, i64) { return 0; }
};

struct AssignmentBranch {
  AssignmentNode node;
  std::vector<u8> is_out;  // for each open option
  i64 bound;
  double share;
};

class AssignmentDiver : public NodeStack<AssignmentBranch> {
 public:
  using Problem = AssignmentStart;

  explicit AssignmentDiver(const AssignmentStart& start)
      : start_(start), problem_(*start.problem), relaxation_(problem_) {}

  void begin_at_the_root() { begin_at(start_.node, std::vector<u8>(start_.node.open.size())); }

  void begin_at(AssignmentNode node, std::vector<u8> is_out) {
    nodes_.push_back({std::move(node), std::move(is_out), -kNoGain, 1});
  }

  void give_up() { nodes_.clear(), steps_ = 0; }

  void dive(u64 until) {
    while (!nodes_.empty() && work < until) {
      if (nodes_.back().bound < wanted || !go_on()) nodes_.pop_back(), steps_ = 0;
    }
  }

 private:
  static constexpr u32 kSteps = 12;

  // Makes one step in the last branch, and gives false once that has no wanted choice left.
  bool go_on() {
    AssignmentBranch& branch = nodes_.back();
    if (!steps_++) {
      node_ = std::move(branch.node);
      if (!problem_.narrow(node_, branch.is_out, work)) return false;
      if (node_.open.empty()) return keep(node_), false;
      relaxation_.begin(node_, work);
    }
    relaxation_.step(wanted, work);
    if (relaxation_.covers_each_job) try_the_relaxed_choice();
    branch.bound = std::min(branch.bound, relaxation_.bound);
    if (steps_ < kSteps || branch.bound < wanted) return true;

    relaxation_.probe(work), steps_ = 0;
    branch.bound = std::min(branch.bound, relaxation_.bound);
    if (branch.bound < wanted) return false;
    size_t dropped = 0;
    for (size_t at = 0; at < node_.open.size(); ++at) {
      dropped += branch.is_out[at] = relaxation_.if_in[at] < wanted;
    }
    branch.node = std::move(node_);
    return dropped > branch.is_out.size() / 4 || split(branch);
  }

  // Prefers a heavy job that is in doubt and has few options left. Its likeliest one comes first.
  bool split(AssignmentBranch& branch) {
    const std::vector<u32>& open = branch.node.open;
    u32 chosen = 0, chosen_first = 0;
    double most = -1;
    for (u32 first = 0, last; first < open.size(); first = last) {
      last = problem_.end_of_job(open, first);
      u32 best = first, left = 0;
      double weight = 0;
      for (u32 at = first; at < last; ++at) {
        if (branch.is_out[at]) continue;
        if (!left++ || relaxation_.shares[at] > relaxation_.shares[best]) best = at;
        weight += relaxation_.shares[at] * problem_.options[open[at]].weight;
      }
      const double doubt = 1 - relaxation_.shares[best];
      const double merit = (doubt + 0.1) * (1 + weight) / left;
      if (left > 1 && merit > most) most = merit, chosen = best, chosen_first = first;
    }
    if (most < 0) return true;
    if (nodes_.size() * branch.node.bytes() > start_.most_bytes) {
      return given_up_ = std::max(given_up_, branch.bound), false;
    }
    branch.share /= 2, work += 300 + branch.node.bytes() / 8;
    AssignmentBranch with = branch;
    const u32 last = problem_.end_of_job(open, chosen_first);
    for (u32 at = chosen_first; at < last; ++at) with.is_out[at] = at != chosen;
    with.bound = std::min(with.bound, relaxation_.if_in[chosen]), branch.is_out[chosen] = true;
    nodes_.push_back(std::move(with));
    return true;
  }

  // Its tables may have rounded the weights, and it has only priced the further rows.
  void try_the_relaxed_choice() {
    AssignmentNode node = node_;
    std::vector<u8> is_out(node.open.size());
    for (size_t at = 0; at < is_out.size(); ++at) is_out[at] = !relaxation_.is_chosen[at];
    if (problem_.narrow(node, is_out, work)) keep(node);
  }

  void keep(const AssignmentNode& leaf) {
    if (leaf.gain >= wanted) gain = leaf.gain, wanted = gain + 1, best = leaf.taken;
  }

  const AssignmentStart& start_;
  const Assignments& problem_;
  AssignmentNode node_;  // of the last branch, once that has made a step
  AssignmentRelaxation relaxation_;
  u32 steps_ = 0;
};

}  // namespace ksa
