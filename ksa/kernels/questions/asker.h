// Answers many small variations of one matrix, each by a dive from the same solved relaxation.
#pragma once

#include <memory>
#include <optional>

#include "../multidimensional/diver.h"

namespace ksa {

class Asker {
 public:
  struct Reply {
    bool is_proven;
    std::optional<Solution> best;  // if one reaches the profit that was wanted
  };

  using Raises = std::vector<std::pair<u32, i64>>;  // rows, and what their capacities gain

  virtual ~Asker() = default;

  // No capacity may end further from 0 than its row's weights sum to without their signs.
  virtual Reply ask(const std::vector<Fixing>& fixings, const Raises& raises, i64 wanted,
                    u64 most_work) = 0;
  virtual void raise_for_good(u32 row, i64 amount) = 0;
  virtual u64 bytes() const = 0;
};

template <class Sum>
class DivingAsker : public Asker {
 public:
  DivingAsker(const Matrix& matrix, const Scales& scales, std::function<void()> poll)
      : watch_(std::move(poll)),
        matrix_(matrix),
        scales_(scales),
        weights_(matrix_, watch_),
        diver_(matrix_, scales_, weights_, false, watch_),
        propagator_(matrix_, weights_),
        root_(diver_.simplex.start()),
        taken_(matrix.size) {
    diver_.simplex.solve(root_, -1, kMostRootPivots);
    watch_.check();
  }

  Reply ask(const std::vector<Fixing>& fixings, const Raises& raises, i64 wanted,
            u64 most_work) override {
    Simplex& simplex = diver_.simplex;
    Tableau& t = node_.tableau = root_;
    for (const auto& [row, amount] : raises) simplex.raise(t, row, amount);
    for (const Fixing& fixing : fixings) fix(t, fixing);
    node_.fixing = {matrix_.size, false}, node_.bound = kNoBound;
    diver_.restart(wanted);
    const u64 end = simplex.work + most_work;
    bool is_open = propagator_.propagate(t, simplex) && diver_.expand(node_);
    // A dive is far shorter if it looks only for a profit near the bound, as the last ones had.
    for (double gap = kFirstGuess * gap_ + 1; is_open; gap *= kGuessGrowth) {
      const i64 bound = node_.bound;
      const bool is_a_guess = gap < double(bound - wanted) && gap_ > 0;
      if (!search(is_a_guess ? bound - i64(gap) : wanted, end)) break;
      is_open = is_a_guess && diver_.found.empty();
      if (diver_.found.empty()) continue;
      gap_ += (double(bound - diver_.found.back().profit) + 1 - gap_) * (gap_ > 0 ? kLearning : 1);
    }
    watch_.check();
    if (diver_.found.empty()) return {!is_open, {}};
    return {!is_open, std::move(diver_.found.back())};
  }

  void raise_for_good(u32 row, i64 amount) override {
    diver_.simplex.raise(root_, row, amount);
    if (++raises_ % kRaisesPerRenewal == 0) renew_root();
    diver_.simplex.solve(root_, -1, kMostRootPivots);
    watch_.check();
  }

  u64 bytes() const override { return diver_.bytes() + 2 * root_.bytes(); }

 private:
  static constexpr u32 kRaisesPerRenewal = 1024;  // since the floats' errors add up
  static constexpr double kFirstGuess = 1.0, kGuessGrowth = 1.6, kLearning = 0.25;

  // False if the work runs out first.
  bool search(i64 wanted, u64 end) {
    diver_.restart(wanted);
    Simplex& simplex = diver_.simplex;
    if (!diver_.expand(node_)) return true;
    node_.write_values(taken_);
    while (!diver_.is_idle() || node_.open_bound() >= diver_.wanted) {
      if (simplex.work >= end || simplex.is_stopped()) return false;
      if (diver_.is_idle()) diver_.adopt(node_, taken_);
      diver_.dive(end - std::min(end, simplex.work));
    }
    return true;
  }

  void renew_root() {
    Flags taken(matrix_.size);
    Node{root_, {matrix_.size, false}, 0, {}, {}, 0, 0, 0}.write_values(taken);
    const std::vector<i64> room = matrix_.room_of(taken);
    Tableau fresh = diver_.simplex.start();
    for (u32 row = 0; row < matrix_.rows; ++row) {
      diver_.simplex.raise(fresh, row, root_.room[row] - room[row]);
    }
    root_ = std::move(fresh);
  }

  void fix(Tableau& t, const Fixing& fixing) {
    const auto is_it = [&](const Variable& own) {
      return own.is_item() && own.index == fixing.item;
    };
    for (u32 row = 0; row < t.basic.size(); ++row) {
      if (!is_it(t.basic[row])) continue;
      if (t.basic[row].taken != fixing.taken) diver_.simplex.reverse(t, row);
      t.basic[row].kind = Variable::kFixedItem;
    }
    for (u32 c = 0; c < t.columns(); ++c) {
      if (!is_it(t.nonbasic[c])) continue;
      if (t.nonbasic[c].taken != fixing.taken) diver_.simplex.flip(t, c);
      t.nonbasic[c].kind = Variable::kFixedItem;
    }
  }

  Watch watch_;
  const Matrix matrix_;
  const Scales scales_;
  const SparseWeights weights_;
  Diver<Sum> diver_;
  Propagator propagator_;
  Tableau root_;
  Node node_;
  Flags taken_;
  u32 raises_ = 0;
  double gap_ = 0;  // by which the best choices have lately missed their bounds
};

inline std::unique_ptr<Asker> make_asker(const Matrix& matrix, std::function<void()> poll) {
  Watch watch(poll);
  Scales scales(matrix, watch);
  for (double& sum : scales.row_sums) sum *= 2;  // room for any capacity that may be asked for
  if (scales.suit_64_bits()) return std::make_unique<DivingAsker<i64>>(matrix, scales, poll);
  return std::make_unique<DivingAsker<i128>>(matrix, scales, poll);
}

}  // namespace ksa
