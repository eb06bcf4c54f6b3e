// Finds many different loads of a high price, and the most that any load of a kind is worth.
#pragma once

#include <deque>

#include "price_table.h"

namespace ksa::bins {

// Whether the pieces, by rising type, are all in a barred load of their kind.
inline bool is_barred(u32 kind, const std::vector<Piece>& pieces, const Plan& barred) {
  return std::any_of(barred.begin(), barred.end(), [&](const Load& load) {
    auto other = load.pieces.begin();
    return load.kind == kind && std::all_of(pieces.begin(), pieces.end(), [&](const Piece& piece) {
             while (other != load.pieces.end() && other->type < piece.type) ++other;
             return other != load.pieces.end() && other->type == piece.type &&
                    other->copies >= piece.copies;
           });
  });
}

// Adds the largest pieces that still fit. The rules must be monotone, and their state empty.
inline void top_up(const Problem& problem, RuleState& rules, Load& load) {
  std::vector<i64> room(problem.capacity_of(load.kind), problem.capacity_of(load.kind + 1));
  for (const auto [type, copies] : load.pieces) {
    problem.take(type, copies, room.data()), rules.add(type, copies);
  }
  const size_t own = load.pieces.size();
  for (u32 type = 0; (type = problem.first_within(room[0], type)) < problem.types; ++type) {
    i64 left = problem.demands[type];
    if (!left || !problem.fits(type, room.data())) continue;
    for (size_t at = 0; at < own; ++at) {
      if (load.pieces[at].type == type) left -= load.pieces[at].copies;
    }
    if (const i64 copies = rules.allowed(type, problem.fitting(type, room.data(), left))) {
      load.pieces.push_back({type, copies});
      problem.take(type, copies, room.data()), rules.add(type, copies);
    }
  }
  for (const auto [type, copies] : load.pieces) rules.add(type, -copies);
  put_in_order(load.pieces);
}

// The rules must be monotone.
class Pricer {
 public:
  // `table` is only a place to work in. No price is negative.
  Pricer(const Problem& problem, const i64* prices, const Plan& barred, PriceTable& table,
         u64 levels, Watch& watch)
      : problem_(problem),
        prices_(prices),
        barred_(barred),
        table_(table),
        watch_(watch),
        rules_(*problem.rules) {
    // A piece without a price matters only in that it may set a load apart from a barred one.
    for (u32 type = 0; type < problem.types; ++type) {
      if (problem.demands[type] && (prices[type] || !barred.empty())) types_.push_back(type);
    }
    table_work = table.fill(problem, types_, prices, levels, watch);
    places_.resize(types_.size()), uses_.resize(types_.size());
    std::iota(places_.begin(), places_.end(), 0);
  }

  // Adds loads that are worth more than `least`. It gives a price that no load of the kind exceeds.
  i64 search(u32 kind, i64 least, u64 most_work, Plan& found) {
    kind_ = kind, room_.assign(problem_.capacity_of(kind), problem_.capacity_of(kind + 1));
    const std::vector<Start> starts = starts_above(least);
    const size_t before = found.size();
    i64 most = least;
    most_uses_ = kMostUses, std::fill(uses_.begin(), uses_.end(), 0);
    const u64 last_start = work + 16 * most_work;
    for (const auto [bound, place] : starts) {
      if (work > last_start) break;
      if (uses_[place] >= most_uses_) continue;
      end_ = work + kWorkPerStart * (types_.size() + 50);
      for (const i64 aim : {bound - 1, bound - 1 - (bound - least) / 4, least}) {
        best_ = std::max(aim, least), best_places_.clear();
        branch(place, places_.data() + place + 1, places_.data() + places_.size(), 0, 0);
        if (best_places_.empty()) continue;
        most = std::max(most, best_), keep(found);
        break;
      }
    }

    // Where there are new loads, the relaxation is not yet worth a long proof.
    end_ = work + (found.size() > before + kFewLoads ? most_work / 64 : most_work);
    most_uses_ = ~0u, best_ = most, best_places_.clear();
    for (const auto [bound, place] : starts) {
      if (bound <= best_) break;
      branch(place, places_.data() + place + 1, places_.data() + places_.size(), 0, 0);
      if (work <= end_) continue;
      most = bound;
      break;
    }
    if (!best_places_.empty()) keep(found);
    return std::max(most, best_);
  }

  u64 work = 0, table_work = 0;

 private:
  static constexpr u32 kMostUses = 3, kWorkPerStart = 8, kFewLoads = 3, kMostDepth = 500;

