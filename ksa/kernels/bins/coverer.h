// An exhaustive search among the few loads that good prices leave to a better plan.
//
// So many bins hold at most so much in prices, and the pieces need nearly all of that. The rest is
// a budget, from which each load pays what it lacks of the most. The room in the bins is a second
// such budget. Only full loads are listed, and a piece that is not needed counts as lacking.
#pragma once

#include <array>
#include <optional>

#include "price_table.h"

namespace ksa::bins {

// The problem has one kind of bin, and monotone rules.
class Coverer {
 public:
  Coverer(const Problem& problem, const i64* prices, i64 most, i64 bins, std::function<void()> poll)
      : problem_(problem), watch_(std::move(poll)), needs_(problem.demands), bins_(bins) {
    const Pair full{most, problem.capacities[0]};
    std::array<i128, 2> spare{i128(full[0]) * bins, i128(full[1]) * bins};
    for (u32 type = 0; type < problem.types; ++type) {
      worths_.push_back({prices[type], problem.size_of(type)[0]});
      for (int d : {0, 1}) spare[d] -= i128(worths_[type][d]) * needs_[type];
      if (needs_[type]) types_.push_back(type);
    }
    for (int d : {0, 1})
      full_[d] = full[d], spare_[d] = i64(std::clamp<i128>(spare[d], -1, kEndless));
    troubles_.assign(problem.types, 1), rows_.resize(problem.types);
  }

  // Whether it has found all loads within these limits. Only then may it advance.
  bool list(PriceTable& table, u64 levels, size_t most_loads, u64 most_work) {
    std::vector<i64> prices(problem_.types), room(problem_.capacities);
    for (u32 type = 0; type < problem_.types; ++type) prices[type] = worths_[type][0];
    work += table.fill(problem_, types_, prices.data(), levels, watch_);
    Listing listing{table, RuleState(*problem_.rules), room, most_loads, work + most_work, {}};
    const bool has_all = list_from(0, 0, listing);
    restart();
    return has_all;
  }

  // Whether it has ended, be it with a plan in `best` or with none.
  bool advance(u64 more_work) {
    for (const u64 end = work + more_work; !steps_.empty() && work < end;) {
      watch_.check_at(++nodes_);
      if (failures_ >= patience_) patience_ += patience_ / 2, restart();
      if (!descend()) retreat();
    }
    return steps_.empty();
  }

  // Gives the loads that it has listed and not yet ruled out.
  Plan loads() const {
    Plan plan;
    for (const Option& load : loads_) {
      plan.push_back({0, 1, {pieces_.begin() + load.first, pieces_.begin() + load.last}});
    }
    return plan;
  }

  std::optional<Plan> best;
  u64 work = 0;

 private:
  static constexpr size_t kMostTypes = 200;  // in one load, since each takes room on the stack

  using Pair = std::array<i64, 2>;  // in prices and in room

  struct Listing {
    const PriceTable& table;
    RuleState rules;
    std::vector<i64> room;
    size_t most_loads;
    u64 end;
    std::vector<Piece> pieces;
  };

  struct Option {
    u32 first, last;  // of its pieces
    Pair lack;
  };

  struct Step {
    size_t first;  // of its options, which run to the next step's
    Pair spare;
    u32 taken;  // among them, while a later step follows
  };

  // What the options offer to a type.
  struct Row {
    u32 options, cheapest;
    std::array<float, 2> least;  // share of a budget for each of its pieces
    float cheapest_share;
  };

  bool list_from(u32 from, i64 price, Listing& own) {
    const i64 least = full_[0] - spare_[0];
    if (price >= least && own.room[0] <= spare_[1] && is_full(own)) {
      const u32 first = u32(pieces_.size());
      pieces_.insert(pieces_.end(), own.pieces.begin(), own.pieces.end());
      loads_.push_back({first, u32(pieces_.size()), {full_[0] - price, own.room[0]}});
    }
    const size_t level = own.table.level_of(own.room[0]);
    const auto is_too_large = [&](u32 type) { return worths_[type][1] > own.room[0]; };
    from = u32(std::partition_point(types_.begin() + from, types_.end(), is_too_large) -
               types_.begin());
    for (; from < types_.size() && price + own.table.most(from, level) >= least; ++from) {
      watch_.check_at(++nodes_);
      if ((work += 3) > own.end || loads_.size() > own.most_loads) return false;
      if (own.pieces.size() > kMostTypes) return false;
      const u32 type = types_[from];
      const i64 most =
          own.rules.allowed(type, problem_.fitting(type, own.room.data(), needs_[type]));
      for (i64 copies = 1; copies <= most; ++copies) {
        problem_.take(type, copies, own.room.data()), own.rules.add(type, copies);
        const i64 sum = price + copies * worths_[type][0];
        own.pieces.push_back({type, copies});
        const bool may_do =
            sum + own.table.most(from + 1, own.table.level_of(own.room[0])) >= least;
        if (++work > own.end || (may_do && !list_from(from + 1, sum, own))) return false;
        own.pieces.pop_back();
        problem_.take(type, -copies, own.room.data()), own.rules.add(type, -copies);
      }
    }
    return true;
  }

  bool is_full(Listing& own) {
    auto held = own.pieces.rbegin();
    for (size_t at = types_.size(); at-- > 0 && worths_[types_[at]][1] <= own.room[0]; ++work) {
      const u32 type = types_[at];
      const i64 copies = held != own.pieces.rend() && held->type == type ? held++->copies : 0;
      const bool fits = problem_.fits(type, own.room.data()) && own.rules.allowed(type, 1);
      if (fits && copies < needs_[type]) return false;
    }
    return true;
  }

