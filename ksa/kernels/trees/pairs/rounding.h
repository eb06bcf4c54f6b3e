// Rounds a relaxation to a choice, and improves that by adding, dropping and swapping items.
#pragma once

#include "relaxation.h"

namespace ksa {

class PairRounding {
 public:
  i64 gain;

  // It starts from the items that have more than the least share.
  PairRounding(const PairProblem& problem, const PairRelaxation& node, float least_share, u64& work)
      : gain(node.taken_gain),
        problem_(problem),
        node_(node),
        work_(work),
        rooms_(problem.rows),
        margins_(node.gains),
        costs_(node.size(), 1e-6f),
        is_in_(node.size()) {
    for (u32 item = 0; item < problem.size; ++item) {
      if (node.picks[item] == Pick::kIn) rooms_.change(item, 1);
    }
    work += 300 + 6 * problem.size + problem.rows.limits.size();
    for (const auto& row : node.rows) {
      for (u32 at = row.first; at < row.last; ++at) {
        costs_[node.terms[at].at] += (row.price + 1e-4f) * std::max(node.terms[at].weight, 0);
      }
    }
    for (u32 at = 0; at < node.size(); ++at) {
      if (node.shares[at] > least_share) flip(at);
    }
    for (u32 moves = 0; moves < 2 * node.size() && !fits() && repair(); ++moves) continue;
    while (fits() && fill()) continue;
    for (u32 moves = 0; moves < kMostMoves && fits() && improve(); ++moves) continue;
  }

  bool fits() const { return !rooms_.broken(); }

  std::vector<u32> items() const {
    std::vector<u32> found;
    for (u32 item = 0; item < problem_.size; ++item) {
      if (node_.picks[item] == Pick::kIn) found.push_back(item);
    }
    for (u32 at = 0; at < node_.size(); ++at) {
      if (is_in_[at]) found.push_back(node_.items[at]);
    }
    return found;
  }

 private:
  static constexpr u32 kMostMoves = 40, kNone = ~0u;

  float ratio_of(u32 at) const { return float(margins_[at]) / costs_[at]; }

  // Relieves the first broken row by the change that loses least for its cost.
  bool repair() {
    const auto is_broken = [&](const auto& row) {
      return !problem_.counts_items(row.number) && rooms_[row.number] < 0;
    };
    const auto row = std::find_if(node_.rows.begin(), node_.rows.end(), is_broken);
    if (row == node_.rows.end()) return false;
    u32 chosen = kNone;
    float least = 0;
    for (u32 term = row->first; term < row->last; ++term) {
      const auto [at, weight] = node_.terms[term];
      if (is_in_[at] ? weight <= 0 : weight >= 0) continue;
      const float loss = is_in_[at] ? ratio_of(at) : -ratio_of(at);
      if (chosen == kNone || loss < least) chosen = at, least = loss;
    }
    work_ += 4 * (row->last - row->first) + node_.rows.size();
    if (chosen != kNone) flip(chosen);
    return chosen != kNone;
  }

  bool fill() {
    u32 chosen = kNone;
    float most = 0;
    for (u32 at = 0; at < node_.size(); ++at) {
      if (is_in_[at] || ratio_of(at) <= most || broken_after(kNone, at)) continue;
      chosen = at, most = ratio_of(at);
    }
    work_ += 3 * node_.size();
    if (chosen != kNone) flip(chosen);
    return chosen != kNone;
  }

  // Makes the best move that gains, if there is one.
  bool improve() {
    std::vector<u32> sides[2];
    for (u32 at = 0; at < node_.size(); ++at) sides[is_in_[at]].push_back(at);
    i64 most = 0;
    u32 leaving = kNone, entering = kNone;
    const auto consider = [&](i64 change, u32 out, u32 in) {
      if (change > most && !broken_after(out, in)) most = change, leaving = out, entering = in;
    };
    for (const u32 in : sides[0]) consider(margins_[in], kNone, in);
    for (const u32 out : sides[1]) {
      consider(-margins_[out], out, kNone);
      const i64* const amounts = problem_.amounts_of(node_.items[out]);
      for (const u32 in : sides[0]) {
        consider(margins_[in] - margins_[out] - amounts[node_.items[in]], out, in);
      }
    }
    work_ += 100 + 2 * sides[0].size() * sides[1].size();
    for (const u32 at : {leaving, entering}) {
      if (at != kNone) flip(at);
    }
    return most > 0;
  }

  u32 broken_after(u32 out, u32 in) {
    u32 broken = 0;
    for (const int sign : {1, -1}) {
      if (out != kNone) work_ += rooms_.change(node_.items[out], -sign);
      if (in != kNone) work_ += rooms_.change(node_.items[in], sign);
      if (sign > 0) broken = rooms_.broken();
    }
    return broken;
  }

  void flip(u32 at) {
    const int sign = (is_in_[at] ^= 1) ? 1 : -1;
    const i64* const amounts = problem_.amounts_of(node_.items[at]);
    gain += sign * margins_[at];
    for (u32 other = 0; other < node_.size(); ++other) {
      margins_[other] += sign * amounts[node_.items[other]];
    }
    work_ += node_.size() + rooms_.change(node_.items[at], sign);
  }

  const PairProblem& problem_;
  const PairRelaxation& node_;
  u64& work_;
  Rooms rooms_;
  std::vector<i64> margins_;  // what each item adds to the others that are chosen
  std::vector<float> costs_;  // of each item, at the rows' prices
  std::vector<u8> is_in_;
};

}  // namespace ksa
