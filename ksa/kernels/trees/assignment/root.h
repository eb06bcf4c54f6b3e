// Finds good prices for the whole problem, from which every search starts.
#pragma once

#include "diver.h"
#include "rates.h"

namespace ksa {

class AssignmentRoot {
 public:
  AssignmentStart start;
  i64 bound = -kNoGain;
  u64 work = 0;
  std::vector<u32> first_choice;  // or nothing
  std::vector<float> shares;      // these two are the relaxation's, once it is ready
  std::vector<i64> if_in;

  AssignmentRoot(std::shared_ptr<const Assignments> problem, u64 most_bytes)
      : start{problem, problem->whole(), most_bytes}, relaxation_(*problem) {
    std::vector<u8> is_out(start.node.open.size());
    if (!problem->narrow(start.node, is_out, work)) {
      bound = kNoGain;
      return;
    }
    const AgentRates rates(*problem, start.node, work);
    start.node.prices = rates.prices(), start.node.reach = rates.spread / 200;
    first_choice = rates.greedy_choice(work);
    relaxation_.begin(start.node, work);
  }
  AssignmentRoot(const AssignmentRoot&) = delete;

  bool is_ready() const { return !shares.empty(); }  // for explorers
  bool is_settled() const { return is_settled_ || bound == kNoGain; }

  void advance(u64 more_work) {
    for (const u64 end = work + more_work; !is_settled() && work < end;) {
      relaxation_.step(kNoGain, work), bound = std::min(bound, relaxation_.bound);
      if (++steps_ % kStretch) continue;
      const double fall = last_bound_ - relaxation_.unrounded_bound();
      last_bound_ = relaxation_.unrounded_bound();
      const bool has_fallen = fall > std::max(0.1, whole_fall_ / 50);
      if (is_ready()) whole_fall_ += fall, is_settled_ = !has_fallen || steps_ >= kMostSteps;
      if (is_settled_ || !is_ready()) relaxation_.probe(work), if_in = relaxation_.if_in;
      shares = relaxation_.shares;
    }
  }

 private:
  static constexpr u32 kStretch = 100, kMostSteps = 5000;

  AssignmentRelaxation relaxation_;
  u32 steps_ = 0;
  double last_bound_ = 0, whole_fall_ = 0;
  bool is_settled_ = false;
};

}  // namespace ksa
