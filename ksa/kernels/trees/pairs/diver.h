// Branch and bound for items with pair profits. Each node improves its parent's relaxation.
#pragma once

#include <memory>

#include "../divers.h"
#include "certificate.h"
#include "rounding.h"

namespace ksa {

struct PairNode {
  std::shared_ptr<const PairRelaxation> parent;
  Picks picks;
  i64 bound;
  double share;
};

class PairDiver : public NodeStack<PairNode> {
 public:
  using Problem = PairProblem;

  explicit PairDiver(const PairProblem& problem) : problem_(problem) {}

  void begin_at_the_root() { nodes_.push_back({nullptr, Picks(problem_.size), -kNoGain, 1}); }

  void dive(u64 until) {
    while (!nodes_.empty() && work < until) {
      const u64 before = work;
      if (nodes_.back().bound < wanted || !(relaxation_ ? tighten() : enter())) {
        nodes_.pop_back(), relaxation_.reset();
      }
      rounding_credit_ += i64(work - before) / 10;
    }
  }

 private:
  static constexpr u32 kBatchSteps = 16, kRootBatches = 16;
  static constexpr float kLeastShares[] = {0.02f, 0.3f, 0.6f};

  // These three give false once the last node has no wanted choice left.

  bool enter() {
    PairNode& node = nodes_.back();
    const auto parent = std::move(node.parent);
    is_root_ = !parent, batches_ = 0, last_bound_ = node.bound;
    return narrow(std::move(node.picks), parent.get());
  }

  bool narrow(Picks picks, const PairRelaxation* parent) {
    if (!problem_.propagate(picks, work)) return false;
    relaxation_ = std::make_unique<PairRelaxation>(problem_, std::move(picks), parent, work);
    if (!relaxation_->size()) round();
    return relaxation_->size();
  }

  // Makes one batch of steps, and decides what their certificate decides.
  bool tighten() {
    PairRelaxation& relaxation = *relaxation_;
    const double needed = double(wanted - relaxation.taken_gain);
    bool may_be_cut = false;
    for (u32 steps = 0; steps < kBatchSteps && !may_be_cut; ++steps) {
      may_be_cut = relaxation.step() < needed, work += relaxation.work_of_a_step();
    }
    if (!may_be_cut && rounding_credit_ >= 0) round();
    certificate_.work_out(problem_, relaxation, work);

    i64& bound = nodes_.back().bound;
    Picks picks = relaxation.picks;
    u32 decided = 0;
    for (u32 at = 0; at < relaxation.size(); ++at) {
      const i64 out = certificate_.if_out[at], in = certificate_.if_in[at];
      bound = std::min(bound, std::max(out, in));
      if (std::min(out, in) >= wanted) continue;
      picks[relaxation.items[at]] = out < wanted ? Pick::kIn : Pick::kOut, ++decided;
    }
    if (bound < wanted) return false;

    const i64 progress = std::exchange(last_bound_, bound) - bound;
    const bool goes_on = is_root_ ? ++batches_ < kRootBatches : progress > bound - wanted;
    if (goes_on || decided >= std::max(1u, relaxation.size() / 10)) {
      // Building it anew also brings its capacity row up to date with the prices.
      const bool renews = decided || (is_root_ && !(batches_ & (batches_ - 1)));
      return !renews || narrow(std::move(picks), &relaxation);
    }
    branch(picks);
    return true;
  }

  void branch(const Picks& picks) {
    const PairRelaxation& relaxation = *relaxation_;
    PairNode fewer{nullptr, picks, nodes_.back().bound, nodes_.back().share / 2}, more = fewer;
    const i64 count = i64(relaxation.count());
    bool takes_more_first = false;
    // Dense pairs gain so much from a part of an item that their number is settled first.
    if (is_root_ && count < picks.most) {
      fewer.picks.most = count, more.picks.fewest = count + 1;
    } else {
      const u32 at = most_telling(picks);
      fewer.picks[relaxation.items[at]] = Pick::kOut, more.picks[relaxation.items[at]] = Pick::kIn;
      fewer.bound = std::min(fewer.bound, certificate_.if_out[at]);
      more.bound = std::min(more.bound, certificate_.if_in[at]);
      takes_more_first = relaxation.shares[at] > 0.5f;
    }
    relaxation_->shrink(held_bytes() <= problem_.most_bytes);
    fewer.parent = more.parent = std::move(relaxation_);
    if (takes_more_first) std::swap(fewer, more);
    nodes_.back() = std::move(more);
    nodes_.push_back(std::move(fewer));
  }

  // Prefers an item that is in doubt, has much at stake, and lowers the bound on both sides.
  u32 most_telling(const Picks& picks) const {
    const PairRelaxation& relaxation = *relaxation_;
    u32 chosen = 0;
    double most = -1;
    for (u32 at = 0; at < relaxation.size(); ++at) {
      if (picks[relaxation.items[at]] != Pick::kOpen) continue;
      const double doubt = 0.3 + std::min(relaxation.shares[at], 1 - relaxation.shares[at]);
      const double stake = 0.3 * (relaxation.pair_sizes[at] + std::abs(relaxation.gains[at]) + 1.0);
      const double merit = doubt * doubt *
                           (stake + (certificate_.bound - certificate_.if_out[at])) *
                           (stake + (certificate_.bound - certificate_.if_in[at]));
      if (merit > most) most = merit, chosen = at;
    }
    return chosen;
  }

  u64 held_bytes() const {
    u64 floats = relaxation_->splits.size();
    for (const PairNode& node : nodes_) floats += node.parent ? node.parent->splits.size() : 0;
    return sizeof(float) * floats;
  }

  void round() {
    const u64 before = work;
    const PairRounding rounding(problem_, *relaxation_, kLeastShares[roundings_++ % 3], work);
    rounding_credit_ -= i64(work - before);
    if (!rounding.fits() || rounding.gain < wanted) return;
    gain = rounding.gain, wanted = gain + 1, best = rounding.items();
  }

  const PairProblem& problem_;
  std::unique_ptr<PairRelaxation> relaxation_;  // of the last node, once it has been entered
  PairCertificate certificate_;
  i64 rounding_credit_ = 0;
  i64 last_bound_ = 0;
  u32 batches_ = 0, roundings_ = 0;
  bool is_root_ = false;
};

}  // namespace ksa
