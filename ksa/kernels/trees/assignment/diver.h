// Branch and bound for an assignment. Each node improves its parent's prices.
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

class AssignmentDiver : public Findings {
 public:
  using Problem = AssignmentStart;

  explicit AssignmentDiver(const AssignmentStart& start)
      : start_(start), problem_(*start.problem), relaxation_(problem_) {}

  void begin_at_the_root() { begin_at(start_.node, std::vector<u8>(start_.node.open.size())); }

  void begin_at(AssignmentNode node, std::vector<u8> is_out) {
    branches_.push_back({std::move(node), std::move(is_out), -kNoGain, 1});
  }

  void give_up() { branches_.clear(), steps_ = 0; }

  bool is_idle() const { return branches_.empty(); }

  void dive(u64 until) {
    while (!branches_.empty() && work < until) {
      if (branches_.back().bound < wanted || !go_on()) branches_.pop_back(), steps_ = 0;
    }
  }

  double share_to_give() const { return branches_.size() > 1 ? branches_[0].share : 0; }

  void give_to(AssignmentDiver& other) {
    other.branches_.push_back(std::move(branches_[0]));
    branches_.erase(branches_.begin());
  }

  i64 bound() const {
    i64 most = given_up_;
    for (const Branch& branch : branches_) most = std::max(most, branch.bound);
    return most;
  }

  double open_share() const {
    double share = 0;
    for (const Branch& branch : branches_) share += branch.share;
    return share;
  }

 private:
  static constexpr u32 kSteps = 12;

  struct Branch {
    AssignmentNode node;
    std::vector<u8> is_out;  // for each open option
    i64 bound;
    double share;
  };

  // Makes one step in the last branch, and gives false once that has no wanted choice left.
  bool go_on() {
    Branch& branch = branches_.back();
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
  bool split(Branch& branch) {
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
    if (branches_.size() * branch.node.bytes() > start_.most_bytes) {
      return given_up_ = std::max(given_up_, branch.bound), false;
    }
    branch.share /= 2, work += 300 + branch.node.bytes() / 8;
    Branch with = branch;
    const u32 last = problem_.end_of_job(open, chosen_first);
    for (u32 at = chosen_first; at < last; ++at) with.is_out[at] = at != chosen;
    with.bound = std::min(with.bound, relaxation_.if_in[chosen]), branch.is_out[chosen] = true;
    branches_.push_back(std::move(with));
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
  std::vector<Branch> branches_;
  AssignmentNode node_;  // of the last branch, once that has made a step
  AssignmentRelaxation relaxation_;
  i64 given_up_ = kNoGain;  // a bound on the branches for which memory was short
  u32 steps_ = 0;
};

}  // namespace ksa
