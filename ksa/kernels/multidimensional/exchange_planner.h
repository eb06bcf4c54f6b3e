// Draws the annealer's cores. A core is a pure function of the best choice, the seed and its
// number.
#pragma once

#include <memory>
#include <numeric>

#include "../common/exchange_move.h"
#include "../cpu/core_draft.h"
#include "certificate.h"

namespace ksa {

class ExchangePlanner {
 public:
  // No row may be an equality.
  ExchangePlanner(std::shared_ptr<const Matrix> matrix, u64 seed, Watch& watch)
      : shared_(std::move(matrix)), matrix_(*shared_), seed_(seed) {
    relax(watch);
    values_.reserve(size_t(matrix_.size + 1) * (matrix_.rows + 1));
    for (u32 item = 0; item < matrix_.size; ++item) {
      watch.check_at(item);
      values_.push_back(matrix_.profits[item]);
      values_.insert(values_.end(), matrix_.weights_of(item), matrix_.weights_of(item + 1));
    }
    values_.resize(values_.size() + matrix_.rows + 1);  // the item that is nothing
    if (bound_ >= 0) fill_greedily();
  }

  const std::vector<i64>& values() const { return values_; }
  u32 rows() const { return matrix_.rows; }
  u32 priced() const { return u32(priced_.size()); }
  u32 core_bytes() const { return CoreView::bytes(priced(), rows()); }
  i64 bound() const { return bound_; }  // -1 if nothing fits
  double relaxed_profit() const { return relaxed_profit_; }
  i64 best_profit() const { return best_.profit; }  // -1 until something fits
  const Flags& best() const { return best_.taken; }

  void offer(const Flags& taken) {
    if (matrix_.profit_of(taken) <= best_.profit) return;
    Centre centre = centre_at(taken);
    if (matrix_.admits(centre.room.data())) best_ = std::move(centre);
  }

  // Gives the centre that the core's outside follows.
  const Flags& draw(u64 number, u8* core) const {
    Dice dice(seed_, Dice::kCore, number);
    const bool is_local = best_.profit >= 0 && dice.below(2) != 0;
    const Centre& centre = is_local ? best_ : relaxed_;
    ExchangeCore& head = *reinterpret_cast<ExchangeCore*>(core);
    const double spread = between(1.2, is_local ? 4 : 3, dice);
    // The usual ranges suit items of similar size. One core in eight strays far from them.
    const bool strays = dice.below(8) == 0;
    const u32 blanks = 1 + dice.below(strays ? 8 : 2);
    for (const bool inside : {true, false}) {
      choose(centre.sides[inside], spread, blanks, dice, head.items + (inside ? 0 : kSide));
    }
    write_numbers(centre, strays, dice, core);
    return centre.taken;
  }

  // Replays a chain, and makes its best choice the best of all. Gives its gain.
  i64 follow(u64 chain) {
    std::vector<i64> memory(core_bytes() / sizeof(i64));
    u8* const core = reinterpret_cast<u8*>(memory.data());
    Flags taken = draw(chain / kExchangeChains, core);
    const CoreView view = CoreView::of(core, core, priced());
    u8 entries[kEntries];
    i32 slacks[kMostPricedRows];
    ScalarStream stream(seed_, chain, 0);
    const auto done =
        exchange_chain({values_.data(), rows(), priced()}, view, &entries[0], &slacks[0], stream);
    for (u32 entry = 0; entry < kEntries; ++entry) {
      const u32 item = view.head->items[entry];
      if (item < matrix_.size) taken[item] = done.best_inside >> entry & 1;
    }
    if (done.best > 0) offer(taken);
    return done.best;
  }

 private:
  struct Centre {
    Flags taken;
    i64 profit = -1;
    std::vector<i64> room;
    std::vector<u32> sides[2];  // outside and inside, the likeliest to change first
  };

  static double between(double low, double high, Dice& dice) {
    return low + (high - low) * (dice.below(1024) / 1024.0);
  }

