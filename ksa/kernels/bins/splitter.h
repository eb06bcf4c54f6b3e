// An exhaustive search for an even split into small groups.
//
// A better split only has loads whose sums lie in a narrow window. It lists those, and then always
// takes one for the type that has the fewest left.
#pragma once

#include <optional>

#include "problem.h"

namespace ksa::bins {

class Splitter {
 public:
  // The stock of the problem's one kind is the number of groups. Only a split below `cutoff`
  // counts.
  Splitter(const Problem& problem, Goal goal, i64 cutoff, std::function<void()> poll)
      : problem_(problem),
        goal_(goal),
        most_(cutoff - 1),
        watch_(std::move(poll)),
        left_(problem.demands),
        after_(problem.types + 1),
        offers_(problem.types),
        troubles_(problem.types, 1) {
    for (u32 type = problem.types; type-- > 0;) {
      after_[type] = after_[type + 1] + left_[type] * problem.size_of(type)[0];
    }
    steps_.push_back({0, after_[0], kEndless, 0, 0});
  }

  // Whether it has found all loads within these limits. Only then may it advance.
  bool list(size_t most_loads, u64 most_work) {
    const auto [low, high] = window();
    Listing listing{
        RuleState(*problem_.rules), problem_.capacities, {}, low, high, most_loads, most_work};
    return low > high || list_from(0, 0, listing);
  }

  // Whether it has ended, be it with a split in `best` or with none.
  bool advance(u64 more_work) {
    for (const u64 end = work + more_work; !steps_.empty() && work < end;) {
      watch_.check_at(++nodes_);
      if (!descend()) retreat();
    }
    return steps_.empty();
  }

  std::optional<Plan> best;
  u64 work = 0;

 private:
  static constexpr size_t kMostTypes = 200;  // in one load, since each takes room on the stack

  struct Listing {
    RuleState rules;
    std::vector<i64> room;
    std::vector<Piece> pieces;
    i64 low, high;
    size_t most_loads;
    u64 most_work;
  };

  struct Option {
    u32 first, last;  // of its pieces
    i64 sum;
  };

  struct Step {
    size_t first;                 // of its options, which run to the next step's
    i64 rest, smallest, largest;  // what is in no group yet, and the groups' sums so far
    size_t taken;                 // among the options, while a later step follows
  };

  struct Offer {
    u64 options;
    size_t evenest;
    i64 distance;  // of that option's sum from the mean
  };

  i64 groups_left() const { return problem_.stock[0] - i64(steps_.size() - 1); }

  // The least and the most that the next group may hold.
  std::pair<i64, i64> window() const {
    const Step& step = steps_.back();
    return next_window(goal_, most_, step.rest, groups_left() - 1, step.smallest, step.largest);
  }

  bool list_from(u32 from, i64 sum, Listing& own) {
    if (!own.pieces.empty() && sum >= own.low && own.rules.holds()) {
      const u32 first = u32(pieces_.size());
      pieces_.insert(pieces_.end(), own.pieces.begin(), own.pieces.end());
      options_.push_back({first, u32(pieces_.size()), sum});
    }
    from = problem_.first_within(own.high - sum, from), work += 10;
    for (u32 type = from; type < problem_.types && sum + after_[type] >= own.low; ++type) {
      const i64 size = problem_.size_of(type)[0];
      const i64 most =
          own.rules.allowed(type, problem_.fitting(type, own.room.data(), left_[type]));
      for (i64 copies = 1; copies <= most && sum + copies * size <= own.high; ++copies) {
        watch_.check_at(++nodes_);
        const bool is_too_much = work > own.most_work || options_.size() > own.most_loads;
        if (is_too_much || own.pieces.size() > kMostTypes) return false;
        problem_.take(type, copies, own.room.data()), own.rules.add(type, copies);
        own.pieces.push_back({type, copies});
        if (!list_from(type + 1, sum + copies * size, own)) return false;
        own.pieces.pop_back();
        problem_.take(type, -copies, own.room.data()), own.rules.add(type, -copies);
      }
      ++work;
    }
    return true;
  }

  void change(const Option& option, i64 times) {
    for (u32 at = option.first; at < option.last; ++at) {
      left_[pieces_[at].type] -= times * pieces_[at].copies;
    }
  }

  // Drops the step's options that are no longer possible, and counts the others.
  void tally() {
    const Step& step = steps_.back();
    const auto [low, high] = window();
    const i64 mean = step.rest / groups_left();
    std::fill(offers_.begin(), offers_.end(), Offer{0, 0, kEndless});
    work += 20 + problem_.types + 3 * (options_.size() - step.first);
    size_t kept = step.first;
    for (size_t at = step.first; at < options_.size(); ++at) {
      const Option option = options_[at];
      const Piece *const first = &pieces_[option.first], *const last =
                                                             first + (option.last - option.first);
      const auto is_left = [&](const Piece& piece) { return piece.copies <= left_[piece.type]; };
      if (option.sum < low || option.sum > high || !std::all_of(first, last, is_left)) continue;
      const i64 distance = std::abs(option.sum - mean);
      for (const Piece* piece = first; piece < last; ++piece) {
        Offer& offer = offers_[piece->type];
        if (++offer.options; distance < offer.distance)
          offer.evenest = kept, offer.distance = distance;
      }
      options_[kept++] = option;
    }
    options_.resize(kept);
  }

  // Takes the evenest option of the type that has the fewest, or tells that the step has failed.
  bool descend() {
    const bool has_placed_all =
        std::count(left_.begin(), left_.end(), 0) == ptrdiff_t(left_.size());
    if (has_placed_all && !groups_left()) return finish(), true;
    if (has_placed_all || !groups_left()) return false;
    tally();
    u32 scarcest = problem_.types;
    for (u32 type = 0; type < problem_.types; ++type) {
      if (!left_[type]) continue;
      if (!offers_[type].options) return ++troubles_[type], false;
      if (scarcest == problem_.types || offers_[type].options * troubles_[scarcest] <
                                            offers_[scarcest].options * troubles_[type]) {
        scarcest = type;
      }
    }
    steps_.back().taken = offers_[scarcest].evenest;
    const Step step = steps_.back();
    const i64 sum = options_[step.taken].sum;
    const size_t end = options_.size();
    change(options_[step.taken], 1);
    for (size_t at = step.first; at < end; ++at) options_.push_back(options_[at]);
    steps_.push_back(
        {end, step.rest - sum, std::min(step.smallest, sum), std::max(step.largest, sum), 0});
    return true;
  }

  // Gives up the last step, and with it the option that led there.
  void retreat() {
    options_.resize(steps_.back().first), steps_.pop_back();
    if (steps_.empty()) return;
    change(options_[steps_.back().taken], -1);
    options_[steps_.back().taken] = options_.back(), options_.pop_back();
  }

  void finish() {
    best.emplace(), steps_.pop_back();
    for (const Step& step : steps_) {
      const Option& option = options_[step.taken];
      best->push_back({0, 1, {pieces_.begin() + option.first, pieces_.begin() + option.last}});
    }
    steps_.clear();
  }

  const Problem problem_;
  const Goal goal_;
  const i64 most_;
  Watch watch_;
  std::vector<i64> left_, after_;  // the second has the size of all pieces from each type on
  std::vector<Piece> pieces_;
  std::vector<Option> options_;
  std::vector<Step> steps_;
  std::vector<Offer> offers_;
  std::vector<u64> troubles_;  // which count the failures that each type has caused
  u32 nodes_ = 0;
};

}  // namespace ksa::bins
