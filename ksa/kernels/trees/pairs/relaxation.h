// The linear relaxation of a node's open items, solved roughly and in floats.
//
// Each pair's amount is split between its two items, as in Caprara, Pisinger and Toth (1999). Each
// row has a price, and so has each item's own copy of the capacity, which says that its partners
// must fit beside it. Chambolle and Pock's primal-dual steps move all of these together, and a node
// goes on from its parent's. They only guide: certificate.h makes a bound of them.
#pragma once

#include <numeric>

#include "../../runtime/cloned.h"
#include "problem.h"

namespace ksa {

struct PairRelaxation {
  struct Row {
    u32 number, first, last;  // in the problem, and its span of `terms`
    i64 room;
    float price, step;
  };
  struct Term {
    u32 at;
    i32 weight;
  };

  std::vector<u32> items;  // that are open; the arrays below follow their order
  std::vector<i64> gains;  // with their pairs with the items that are taken
  i64 taken_gain = 0, room = 0;
  std::vector<i64> whole_weights;  // in the capacity row, whose limit is the room
  Picks picks;
  std::vector<Row> rows;  // that can still be broken
  std::vector<Term> terms;
  std::vector<float> shares;      // of each item in the choice
  std::vector<float> weights;     // in the capacity row
  std::vector<float> own_prices;  // of each item's copy of the capacity
  std::vector<float> splits;      // for each pair, the part of the later item
  std::vector<float> pair_sizes;  // for each item, the sum of its absolute amounts
  std::vector<float> reduced;

  static constexpr u32 kLanes = 8;

  // Pairs are kept in a triangle, whose rows are padded to whole vectors.
  static size_t start_of(u32 at) {
    const size_t blocks = (at + kLanes - 1) / kLanes, rest = blocks * kLanes - at;
    return blocks ? kLanes * (kLanes * blocks * (blocks + 1) / 2 - blocks * (rest + 1)) : 0;
  }

  u32 size() const { return u32(items.size()); }

  // All of the parent's decisions must be among the picks.
  PairRelaxation(const PairProblem& problem, Picks its_picks, const PairRelaxation* parent,
                 u64& work)
      : picks(std::move(its_picks)) {
    const std::vector<u32> origins = take_over_items(problem, parent);
    const u32 padded = size() + kLanes;
    for (auto* values : {&shares, &weights, &own_prices, &pair_sizes, &reduced, &ahead_, &steps_,
                         &loads_, &linear_}) {
      values->resize(padded);
    }
    for (u32 at = 0; at < size(); ++at) {
      ahead_[at] = shares[at] = parent ? parent->shares[origins[at]] : 0.5f;
      own_prices[at] = parent ? parent->own_prices[origins[at]] : 0;
      linear_[at] = float(gains[at]);
    }
    take_over_pairs(problem, parent && !parent->splits.empty() ? parent : nullptr, origins);
    take_over_rows(problem, parent);
    combine_rows(problem, parent, origins);
    choose_steps();
    find_twins(problem);
    work += 1500 + 2 * splits.size() + 40 * size() + 4 * terms.size();
  }

  double count() const {
    const double taken = double(std::count(picks.begin(), picks.end(), Pick::kIn));
    return std::accumulate(shares.begin(), shares.end(), taken);
  }

  double reach_of(const Row& row) const {
    double reach = std::abs(row.room);
    for (u32 at = row.first; at < row.last; ++at) reach += std::abs(terms[at].weight);
    return reach;
  }

  // Leaves only what a child starts from.
  void shrink(bool keeps_splits) {
    amounts_ = std::vector<float>();
    if (!keeps_splits) splits = std::vector<float>();
  }

  u64 work_of_a_step() const { return 60 + splits.size() / 2 + 14 * size() + 3 * terms.size(); }