  // Solves the relaxation, which prices the rows and ranks the items.
  void relax(Watch& watch) {
    const Scales scales(matrix_, watch);
    Simplex simplex(matrix_, scales, watch);
    Tableau t = simplex.start();
    simplex.solve(t, -1, kMostRootPivots);
    watch.check();
    prices_ = simplex.prices();
    relaxed_profit_ = t.objective * scales.profit_unit;
    bound_ = Certificate<i128>(matrix_, scales).bound(t, prices_);

    // Basic items lie between the others, by their value.
    std::vector<std::pair<int, double>> keys(matrix_.size);
    double count = 0;
    for (u32 c = 0; c < t.columns(); ++c) {
      const Variable& item = t.nonbasic[c];
      if (!item.is_item()) continue;
      keys[item.index] = item.taken ? std::pair(1, t.costs[c]) : std::pair(-1, -t.costs[c]);
      count += item.taken;
    }
    for (u32 row = 0; row < matrix_.rows; ++row) {
      const Variable& item = t.basic[row];
      if (!item.is_item()) continue;
      keys[item.index] = {0, std::clamp(item.taken ? 1 - t.values[row] : t.values[row], 0.0, 1.0)};
      count += keys[item.index].second;
    }
    ranking_.resize(matrix_.size);
    std::iota(ranking_.begin(), ranking_.end(), 0);
    std::stable_sort(ranking_.begin(), ranking_.end(),
                     [&](u32 a, u32 b) { return keys[a] > keys[b]; });
    watch.check();
    Flags taken(matrix_.size);
    for (u32 rank = 0; rank < matrix_.size && rank + 1 <= count + 1e-6; ++rank)
      taken[ranking_[rank]] = 1;
    relaxed_ = centre_at(taken);

    // With very many rows, the dearest and then the tightest are priced; the rest are only checked.
    priced_.resize(matrix_.rows);
    std::iota(priced_.begin(), priced_.end(), 0);
    const auto urgency = [&](u32 row) {
      return std::pair(prices_[row] * scales.row_units[row],
                       -double(relaxed_.room[row]) / scales.row_units[row]);
    };
    std::stable_sort(priced_.begin(), priced_.end(),
                     [&](u32 a, u32 b) { return urgency(a) > urgency(b); });
    priced_.resize(std::min(matrix_.rows, kMostPricedRows));
  }

  // By rank, each item that leaves no row overweight that it adds to.
  void fill_greedily() {
    Flags taken(matrix_.size);
    std::vector<i64> room = matrix_.capacities;
    for (const u32 item : ranking_) {
      const i64* weights = matrix_.weights_of(item);
      taken[item] = std::equal(weights, weights + rows(), room.begin(),
                               [](i64 weight, i64 left) { return weight <= 0 || weight <= left; });
      for (u32 row = 0; taken[item] && row < rows(); ++row) room[row] -= weights[row];
    }
    offer(taken);
  }

  Centre centre_at(const Flags& taken) const {
    Centre centre{taken, matrix_.profit_of(taken), matrix_.room_of(taken), {}};
    for (const u32 item : ranking_) centre.sides[taken[item]].push_back(item);
    std::reverse(centre.sides[1].begin(), centre.sides[1].end());
    return centre;
  }

  // The lowest ranks, each stretched at random by up to `spread`. Blanks fill the rest.
  void choose(const std::vector<u32>& side, double spread, u32 blanks, Dice& dice,
              u32* items) const {
    std::vector<std::pair<double, u32>> keyed(std::min(side.size(), size_t(kSide * spread)));
    for (u32 rank = 0; rank < keyed.size(); ++rank) {
      keyed[rank] = {(rank + 1) * between(1, spread, dice), side[rank]};
    }
    const size_t count = std::min<size_t>(keyed.size(), kSide - blanks);
    std::partial_sort(keyed.begin(), keyed.begin() + count, keyed.end());
    for (u32 place = 0; place < kSide; ++place)
      items[place] = place < count ? keyed[place].second : matrix_.size;
  }