  // The types that have caused failures stay marked, so each start does better.
  void restart() {
    for (; steps_.size() > 1; steps_.pop_back()) change(options_[steps_.end()[-2].taken], -1);
    options_ = loads_, failures_ = 0;
    steps_.assign(1, {0, spare_, 0});
  }

  void change(const Option& option, i64 times) {
    for (u32 at = option.first; at < option.last; ++at) {
      needs_[pieces_[at].type] -= times * pieces_[at].copies;
    }
  }

  // Works out what an option lacks now that some of its pieces may not be needed.
  Pair lack_of(const Option& option) const {
    Pair lack = option.lack;
    for (u32 at = option.first; at < option.last; ++at) {
      const auto [type, copies] = pieces_[at];
      const i64 idle = std::clamp<i64>(copies - needs_[type], 0, copies);
      lack[0] += idle * worths_[type][0], lack[1] += idle * worths_[type][1];
    }
    return lack;
  }

  // Takes the cheapest option of the type that has the fewest, or tells that the step has failed.
  bool descend() {
    const Step step = steps_.back();
    tally(step);
    u32 scarcest = problem_.types;
    std::array<double, 2> shares{0, 0};
    for (const u32 type : types_) {
      if (needs_[type] <= 0) continue;
      const Row& row = rows_[type];
      if (!row.options) return ++troubles_[type], false;
      for (int d : {0, 1}) shares[d] += double(row.least[d]) * double(needs_[type]);
      const bool is_first = scarcest == problem_.types;
      if (is_first ||
          row.options * troubles_[scarcest] < rows_[scarcest].options * troubles_[type]) {
        scarcest = type;
      }
    }
    if (scarcest == problem_.types) return finish(), true;
    // The margin is far beyond the floats' error.
    if (std::max(shares[0], shares[1]) > 1.001 || i64(steps_.size()) > bins_) {
      return ++troubles_[scarcest], false;
    }
    const Option chosen = options_[steps_.back().taken = rows_[scarcest].cheapest];
    const Pair paid = lack_of(chosen), spare{step.spare[0] - paid[0], step.spare[1] - paid[1]};
    change(chosen, 1);
    const size_t end = options_.size();
    for (size_t at = step.first; at < end; ++at) options_.push_back(options_[at]);
    steps_.push_back({end, spare, 0});
    return true;
  }

  // Drops the step's options that cost too much or hold nothing of use, and counts the others.
  void tally(const Step& step) {
    for (const u32 type : types_) rows_[type] = {0, 0, {2, 2}, 9};
    const float rates[2]{1 / float(step.spare[0] + 1), 1 / float(step.spare[1] + 1)};
    size_t kept = step.first;
    work += 20 + 2 * types_.size() + 10 * (options_.size() - step.first);
    for (size_t at = step.first; at < options_.size(); ++at) {
      const Option option = options_[at];
      const Pair lack = lack_of(option);
      if (lack[0] > step.spare[0] || lack[1] > step.spare[1]) continue;
      i64 needed = 0;
      for (u32 own = option.first; own < option.last; ++own) {
        needed += std::clamp<i64>(needs_[pieces_[own].type], 0, pieces_[own].copies);
      }
      if (!needed) continue;
      const float shares[2]{float(lack[0]) * rates[0], float(lack[1]) * rates[1]};
      for (u32 own = option.first; own < option.last; ++own) {
        Row& row = rows_[pieces_[own].type];
        ++row.options;
        for (int d : {0, 1}) row.least[d] = std::min(row.least[d], shares[d] / float(needed));
        if (shares[0] + shares[1] < row.cheapest_share) {
          row.cheapest_share = shares[0] + shares[1], row.cheapest = u32(kept);
        }
      }
      options_[kept++] = option;
    }
    options_.resize(kept);
  }

  // Gives up the last step, and with it the option that led there.
  void retreat() {
    options_.resize(steps_.back().first), steps_.pop_back(), ++failures_;
    if (steps_.empty()) return;
    Option& taken = options_[steps_.back().taken];
    change(taken, -1);
    taken = options_.back(), options_.pop_back();
    if (steps_.size() == 1) loads_ = options_;
  }

  void finish() {
    std::vector<i64> left = problem_.demands;
    best.emplace(), steps_.pop_back();
    for (const Step& step : steps_) {
      Load& load = best->emplace_back(Load{0, 1, {}});
      for (u32 at = options_[step.taken].first; at < options_[step.taken].last; ++at) {
        const auto [type, copies] = pieces_[at];
        const i64 needed = std::min(copies, left[type]);
        if (needed) load.pieces.push_back({type, needed}), left[type] -= needed;
      }
    }
    steps_.clear();
  }

  const Problem problem_;
  Watch watch_;
  std::vector<i64> needs_;  // which fall below 0 for the pieces that are held in vain
  const i64 bins_;
  std::vector<Pair> worths_;
  Pair full_, spare_;
  std::vector<u32> types_;  // that have pieces
  std::vector<Piece> pieces_;
  std::vector<Option> loads_, options_;
  std::vector<Step> steps_;
  std::vector<Row> rows_;
  std::vector<u64> troubles_;
  u64 failures_ = 0, patience_ = 100;
  u32 nodes_ = 0;
};

}  // namespace ksa::bins