  // Makes one step, and gives about the bound that the new prices make for the open items.
  KSA_CLONED double step() {
    for (u32 at = 0; at < size(); ++at) {
      const float own_room = float(room) - weights[at];
      const float excess = loads_[at] - (has_loads_ ? own_room * load_shares_[at] : 0);
      own_prices[at] = std::max(0.0f, own_prices[at] + own_step_ * pair_sizes[at] * excess);
      reduced[at] = linear_[at] + own_prices[at] * own_room, loads_[at] = 0;
    }
    load_shares_ = ahead_, has_loads_ = true;
    double bound = move_splits();
    move_prices();
    for (const Row& row : rows) {
      for (u32 at = row.first; at < row.last; ++at) {
        reduced[terms[at].at] -= row.price * terms[at].weight;
      }
      bound += double(row.price) * row.room;
    }
    for (u32 at = 0; at < size(); ++at) {
      const float share = std::min(1.0f, std::max(0.0f, shares[at] + steps_[at] * reduced[at]));
      ahead_[at] = 2 * share - shares[at], shares[at] = share;
      bound += std::max(0.0f, reduced[at]);
    }
    return bound;
  }

 private:
  static constexpr float kDualRate = 2, kOwnRate = 0.1f;

  typedef float Eight __attribute__((vector_size(32), aligned(4), may_alias));

  static KSA_INLINE Eight& eight(float* first) { return *reinterpret_cast<Eight*>(first); }

  static KSA_INLINE float sum_of(const Eight& v) {
    return ((v[0] + v[4]) + (v[2] + v[6])) + ((v[1] + v[5]) + (v[3] + v[7]));
  }

  KSA_INLINE float push_on(const Row& row) const {
    float excess = -float(row.room);
    for (u32 at = row.first; at < row.last; ++at) excess += terms[at].weight * ahead_[terms[at].at];
    return row.step * excess;
  }

  // A capacity and a count are nearly parallel, so their prices must move as one, in the metric
  // that they span. One at a time, they would creep along a narrow valley.
  KSA_INLINE void move_prices() {
    for (u32 at = 0; at < rows.size(); ++at) {
      const bool is_a_twin = twin_cosine_ && (at == twins_[0] || at == twins_[1]);
      if (!is_a_twin) rows[at].price = std::max(0.0f, rows[at].price + push_on(rows[at]));
    }
    if (!twin_cosine_) return;
    Row &one = rows[twins_[0]], &other = rows[twins_[1]];
    const float push = push_on(one), other_push = push_on(other);
    const float ratio = std::sqrt(one.step / other.step);
    const float pull = twin_cosine_ * ratio, other_pull = twin_cosine_ / ratio;
    float other_move = (other_push - other_pull * push) / (1 - pull * other_pull);
    other_move = std::max(other_move, -other.price);
    const float move = std::max(push - pull * other_move, -one.price);
    one.price += move, other.price += std::max(other_push - other_pull * move, -other.price);
  }

  void find_twins(const PairProblem& problem) {
    twins_[0] = twins_[1] = u32(rows.size());
    for (u32 at = 0; at < rows.size(); ++at) {
      if (rows[at].number == problem.capacity_row) twins_[0] = at;
      if (problem.counts_items(rows[at].number) && rows[at].step) twins_[1] = at;
    }
    if (std::max(twins_[0], twins_[1]) == rows.size()) return;
    const Row &capacity = rows[twins_[0]], &count = rows[twins_[1]];
    double both = 0, squares = 0;
    for (u32 at = capacity.first; at < capacity.last; ++at) {
      const double weight = terms[at].weight, step = steps_[terms[at].at];
      both += step * weight, squares += step * weight * weight;
    }
    const double ones = std::accumulate(steps_.begin(), steps_.end(), 0.0);
    twin_cosine_ = float(0.995 * terms[count.first].weight * both / std::sqrt(squares * ones));
  }

