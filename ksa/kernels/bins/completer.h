// An exhaustive search that gives the largest piece that is left each load in turn (Korf, 2002).
//
// It looks only for the best plan whose loads, read from the largest type on, come first in order.
// So a load never exceeds the one before, and where the rules allow, no piece that is left could
// join it or take the place of smaller ones.
#pragma once

#include <numeric>
#include <optional>

#include "problem.h"

namespace ksa::bins {

class Completer {
 public:
  Completer(const Problem& problem, Goal goal, i64 cutoff, std::function<void()> poll)
      : problem_(problem),
        goal_(goal),
        may_dominate_(goal == Goal::kCost && problem.rules->is_monotone()),
        watch_(std::move(poll)),
        cutoff_(cutoff),
        left_(problem.demands),
        stock_(problem.stock),
        rest_(problem.dimensions),
        most_rest_(problem.dimensions),
        after_(problem.types + 1),
        thriftiest_(problem.dimensions, std::vector<u32>(problem.kinds)),
        rules_(*problem.rules) {
    for (u32 type = 0; type < problem.types; ++type) {
      problem.take(type, -left_[type], rest_.data()), pieces_left_ += left_[type];
    }
    for (u32 d = 0; d < problem.dimensions; ++d) {
      std::iota(thriftiest_[d].begin(), thriftiest_[d].end(), 0);
      const auto price = [&](u32 kind) {
        const i64 capacity = problem.capacity_of(kind)[d];
        return std::pair<i128, i128>(capacity ? problem.costs[kind] : 1, capacity);
      };
      std::stable_sort(thriftiest_[d].begin(), thriftiest_[d].end(), [&](u32 a, u32 b) {
        return price(a).first * price(b).second < price(b).first * price(a).second;
      });
    }
    begin_a_bin();
  }

  // From now on, only a plan of a lower value counts.
  void lower_the_cutoff(i64 cutoff) {
    if (cutoff >= cutoff_) return;
    cutoff_ = cutoff;
    if (!bins_.empty() && bins_.back().kind != ~0u) is_viable_ = refresh();
  }

  // Whether it has seen all. It also returns as soon as it has a better plan in `best`.
  bool advance(u64 more_work) {
    const u64 end = work + more_work;
    for (best.reset(); !bins_.empty() && work < end && !best; ++work) {
      watch_.check_at(++nodes_);
      if (is_descending_) {
        descend();
      } else {
        retreat();
      }
    }
    return bins_.empty();
  }

  std::optional<Plan> best;
  u64 work = 0;

 private:
  struct Bin {
    u32 kind, first_type;
    size_t first_step;
    i64 spent, smallest, largest;  // by the bins before it
  };

  void begin_a_bin(i64 spent = 0, i64 smallest = kEndless, i64 largest = 0) {
    u32 type = bins_.empty() ? 0 : bins_.back().first_type;
    while (type < problem_.types && !left_[type]) ++type;
    if (type < problem_.types)
      bins_.push_back({~0u, type, steps_.size(), spent, smallest, largest});
    is_descending_ = false;  // so the next step picks its kind
  }

  void change(u32 type, i64 copies) {
    left_[type] -= copies, pieces_left_ -= copies, rules_.add(type, copies);
    problem_.take(type, copies, room_.data()), problem_.take(type, copies, rest_.data());
  }

  bool add(u32 type) {
    if (room_[0] < 0) return false;
    const i64 copies = rules_.allowed(type, problem_.fitting(type, room_.data(), left_[type]));
    if (!copies) return false;
    steps_.push_back({type, copies}), change(type, copies);
    from_ = type + 1, is_descending_ = is_last_step_ = true;
    return true;
  }

  bool may_fill_from(u32 type) const { return rest_[0] - after_[type] <= most_rest_[0]; }

  void descend() {
    is_descending_ = false;
    if (!is_viable_) return;
    u32 type = problem_.first_within(room_[0], from_);
    for (; type < problem_.types && may_fill_from(type); ++type, ++work) {
      if (left_[type] && add(type)) return;
    }
    if (may_close()) close();
  }

