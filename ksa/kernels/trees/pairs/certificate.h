// Turns a relaxation's floats into exact bounds. Any prices and splits give valid ones.
#pragma once

#include "relaxation.h"

namespace ksa {

// Its bounds are on whole gains, those of the items that are taken included.
class PairCertificate {
 public:
  i64 bound = 0;
  std::vector<i64> if_out, if_in;  // the bound with each open item decided so

  void work_out(const PairProblem& problem, const PairRelaxation& node, u64& work) {
    const u32 size = node.size();
    const double scale = std::ldexp(1, problem.shift);
    reduced_.resize(size), parts_.resize(size_t(size) * size / 2);
    for (u32 at = 0; at < size; ++at) reduced_[at] = node.gains[at] * i64(scale);
    i64 total = price_rows(node, scale) + split_pairs(problem, node, scale);
    for (const i64 gain : reduced_) total += std::max<i64>(gain, 0);
    probe();
    bound = node.taken_gain + (total >> problem.shift);
    for (auto* side : {&if_out, &if_in}) {
      for (i64& drop : *side) drop = node.taken_gain + ((total - drop) >> problem.shift);
    }
    work += 200 + 4 * parts_.size() + 20 * size + 3 * node.terms.size();
  }

 private:
  struct Parts {
    i64 later, earlier;
  };

  // It gives 0 for what is not a number.
  static KSA_INLINE i64 whole(double value, double most) {
    return value > 0 ? i64(std::min(value, most)) : 0;
  }

  i64 price_rows(const PairRelaxation& node, double scale) {
    double reach = 1;
    for (const auto& row : node.rows) reach += row.price * node.reach_of(row);
    scale = std::min(scale, 0x1p60 / reach);  // so that no sum can overflow
    i64 total = 0;
    for (const auto& row : node.rows) {
      const i64 price = whole(row.price * scale, 0x1p60);
      total += price * row.room;
      for (u32 at = row.first; at < row.last; ++at) {
        reduced_[node.terms[at].at] -= price * node.terms[at].weight;
      }
    }
    return total;
  }

  KSA_CLONED i64 split_pairs(const PairProblem& problem, const PairRelaxation& node, double scale) {
    const u32 size = node.size();
    const i64* const weights = node.whole_weights.data();
    prices_.resize(size);
    for (u32 at = 0; at < size; ++at) {
      // The weights and the room sum to less than 2^25.
      prices_[at] = whole(node.own_prices[at] * scale, 0x1p34 / size);
      reduced_[at] += prices_[at] * (node.room - weights[at]);
    }
    i64 constant = 0;
    Parts* parts = parts_.data();
    const i64 factor = i64(scale);
    for (u32 at = 1; at < size; ++at) {
      const i64* const amounts = problem.amounts_of(node.items[at]);
      const float* const splits = &node.splits[node.start_of(at)];
      const i64 weight = weights[at], price = prices_[at];
      i64 own = 0;
      for (u32 other = 0; other < at; ++other) {
        const i64 net =
            amounts[node.items[other]] * factor - price * weights[other] - prices_[other] * weight;
        const i64 part = std::min(whole(splits[other] * scale, 0x1p60), std::abs(net));
        const i64 loses = net >> 63, loss = part & loses, rest = (net & ~loses) - part;
        constant += loss, own += part - 2 * loss, reduced_[other] += rest;
        *parts++ = {part - loss, rest & ~loses};
      }
      reduced_[at] += own;
    }
    return constant;
  }

  // Without an item its partners lose their parts. With it they get its part too, which those that
  // are left out cannot use.
  KSA_CLONED void probe() {
    const size_t size = reduced_.size();
    surplus_.resize(size), lack_.resize(size);
    for (size_t at = 0; at < size; ++at) {
      surplus_[at] = std::max<i64>(reduced_[at], 0), lack_[at] = surplus_[at] - reduced_[at];
    }
    if_out = surplus_, if_in = lack_;
    const Parts* parts = parts_.data();
    for (size_t at = 1; at < size; parts += at++) {
      i64 out = 0, in = 0;
      const i64 surplus = surplus_[at], lack = lack_[at];
      for (size_t other = 0; other < at; ++other) {
        const auto [later, earlier] = parts[other];
        out += std::min(earlier, surplus_[other]), in += std::min(later, lack_[other]);
        if_out[other] += std::min(later, surplus), if_in[other] += std::min(earlier, lack);
      }
      if_out[at] += out, if_in[at] += in;
    }
  }

  std::vector<i64> reduced_, prices_, surplus_, lack_;
  std::vector<Parts> parts_;
};

}  // namespace ksa