  // A gain q x y is at most s x + (q - s) y, and a loss at most s (1 - x - y), for s from 0 to |q|.
  KSA_INLINE float move_splits() {
    const Eight zero = {}, lanes = {0, 1, 2, 3, 4, 5, 6, 7};
    Eight constant = {};
    const float* amount = amounts_.data();
    float* split = splits.data();
    float *const ahead = ahead_.data(), *const weight = weights.data();
    float *const price = own_prices.data(), *const gain = reduced.data(),
                 *const load = loads_.data();
    for (u32 at = 1; at < size(); ++at) {
      const Eight x = zero + ahead[at], w = zero + weight[at], u = zero + price[at];
      Eight own_gain = {}, own_load = {}, left = float(at) - lanes;
      for (u32 other = 0; other < at; other += kLanes, amount += kLanes, split += kLanes) {
        const Eight y = eight(ahead + other), v = eight(weight + other);
        const auto is_real = left > 0;
        left -= float(kLanes);
        const Eight net = eight(const_cast<float*>(amount)) - u * v - eight(price + other) * w;
        const Eight q = is_real ? net : zero, spare = 1 - x - y;
        const auto gains = q > 0;
        const Eight most = gains ? q : -q;
        Eight s = eight(split) - kDualRate / 2 * most * (gains ? x - y : spare);
        s = s > 0 ? s : zero;
        eight(split) = s = s < most ? s : most;
        const Eight loss = gains ? zero : s;
        constant += loss, own_gain += s - loss - loss;
        eight(gain + other) += (gains ? q : zero) - s;
        const Eight both = gains ? (x < y ? x : y) : ((is_real & (spare < 0)) ? -spare : zero);
        own_load += both * v, eight(load + other) += both * w;
      }
      gain[at] += sum_of(own_gain), load[at] += sum_of(own_load);
    }
    return sum_of(constant);
  }

  // It gives the open items' places in the parent.
  std::vector<u32> take_over_items(const PairProblem& problem, const PairRelaxation* parent) {
    std::vector<u32> origins, taken;
    taken_gain = parent ? parent->taken_gain : 0;
    for (u32 at = 0; at < (parent ? parent->size() : problem.size); ++at) {
      const u32 item = parent ? parent->items[at] : at;
      const i64 gain = parent ? parent->gains[at] : problem.gains[at];
      if (picks[item] == Pick::kOpen) {
        items.push_back(item), gains.push_back(gain), origins.push_back(at);
      } else if (picks[item] == Pick::kIn) {
        taken_gain += gain;
        for (const u32 other : taken) taken_gain += problem.amounts_of(item)[other];
        taken.push_back(item);
      }
    }
    for (const u32 item : taken) {
      for (u32 at = 0; at < size(); ++at) gains[at] += problem.amounts_of(item)[items[at]];
    }
    return origins;
  }

  void take_over_pairs(const PairProblem& problem, const PairRelaxation* parent,
                       const std::vector<u32>& origins) {
    amounts_.resize(start_of(size())), splits.resize(amounts_.size());
    for (u32 at = 1; at < size(); ++at) {
      const i64* const given = problem.amounts_of(items[at]);
      float *const amount = &amounts_[start_of(at)], *const split = &splits[start_of(at)];
      const float* const before = parent ? &parent->splits[start_of(origins[at])] : nullptr;
      float own_size = 0;
      for (u32 other = 0; other < at; ++other) {
        const float most = std::abs(amount[other] = float(given[items[other]]));
        own_size += most, pair_sizes[other] += most;
        split[other] =
            before ? before[origins[other]] : most * first_part(at, other, amount[other]);
      }
      pair_sizes[at] += own_size;
    }
  }

  // The item that is less likely to be chosen gets more of a gain.
  float first_part(u32 at, u32 other, float amount) const {
    return amount > 0 ? (1 + shares[other] - shares[at]) / 2 : (shares[other] + shares[at]) / 2;
  }