  void retreat() {
    Bin& bin = bins_.back();
    if (steps_.size() == bin.first_step) return next_kind();
    Piece& step = steps_.back();
    const u32 type = step.type;
    change(type, -1), --step.copies;
    // Fewer copies leave even more to be filled.
    if (!is_viable_ || !may_fill_from(type + 1)) {
      change(type, -step.copies), steps_.pop_back(), is_last_step_ = false;
      return;
    }
    if (!step.copies) steps_.pop_back();
    from_ = type + 1, is_descending_ = steps_.size() > bin.first_step;
    // A smaller piece in its place is of use only if another can follow.
    if (is_last_step_ && may_dominate_ && problem_.is_plain()) {
      from_ = problem_.first_within(room_[0] - smallest_size_, from_);
    }
    is_last_step_ = false;
  }

  void next_kind() {
    Bin& bin = bins_.back();
    if (bin.kind != ~0u) ++stock_[bin.kind];
    while (++bin.kind < problem_.kinds) {
      if (!stock_[bin.kind] || !problem_.fits(bin.first_type, problem_.capacity_of(bin.kind))) {
        continue;
      }
      --stock_[bin.kind];
      if ((is_viable_ = refresh()) && add(bin.first_type)) return;
      ++stock_[bin.kind];
    }
    bins_.pop_back();
    if (bins_.empty()) return;
    for (const Piece* piece = own(); piece < end(); ++piece) rules_.add(piece->type, piece->copies);
    is_viable_ = refresh(), is_last_step_ = false;
  }

  const Piece* own() const { return steps_.data() + bins_.back().first_step; }
  const Piece* end() const { return steps_.data() + steps_.size(); }

  // Works out the open bin's room, and the most that it may leave to the later ones.
  bool refresh() {
    const Bin& bin = bins_.back();
    room_.assign(problem_.capacity_of(bin.kind), problem_.capacity_of(bin.kind + 1));
    i64 used = 0;
    for (const Piece* piece = own(); piece < end(); ++piece) {
      problem_.take(piece->type, piece->copies, room_.data());
      used += piece->copies * problem_.size_of(piece->type)[0], left_[piece->type] += piece->copies;
    }
    smallest_size_ = -1;
    for (u32 type = problem_.types; type-- > bin.first_type;) {
      after_[type] = after_[type + 1] + left_[type] * problem_.size_of(type)[0];
      if (smallest_size_ < 0 && left_[type]) smallest_size_ = problem_.size_of(type)[0];
    }
    for (const Piece* piece = own(); piece < end(); ++piece) left_[piece->type] -= piece->copies;
    work += 10 + (problem_.types - bin.first_type) / 4 + problem_.kinds * problem_.dimensions;

    const i64 money = goal_ == Goal::kCost ? cutoff_ - 1 - bin.spent - problem_.costs[bin.kind] : 0;
    if (money < 0) return false;
    for (u32 d = 0; d < problem_.dimensions; ++d) most_rest_[d] = room_for(money, d);
    if (goal_ != Goal::kCost && !narrow_to_the_balance(used)) return false;
    for (u32 d = 0; d < problem_.dimensions; ++d) {
      if (rest_[d] - room_[d] > most_rest_[d]) return false;
    }
    return true;
  }

  // At least the most room that the money can buy.
  i64 room_for(i64 money, u32 d) const {
    i128 room = 0;
    i64 left = money, cheapest = kEndless, largest = 0;
    for (const u32 kind : thriftiest_[d]) {
      const i64 cost = problem_.costs[kind], capacity = problem_.capacity_of(kind)[d];
      if (!stock_[kind] || cost > money) continue;
      cheapest = std::min(cheapest, cost), largest = std::max(largest, capacity);
      const i64 paid = i64(std::min<i128>(left, i128(cost) * stock_[kind]));
      room += cost ? (i128(paid) * capacity + cost - 1) / cost : i128(stock_[kind]) * capacity;
      room = std::min<i128>(room, kEndless), left -= paid;
    }
    return i64(cheapest ? std::min(room, i128(money / cheapest) * largest) : room);
  }

  bool narrow_to_the_balance(i64 used) {
    const Bin& bin = bins_.back();
    const i64 whole = rest_[0] + used, later = stock_[0], most = cutoff_ - 1;
    if (bins_.size() > 1 && value_of(goal_, bin.smallest, bin.largest) > most) return false;
    const auto [least, high] = next_window(goal_, most, whole, later, bin.smallest, bin.largest);
    if (least > high) return false;
    room_[0] = std::min(room_[0], high - used);
    most_rest_[0] = std::min(most_rest_[0], whole - least);
    return true;
  }