  // A load's largest piece.
  struct Start {
    i64 bound;
    u32 place;
  };

  std::vector<Start> starts_above(i64 least) {
    std::vector<Start> starts;
    for (u32 place = 0; place < types_.size(); ++place) {
      const u32 type = types_[place];
      if (!problem_.fits(type, room_.data())) continue;
      problem_.take(type, 1, room_.data());
      const u32 next = place + (problem_.demands[type] == 1);
      const i64 rest = std::min(table_.most(next, table_.level_of(room_[0])),
                                table_.most_by_rates(next, room_.data(), problem_.limits));
      const i64 whole = table_.most(place, table_.level_of(problem_.capacity_of(kind_)[0]));
      problem_.take(type, -1, room_.data());
      const i64 bound = std::min(prices_[type] + rest, whole);
      if (bound > least) starts.push_back({bound, place});
    }
    std::stable_sort(starts.begin(), starts.end(),
                     [](const Start& a, const Start& b) { return a.bound > b.bound; });
    return starts;
  }

  void keep(Plan& found) {
    Load load{kind_, 1, best_places_};
    for (Piece& piece : load.pieces) ++uses_[piece.type], piece.type = types_[piece.type];
    top_up(problem_, rules_, load), work += problem_.types / 4;
    found.push_back(std::move(load));
  }

  // Tries each number of copies of one type, with the candidates that follow it.
  void branch(u32 place, const u32* first, const u32* last, i64 price, size_t depth) {
    const u32 type = types_[place];
    i64 copies = rules_.allowed(type, problem_.fitting(type, room_.data(), problem_.demands[type]));
    if (!copies) return;
    steps_.push_back({type, copies}), step_places_.push_back({place, copies});
    problem_.take(type, copies, room_.data()), rules_.add(type, copies);
    for (; copies && work <= end_; --copies) {
      const i64 sum = price + copies * prices_[type];
      steps_.back().copies = step_places_.back().copies = copies;
      if (sum > best_ && !is_barred(kind_, steps_, barred_)) {
        best_ = sum, best_places_ = step_places_;
      }
      descend(first, last, sum, depth);
      problem_.take(type, -1, room_.data()), rules_.add(type, -1);
    }
    if (copies) problem_.take(type, -copies, room_.data()), rules_.add(type, -copies);
    steps_.pop_back(), step_places_.pop_back();
  }

  void descend(const u32* first, const u32* last, i64 price, size_t depth) {
    work += 4, watch_.check_at(++nodes_);
    const size_t level = table_.level_of(room_[0]);
    if (first == last || price + table_.most(*first, level) <= best_) return;
    if (depth > kMostDepth) end_ = 0;  // the stack is short, so this ends like a lack of work
    first = std::partition_point(
        first, last, [&](u32 place) { return problem_.size_of(types_[place])[0] > room_[0]; });
    if (first == last) return;
    const i64 by_rates = price + table_.most_by_rates(*first, room_.data(), problem_.limits);
    if (problem_.limits > 1 && by_rates > best_) keep_those_that_fit(first, last, depth);
    for (; first < last && work <= end_; ++first, ++work) {
      const u32 place = *first, type = types_[place];
      if (std::min(price + table_.most(place, level), by_rates) <= best_) return;
      if (uses_[place] >= most_uses_) continue;
      const size_t after = table_.level_of(room_[0] - problem_.size_of(type)[0]);
      const u32 next = place + (problem_.demands[type] == 1);
      if (price + prices_[type] + table_.most(next, after) <= best_) continue;
      branch(place, first + 1, last, price, depth + 1);
    }
  }

  void keep_those_that_fit(const u32*& first, const u32*& last, size_t depth) {
    if (fitting_.size() <= depth) fitting_.resize(depth + 1);
    std::vector<u32>& own = fitting_[depth];
    own.resize(types_.size());
    size_t count = 0;
    for (work += last - first; first < last; ++first) {
      own[count] = *first, count += problem_.fits(types_[*first], room_.data());
    }
    first = own.data(), last = first + count;
  }

  const Problem& problem_;
  const i64* const prices_;
  const Plan& barred_;
  const PriceTable& table_;
  Watch& watch_;
  RuleState rules_;
  std::vector<u32> types_, places_, uses_;  // the last two by place among the first
  std::deque<std::vector<u32>> fitting_;    // for each depth
  std::vector<i64> room_;
  std::vector<Piece> steps_, step_places_, best_places_;
  i64 best_ = 0;
  u64 end_ = 0;
  u32 kind_ = 0, most_uses_ = 0, nodes_ = 0;
};

}  // namespace ksa::bins
