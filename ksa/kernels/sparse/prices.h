// A price for each row, and the Lagrangian bound that they give. A positive price is paid for
// nearing the row's upper limit, and a negative one earned for leaving its lower limit.
#pragma once

#include <algorithm>
#include <cmath>

#include "shares.h"

namespace ksa {

class Prices {
 public:
  // Each price has a step of its own, which grows while the row's excess keeps its sign and is
  // halved when that turns (Riedmiller and Braun's Rprop). So no row's scale matters.
  Prices(const SparseModel& model, u32 passes, Watch& watch)
      : values(model.rows()),
        typical(model.rows()),
        hopes(model.gains),
        model_(model),
        shares_(model, watch) {
    for (const auto [first, second, gain] : model.pairs) {
      hopes[first] += gain / 2 + (gain > 0), hopes[second] += gain / 2 + (gain > 0);
    }
    find_typical(watch);
    std::vector<double> prices(model.rows()), steps = typical, used;
    std::vector<int> turns(model.rows());
    for (u32 pass = 0; pass < passes; ++pass) {
      if (const double found = bound_at(prices, used, watch); found < bound_) {
        bound_ = found, values = prices, reduced = reduced_;
      }
      shares_.balance(reduced_, watch);
      for (u32 row = 0; row < model.rows(); ++row) {
        const auto [low, high] = model.ranges[row];
        double& price = prices[row];
        const bool rises = used[row] > double(price < 0 ? low : high);
        const int turn = rises - (used[row] < double(price > 0 ? high : low));
        steps[row] *= turn * turns[row] > 0 ? 1.2 : turn * turns[row] < 0 ? 0.5 : 1;
        turns[row] = turn * turns[row] < 0 ? 0 : turn;
        const double moved = price + turn * steps[row];
        price = moved * price < 0 ? 0 : moved;
      }
    }
  }

  // No choice gains more.
  i64 bound() const { return i64(std::clamp(std::floor(bound_), -0x1p62, 0x1p62)); }

  std::vector<double> values;
  std::vector<double> typical;  // at which the rows together would use up the gains
  std::vector<double> reduced;  // each item's gain at the prices
  std::vector<i64> hopes;       // each item's gain, with half of its pairs

 private:
  void find_typical(Watch& watch) {
    std::vector<double> weights(model_.rows());
    for (u32 item = 0; item < model_.size; ++item) {
      watch.check_at(item);
      const auto terms = model_.terms[item];
      const double share = (std::fabs(double(hopes[item])) + 1e-3) /
                           double(std::max<i64>(terms.end() - terms.begin(), 1));
      for (const Term& term : terms) {
        typical[term.row] += share, weights[term.row] += std::fabs(double(term.weight));
      }
    }
    for (u32 row = 0; row < model_.rows(); ++row) typical[row] /= std::max(weights[row], 1.0);
  }

  // It includes the most that rounding can have cost: each term passes through fewer than
  // size + 2 * (rows + shares) + 8 operations, and each of them errs by at most 2^-53 of its
  // result.
  double bound_at(const std::vector<double>& prices, std::vector<double>& used, Watch& watch) {
    double bound = shares_.gains(reduced_, sizes_, watch), magnitude = bound;
    used.assign(model_.rows(), 0);
    for (u32 row = 0; row < model_.rows(); ++row) {
      const auto [low, high] = model_.ranges[row];
      const double worth = prices[row] * double(prices[row] > 0 ? high : low);
      bound += worth, magnitude += std::fabs(worth);
    }
    for (u32 item = 0; item < model_.size; ++item) {
      watch.check_at(item);
      double &gain = reduced_[item], size = sizes_[item];
      for (const Term& term : model_.terms[item]) {
        const double cost = prices[term.row] * double(term.weight);
        gain -= cost, size += std::fabs(cost);
      }
      const double copies = double(gain > 0 ? model_.most[item] : model_.fewest[item]);
      bound += gain * copies, magnitude += size * double(model_.most[item]);
      if (copies == 0) continue;
      for (const Term& term : model_.terms[item]) used[term.row] += double(term.weight) * copies;
    }
    return bound +
           magnitude * (model_.size + 2.0 * double(model_.rows() + shares_.size()) + 8) * 0x1p-52;
  }

  const SparseModel& model_;
  Shares shares_;
  std::vector<double> reduced_, sizes_;
  double bound_ = 0x1p62;
};

}  // namespace ksa