  bool may_close() {
    for (u32 d = 0; d < problem_.dimensions; ++d) {
      if (rest_[d] > most_rest_[d] || (d < problem_.limits && room_[d] < 0)) return false;
    }
    if (goal_ != Goal::kCost && pieces_left_ < stock_[0]) return false;
    return rules_.holds() && !exceeds_the_last() && !(may_dominate_ && is_dominated());
  }

  bool exceeds_the_last() const {
    if (bins_.size() < 2) return false;
    const Piece* const last = steps_.data() + bins_[bins_.size() - 2].first_step;
    return std::lexicographical_compare(last, own(), own(), end(), [](auto& a, auto& b) {
      return a.type != b.type ? a.type > b.type : a.copies < b.copies;
    });
  }

  bool is_dominated() {
    u32 type = problem_.first_within(room_[0], bins_.back().first_type);
    for (; type < problem_.types; ++type, ++work) {
      if (left_[type] && problem_.fits(type, room_.data()) && rules_.allowed(type, 1)) return true;
    }
    constexpr ptrdiff_t kMostPaired = 8;
    for (const Piece* piece = own(); piece < end() && !problem_.has_rules(); ++piece) {
      if (could_give_way(piece->type, problem_.types)) return true;
      const Piece* other = piece + (piece->copies == 1);
      for (; other < end() && end() - piece <= kMostPaired; ++other) {
        if (could_give_way(piece->type, other->type)) return true;
      }
    }
    return false;
  }

  // Whether one earlier piece that is left could change places with one or two of the load's.
  bool could_give_way(u32 type, u32 other) {
    const auto freed = [&](u32 d) {
      return problem_.size_of(type)[d] + (other < problem_.types ? problem_.size_of(other)[d] : 0);
    };
    u32 rival = problem_.first_within(room_[0] + freed(0), bins_.back().first_type);
    for (work += 4; rival < type && problem_.size_of(rival)[0] >= freed(0); ++rival, ++work) {
      bool suits = left_[rival] != 0;
      for (u32 d = 1; suits && d < problem_.limits; ++d) {
        const i64 growth = problem_.size_of(rival)[d] - freed(d);
        suits = 0 <= growth && growth <= room_[d];
      }
      if (suits) return true;
    }
    return false;
  }

  void close() {
    const Bin& bin = bins_.back();
    i64 used = 0;
    for (const Piece* piece = own(); piece < end(); ++piece) {
      used += piece->copies * problem_.size_of(piece->type)[0];
    }
    const i64 spent = bin.spent + problem_.costs[bin.kind];
    const i64 smallest = std::min(bin.smallest, used), largest = std::max(bin.largest, used);
    if (pieces_left_) {
      for (const Piece* one = own(); one < end(); ++one) rules_.add(one->type, -one->copies);
      return begin_a_bin(spent, smallest, largest);
    }
    const i64 value = goal_ == Goal::kCost ? spent : value_of(goal_, smallest, largest);
    if (value >= cutoff_) return;
    best.emplace();
    for (size_t at = 0; at < bins_.size(); ++at) {
      const Piece* last = at + 1 < bins_.size() ? &steps_[bins_[at + 1].first_step] : end();
      best->push_back({bins_[at].kind, 1, {&std::as_const(steps_)[bins_[at].first_step], last}});
    }
    lower_the_cutoff(value);
  }

  const Problem problem_;
  const Goal goal_;
  const bool may_dominate_;
  Watch watch_;
  i64 cutoff_, pieces_left_ = 0, smallest_size_ = 0;
  std::vector<i64> left_, stock_;
  std::vector<i64> room_, rest_, most_rest_;  // in each dimension; the rest is not yet in a bin
  std::vector<i64> after_;                    // the size of all that the open bin could take
  std::vector<std::vector<u32>> thriftiest_;  // the kinds, for each dimension
  RuleState rules_;
  std::vector<Bin> bins_;
  std::vector<Piece> steps_;
  u32 from_ = 0, nodes_ = 0;
  bool is_descending_ = false, is_viable_ = true, is_last_step_ = false;
};

}  // namespace ksa::bins