  void write_numbers(const Centre& centre, bool strays, Dice& dice, u8* core) const {
    ExchangeCore& head = *reinterpret_cast<ExchangeCore*>(core);
    const CoreView view = CoreView::of(core, core, priced());
    const auto value = [&](u32 entry, u32 column) {
      return values_[size_t(head.items[entry]) * (rows() + 1) + column];
    };
    i64* const room = const_cast<i64*>(view.room);
    head.profit = centre.profit - best_.profit;
    std::copy(centre.room.begin(), centre.room.end(), room);
    for (u32 entry = 0; entry < kSide; ++entry) {
      head.profit -= value(entry, 0);
      for (u32 row = 0; row < rows(); ++row) room[row] += value(entry, 1 + row);
    }

    // A column's extremes, and its mean deviation.
    struct Spread {
      i64 least, most;
      double deviation;
    };
    const auto spread_of = [&](u32 column) {
      Spread found{value(0, column), value(0, column), 0};
      double sum = 0, count = 0;
      for (u32 entry = 0; entry < kEntries; ++entry) {
        found.least = std::min(found.least, value(entry, column));
        found.most = std::max(found.most, value(entry, column));
        sum += double(value(entry, column)), count += head.items[entry] < matrix_.size;
      }
      for (u32 entry = 0; entry < kEntries; ++entry) {
        if (head.items[entry] < matrix_.size)
          found.deviation += std::fabs(double(value(entry, column)) - sum / count) / count;
      }
      found.deviation =
          std::max(found.deviation, (double(found.most) - double(found.least) + 1e-9) / 16);
      return found;
    };
    const Spread profits = spread_of(0);
    std::vector<Spread> spreads;
    double swing = 0;  // what a typical exchange moves, at the relaxation's prices
    for (const u32 row : priced_) {
      spreads.push_back(spread_of(1 + row));
      swing += prices_[row] * spreads.back().deviation;
    }
    swing = std::max(swing, (profits.deviation + 1) / 8);

    // Overweight costs more than the relaxation says, and something in every row.
    const double markup = between(1.2, 1.7, dice);
    const double floor = between(0.1, strays ? 4 : 0.4, dice) * swing / priced();
    // Few items lie further apart in reduced profit, and need more heat to change sides.
    double heat = between(0.028, 0.04, dice);
    heat *= 1 + between(0, 80, dice) / std::max(matrix_.size, 20u);
    heat *= strays ? (1 << dice.below(8)) / 8.0 : 1;
    std::vector<double> prices;
    double reach = double(profits.most - profits.least) + 1;
    for (u32 i = 0; i < priced(); ++i) {
      prices.push_back(markup * prices_[priced_[i]] + floor / spreads[i].deviation);
      reach += prices[i] * double(spreads[i].most - spreads[i].least);
    }
    const double unit = (0xFFFF - kMostPricedRows - 2) / reach;
    const auto rounded = [](double number, double limit) {
      return i32(std::floor(std::clamp(number, -limit, limit) + 0.5));
    };
    for (u32 entry = 0; entry < kEntries; ++entry) {
      head.scores[entry] = u16(rounded(double(value(entry, 0) - profits.least) * unit, 0xFFFF));
    }
    head.lead = rounded(double(centre.profit - best_.profit - 1) * unit, 1 << 29);
    head.step = rounded(unit, 0xFFFF);
    head.heat = u32(rounded(32 * heat * swing * unit, 1 << 28));
    for (u32 i = 0; i < priced(); ++i) {
      u16* const weights = const_cast<u16*>(view.weights) + i * kEntries;
      for (u32 entry = 0; entry < kEntries; ++entry) {
        weights[entry] = u16(rounded(
            double(value(entry, 1 + priced_[i]) - spreads[i].least) * prices[i] * unit, 0xFFFF));
      }
      const_cast<i32*>(view.slacks)[i] =
          rounded(double(centre.room[priced_[i]]) * prices[i] * unit, 1 << 22);
    }
  }

  const std::shared_ptr<const Matrix> shared_;
  const Matrix& matrix_;
  const u64 seed_;
  std::vector<i64> values_;
  std::vector<double> prices_;
  std::vector<u32> ranking_, priced_;
  i64 bound_ = -1;
  double relaxed_profit_ = 0;
  Centre relaxed_, best_;
};

}  // namespace ksa