  void take_over_rows(const PairProblem& problem, const PairRelaxation* parent) {
    std::vector<u32> places(problem.size);
    for (u32 at = 0; at < size(); ++at) places[items[at]] = at;
    for (u32 at = 0; at < (parent ? parent->rows.size() : problem.rows.rows.size()); ++at) {
      const u32 number = parent ? parent->rows[at].number : at, first = u32(terms.size());
      const int shift = problem.row_shifts[number];
      i64 left = problem.limit_of(number, picks), reach = 0;
      for (const auto& [item, weight] : problem.rows.rows[number]) {
        if (picks[item] == Pick::kIn) left -= weight;
        if (picks[item] != Pick::kOpen) continue;
        terms.push_back({places[item], i32(weight >> shift)});
        reach += std::max(terms.back().weight, 0);
      }
      if (reach <= (left >>= shift)) {
        terms.resize(first);
        if (problem.counts_items(number)) rows.push_back({number, first, first, 0, 0, 0});
        continue;
      }
      rows.push_back(
          {number, first, u32(terms.size()), left, parent ? parent->rows[at].price : 0, 0});
    }
  }

  // The capacity is the rows' sum at their prices, in whole numbers and rounded down.
  void combine_rows(const PairProblem& problem, const PairRelaxation* parent,
                    const std::vector<u32>& origins) {
    const bool has_prices =
        std::any_of(rows.begin(), rows.end(), [](auto& row) { return row.price; });
    const auto price_of = [&](const Row& row) {
      return has_prices ? double(row.price) : double(row.number == problem.capacity_row);
    };
    double reach = 0;
    for (const Row& row : rows) reach += price_of(row) * reach_of(row);
    whole_weights.resize(size());
    if (!(reach > 0)) return std::fill(own_prices.begin(), own_prices.end(), 0.0f);
    for (const Row& row : rows) {
      const i64 factor = i64(price_of(row) / reach * 0x1p56);
      room += factor * row.room;
      for (u32 at = row.first; at < row.last; ++at) {
        whole_weights[terms[at].at] += factor * terms[at].weight;
      }
    }
    room >>= 32;
    float weight_before = 0;
    for (u32 at = 0; at < size(); ++at) {
      total_weight_ += std::abs(weights[at] = float(whole_weights[at] >>= 32));
      weight_before += parent ? std::abs(parent->weights[origins[at]]) : 0;
    }
    for (float& price : own_prices) price *= weight_before / std::max(total_weight_, 1.0f);
  }

  // After Pock and Chambolle (2011): each step is scaled by the sums along its row or column.
  void choose_steps() {
    std::vector<float> scales(size()), uses(size());
    for (u32 at = 0; at < size(); ++at) {
      steps_[at] = scales[at] = pair_sizes[at] + 0.1f * std::abs(linear_[at]) + 0.01f;
    }
    for (const Term& term : terms) ++uses[term.at];
    for (Row& row : rows) {
      float scale = 0, reach = 0;
      for (u32 at = row.first; at < row.last; ++at) {
        scale += scales[terms[at].at] / uses[terms[at].at], reach += std::abs(terms[at].weight);
      }
      const float usual_price = scale / std::max(reach, 1.0f);
      row.step = kDualRate * usual_price / std::max(reach, 1.0f);
      for (u32 at = row.first; at < row.last; ++at) {
        steps_[terms[at].at] += usual_price * std::abs(terms[at].weight);
      }
    }
    for (u32 at = 0; at < size(); ++at) steps_[at] = 1 / (kDualRate * steps_[at]);
    own_step_ = total_weight_ ? kOwnRate / (total_weight_ * total_weight_) : 0;
  }

  std::vector<float> amounts_, linear_, ahead_, steps_, loads_, load_shares_;
  float total_weight_ = 0, own_step_ = 0;
  u32 twins_[2];  // the rows of the capacity and of the count
  float twin_cosine_ = 0;
  bool has_loads_ = false;
};

}  // namespace ksa
