// Shares a depth-first search among threads, so that their number changes only the time.
#pragma once

#include <algorithm>
#include <limits>
#include <memory>
#include <vector>

#include "../runtime/threads.h"

namespace ksa {

constexpr i64 kNoGain = std::numeric_limits<i64>::min() / 2;

// What every kind of diver keeps for the team.
struct Findings {
  i64 wanted = kNoGain;  // the least gain that is still of interest
  i64 gain = kNoGain;    // of `best`
  std::vector<u32> best;
  u64 work = 0;  // in steps of about a nanosecond
};

// The open nodes of a diver that keeps each one whole, with its `bound` and its `share` of the
// tree.
template <class Node>
class NodeStack : public Findings {
 public:
  bool is_idle() const { return nodes_.empty(); }

  double share_to_give() const { return nodes_.size() > 1 ? nodes_[0].share : 0; }

  void give_to(NodeStack& other) {
    other.nodes_.push_back(std::move(nodes_[0]));
    nodes_.erase(nodes_.begin());
  }

  i64 bound() const {
    i64 most = given_up_;
    for (const Node& node : nodes_) most = std::max(most, node.bound);
    return most;
  }

  double open_share() const {
    double share = 0;
    for (const Node& node : nodes_) share += node.share;
    return share;
  }

 protected:
  std::vector<Node> nodes_;
  i64 given_up_ = kNoGain;  // a bound on the nodes for which memory was short
};

// A fixed number of divers work in rounds, and trade subtrees and choices only between them.
// A Diver is a Findings with these methods:
//   dive(until)     searches until its work has reached that, or it is idle
//   is_idle()
//   share_to_give() the part of the whole tree that it would give away next, or 0
//   give_to(other)
//   bound()         on the gains in its open subtrees
//   open_share()    the part of the whole tree that those are, as a rough guess
template <class Diver>
class Divers {
 public:
  static constexpr u32 kCount = 8;
  using Problem = typename Diver::Problem;

  i64 wanted = kNoGain, gain = kNoGain;
  std::vector<u32> best;
  u64 work = 0;

  explicit Divers(std::unique_ptr<Problem> problem) : problem_(std::move(problem)) {
    divers_.reserve(kCount);
    divers_.emplace_back(*problem_).begin_at_the_root();
  }

  // Goes on for at least one round.
  void advance(u64 more_work, u32 workers) {
    for (const u64 end = work + more_work; !is_done();) {
      round(workers);
      if (work >= end) return;
    }
  }

  bool is_done() const {
    return std::all_of(divers_.begin(), divers_.end(), [](auto& one) { return one.is_idle(); });
  }

  i64 bound() const {
    i64 most = kNoGain;
    for (const Diver& diver : divers_) most = std::max(most, diver.bound());
    return most;
  }

  double open_share() const {
    double share = 0;
    for (const Diver& diver : divers_) share += diver.open_share();
    return share;
  }

 private:
  static constexpr u64 kAloneWork = 1 << 21, kShortestRound = 1 << 16, kLongestRound = 1 << 21;

  void round(u32 workers) {
    work += problem_->prepare(work, wanted);
    if (work >= kAloneWork) employ_the_idle();
    std::vector<Diver*> busy;
    for (Diver& diver : divers_) {
      diver.wanted = wanted, diver.work = 0;
      if (!diver.is_idle()) busy.push_back(&diver);
    }
    const u64 length = std::clamp(work / 32, kShortestRound, kLongestRound);
    share_out(busy.size(), workers, [&](u32, u64 at) { busy[at]->dive(length); });
    for (const Diver* diver : busy) {
      work += diver->work;
      if (diver->gain >= wanted) gain = diver->gain, best = diver->best, wanted = gain + 1;
    }
  }

  void employ_the_idle() {
    for (u32 at = 0; at < kCount; ++at) {
      if (at < divers_.size() && !divers_[at].is_idle()) continue;
      const auto has_less = [](auto& a, auto& b) { return a.share_to_give() < b.share_to_give(); };
      Diver& donor = *std::max_element(divers_.begin(), divers_.end(), has_less);
      if (donor.share_to_give() <= 0) return;
      if (at == divers_.size()) divers_.emplace_back(*problem_);
      donor.give_to(divers_[at]);
    }
  }

  std::unique_ptr<Problem> problem_;
  std::vector<Diver> divers_;
};

}  // namespace ksa
