// Under one sum, the best choice with each item forced the other way, for all items at once.
//
// At a price for weight, each item has a side that it prefers, and flipping it from there has a
// cost. A choice lies below the relaxation's bound by the costs of its flips and the price of its
// unused room. So only cheap flips matter, and one list of their sums answers every question. A
// question about one of those very flips joins the lists of the flips before it and after it.
#pragma once

#include <iterator>

#include "count_bound.h"
#include "pareto.h"

namespace ksa {

class Forcer {
 public:
  using Wide = __int128;
  static constexpr i64 kNone = std::numeric_limits<i64>::min();

  struct Answer {
    i64 profit = kNone;
    bool is_proven = false;
    std::vector<u32> changed;  // the items in which its choice differs from the given one
  };

  // Question q forces each item whose `question_of` is q to the side `forced`. Others have -1.
  Forcer(const std::vector<i64>& profits, const std::vector<i64>& weights, i64 capacity,
         std::vector<u8> given, const std::vector<i64>& question_of, std::vector<u8> forced,
         u32 questions)
      : answers(questions),
        profits_(profits),
        weights_(weights),
        capacity_(capacity),
        given_(std::move(given)),
        questions_(questions) {
    set_price(profits, weights, capacity);
    Question whole;
    whole.room = capacity;
    for (u32 item = 0; item < profits.size(); ++item) {
      const Wide cost = cost_of(weights[item], profits[item]);
      const bool is_taken = cost == 0 ? given_[item] : cost < 0;
      if (is_taken) whole.room -= weights[item], whole.profit += profits[item];
      if (is_taken != given_[item]) moved_.push_back(item);
      const i64 sign = is_taken ? -1 : 1;
      const Flip flip{sign * weights[item], sign * profits[item], item};
      whole.lightest += std::min<i64>(flip.weight, 0);
      flips_.push_back({flip, sign * cost, question_of[item]});
      if (question_of[item] < 0) continue;
      Question& question = questions_[question_of[item]];
      question.lightest -= std::min<i64>(flip.weight, 0);
      question.items.push_back(item);
      if (forced[item]) question.own_weight += weights[item], question.own_profit += profits[item];
      if (is_taken == forced[item]) continue;
      question.room -= flip.weight, question.profit += flip.profit;
      question.flipped.push_back(item);
    }
    for (u32 q = 0; q < questions; ++q) {
      Question& question = questions_[q];
      question.room += whole.room, question.profit += whole.profit;
      answers[q].is_proven = question.room < question.lightest + whole.lightest;
    }
    // Equal costs are mixed, so that a small core has flips of every sign and size.
    std::sort(flips_.begin(), flips_.end(), [](const Costed& a, const Costed& b) {
      return a.cost != b.cost ? a.cost < b.cost : a.item * kMixer < b.item * kMixer;
    });
  }

  std::vector<Answer> answers;

  // Widens the core of cheap flips until every answer is proven, or the merger refuses.
  void run(Merger& merger, Watch& watch) {
    try {
      bool has_counted = false;
      for (size_t size = kFirstCore; find_the_open(); size += std::max<size_t>(size / 2, 1)) {
        size = std::min<size_t>(size, cheaper_than(reach_ + 1));
        const size_t sums = search_core(size, kNoWindow, merger);
        if (sums > kManySums && !std::exchange(has_counted, true)) try_the_count(merger, watch);
      }
    } catch (const Merger::TooLarge&) {
      // What it has found so far stays valid.
    }
  }

 private:
  static constexpr size_t kFirstCore = 24, kManySums = 1000, kWidestNarrowCore = 400;
  static constexpr i64 kNoWindow = i64{1} << 62, kWindowItems = 2;
  static constexpr u32 kMixer = 2654435761u;
  static constexpr Wide kEndless = Wide(1) << 125;

  struct Costed : Flip {
    Wide cost;
    i64 question;
  };

  struct Question {
    i64 room = 0, profit = 0;  // with its own items forced, and no other flip
    i64 lightest = 0;
    i64 own_weight = 0, own_profit = 0;  // of those that are forced in
    std::vector<u32> items, flipped;
  };

  // Any price gives valid bounds, and the break item's gives the best.
  void set_price(const std::vector<i64>& profits, const std::vector<i64>& weights, i64 room) {
    std::vector<std::pair<double, u32>> ratios;
    for (u32 item = 0; item < profits.size(); ++item) {
      if (weights[item] < 0) room -= weights[item];
      if (weights[item] <= 0 || profits[item] <= 0) continue;
      ratios.push_back({-double(profits[item]) / double(weights[item]), item});
    }
    std::sort(ratios.begin(), ratios.end());
    for (const auto& [ratio, item] : ratios) {
      if ((room -= weights[item]) >= 0) continue;
      price_ = profits[item], per_weight_ = weights[item];
      return;
    }
  }

  Wide cost_of(i64 weight, i64 profit) const {
    return Wide(price_) * weight - Wide(per_weight_) * profit;
  }

  // The most that the flips of a better choice could cost together.
  Wide reach_of(u32 q) const {
    if (answers[q].profit == kNone) return kEndless;
    return cost_of(questions_[q].room, answers[q].profit + 1 - questions_[q].profit);
  }

  size_t cheaper_than(Wide cost) const {
    const auto is_cheaper = [&](const Costed& flip) { return flip.cost < cost; };
    return std::partition_point(flips_.begin(), flips_.end(), is_cheaper) - flips_.begin();
  }

  bool find_the_open() {
    open_.clear(), reach_ = 0;
    for (u32 q = 0; q < answers.size(); ++q) {
      if (!answers[q].is_proven) open_.push_back(q), reach_ = std::max(reach_, reach_of(q));
    }
    return !open_.empty();
  }

  // The count's bound needs only choices that meet it, and sums near the room suffice to find
  // those.
  void try_the_count(Merger& merger, Watch& watch) {
    i64 best = 0;
    for (u32 item = 0; item < given_.size(); ++item) best += given_[item] * profits_[item];
    count_bound_ = CountBound::find(profits_, weights_, capacity_, best, watch);
    if (!count_bound_) return;
    const i64 heaviest = *std::max_element(weights_.begin(), weights_.end());
    for (size_t size = 2 * kFirstCore; size <= kWidestNarrowCore && find_the_open(); size *= 2) {
      search_core(std::min(size, flips_.size()), kWindowItems * heaviest, merger);
    }
  }

  // Gives the number of the core's sums. With a window for their weight, those prove nothing.
  size_t search_core(size_t size, i64 window, Merger& merger) {
    merger.forget();
    const auto keeps = [&](i64 weight, i64 profit) {
      return std::abs(weight) <= window && cost_of(weight, profit) <= reach_;
    };
    // All choices whose flips cost less than this are covered.
    const Wide covered = window != kNoWindow    ? 0
                         : size < flips_.size() ? flips_[size].cost
                                                : kEndless + 1;
    Points before = Merger::nothing();
    std::vector<const Costed*> asked;
    for (size_t at = 0; at < size; ++at) {
      const Costed& flip = flips_[at];
      if (flip.question >= 0 && !answers[flip.question].is_proven) {
        asked.push_back(&flip);
      } else {
        merger.add(before, flip, keeps);
      }
    }
    std::stable_sort(asked.begin(), asked.end(),
                     [](const Costed* a, const Costed* b) { return a->question < b->question; });
    std::vector<std::pair<u32, Points>> prefixes;
    for (const Costed* flip : asked) {
      if (prefixes.empty() || prefixes.back().first != flip->question) {
        merger.held_bytes += sizeof(Point) * before.size();
        prefixes.emplace_back(u32(flip->question), before);
      }
      merger.add(before, *flip, keeps);
    }
    std::vector<u8> is_in_core(answers.size());
    for (const auto& [q, sums] : prefixes) is_in_core[q] = 1;
    Points after = Merger::nothing();
    for (const u32 q : open_) {
      if (!is_in_core[q]) answer(q, before, after, covered, merger);
    }
    for (; !prefixes.empty(); prefixes.pop_back()) {
      const auto& [q, sums] = prefixes.back();
      answer(q, sums, after, covered, merger);
      for (; !asked.empty() && asked.back()->question == q; asked.pop_back()) {
        merger.add(after, *asked.back(), keeps);
      }
    }
    return before.size();
  }

  void answer(u32 q, const Points& first, const Points& second, Wide covered, Merger& merger) {
    const Question& question = questions_[q];
    Answer& answer = answers[q];
    merger.spend(second.size());
    const auto fits = [&](const Point& a, const Point& b) {
      return a.weight + b.weight <= question.room;
    };
    auto end = std::partition_point(first.begin(), first.end(),
                                    [&](const Point& own) { return fits(own, second[0]); });
    const Point *best_first = nullptr, *best_second = nullptr;
    for (const Point& other : second) {
      while (end != first.begin() && !fits(end[-1], other)) --end;
      if (end == first.begin()) break;
      const i64 profit = question.profit + end[-1].profit + other.profit;
      if (profit > answer.profit)
        answer.profit = profit, best_first = &end[-1], best_second = &other;
    }
    answer.is_proven = reach_of(q) < covered;
    if (!answer.is_proven && count_bound_ && answer.profit != kNone) {
      answer.is_proven = count_bound_->rules_out(question.items, capacity_ - question.own_weight,
                                                 answer.profit - question.own_profit);
    }
    if (!best_first) return;
    std::vector<u32>& changed = answer.changed;
    changed = question.flipped;
    for (const Point* sum : {best_first, best_second}) {
      merger.visit_flips(sum->trail, [&](u32 item) { changed.push_back(item); });
    }
    std::sort(changed.begin(), changed.end());
    scratch_.clear();
    std::set_symmetric_difference(changed.begin(), changed.end(), moved_.begin(), moved_.end(),
                                  std::back_inserter(scratch_));
    changed = scratch_;
    merger.held_bytes += sizeof(u32) * changed.size();
  }

  const std::vector<i64> profits_, weights_;
  const i64 capacity_;
  std::optional<CountBound> count_bound_;
  std::vector<u8> given_;
  std::vector<Question> questions_;
  std::vector<Costed> flips_;  // by rising cost
  std::vector<u32> moved_;     // the items that prefer another side than the given one
  std::vector<u32> open_, scratch_;
  i64 price_ = 0, per_weight_ = 1;
  Wide reach_ = 0;  // the largest of any open question
};

}  // namespace ksa
