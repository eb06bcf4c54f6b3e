// Branch and bound on bit sets, for a knapsack with conflicts.
//
// A node prices the capacity, and covers its candidates' remaining gains with cliques of rivals,
// of each of which a choice holds at most one. It covers as many as it can without reaching the
// wanted gain, and branches only on the rest. The split into covered and branching items follows
// Coniglio, Furini and San Segundo (2021), and the cover Held, Cook and Sewell (2012).
#pragma once

#include "../../runtime/cloned.h"
#include "../divers.h"
#include "graph.h"

namespace ksa {

class ConflictDiver : public Findings {
 public:
  using Problem = ConflictGraph;

  explicit ConflictDiver(const ConflictGraph& graph)
      : graph_(graph),
        words_(graph.words),
        sets_(size_t(graph.size + 2) * 2 * words_),
        trial_(words_),
        common_(words_),
        rest_(graph.size),
        clique_(graph.size),
        rooms_(graph.further) {
    frames_.reserve(graph.size + 2);
  }

  void begin_at_the_root() {
    std::copy_n(graph_.fitting(graph_.capacity), words_, candidates(0));
    frames_.push_back({0, graph_.capacity, -kNoGain, 1, 0, graph_.first_level, kUnopened});
  }

  bool is_idle() const { return frames_.empty(); }

  KSA_CLONED void dive(u64 until) {
    while (!frames_.empty() && work < until) {
      Frame& frame = frames_.back();
      if (frame.branches == kUnopened) {
        open(frame);
      } else if (frame.branches && frame.bound >= wanted) {
        descend(*this, depth());
      } else {
        if (depth()) rooms_.change(frame.item, -1);
        frames_.pop_back();
      }
    }
  }

  double share_to_give() const {
    const u32 at = shallowest_to_give();
    return at < frames_.size() ? frames_[at].share / frames_[at].branches : 0;
  }

  void give_to(ConflictDiver& other) {
    const u32 at = shallowest_to_give();
    other.frames_.assign(frames_.begin(), frames_.begin() + at + 1);
    for (Frame& frame : other.frames_) {
      frame.branches = 0;
      if (&frame != other.frames_.data()) other.rooms_.change(frame.item, 1);
    }
    descend(other, at);
  }

  i64 bound() const {
    i64 most = kNoGain;
    for (const Frame& frame : frames_) most = frame.branches ? std::max(most, frame.bound) : most;
    return most;
  }

  double open_share() const {
    double share = 0;
    for (const Frame& frame : frames_) share += frame.branches ? frame.share : 0;
    return share;
  }

 private:
  static constexpr u32 kUnopened = ~0u;

  struct Frame {
    i64 gain, room, bound;
    double share;  // of the whole tree, for the branches that are left
    u32 item, level, branches;
  };

  u32 depth() const { return u32(frames_.size() - 1); }
  u64* candidates(u32 at) { return &sets_[size_t(at) * 2 * words_]; }
  u64* branches(u32 at) { return candidates(at) + words_; }

  // A diver must keep some work, or two could hand one branch to and fro.
  u32 shallowest_to_give() const {
    u32 at = 0;
    while (at < frames_.size() && !frames_[at].branches) ++at;
    const bool is_the_last = at == depth() && (frames_[at].branches + 1 <= 2);
    return is_the_last ? at + 1 : at;
  }

  KSA_INLINE u32 used_words(const u64* set) const {
    u32 words = words_;
    while (words && !set[words - 1]) --words;
    return words;
  }

  static KSA_INLINE u32 last_of(const u64* set, u32 words) {
    return 64 * words - 1 - __builtin_clzll(set[words - 1]);
  }

  // Takes the next branch of a frame, and gives its node to a diver that holds the same path.
  KSA_INLINE void descend(ConflictDiver& diver, u32 at) {
    Frame& frame = frames_[at];
    u64* const own = candidates(at);
    const u32 item = last_of(branches(at), used_words(branches(at)));
    for (u64* set : {own, branches(at)}) set[item / 64] &= ~(u64{1} << item % 64);
    const i64 room = frame.room - graph_.weights[item];
    const u64 *rivals = graph_.rivals_of(item), *fitting = graph_.fitting(room);
    u64* const child = diver.candidates(at + 1);
    for (u32 word = 0; word < words_; ++word)
      child[word] = own[word] & ~rivals[word] & fitting[word];
    // The first branches have the most candidates, and so far larger trees.
    const double later = 1 - 1.0 / frame.branches--, squared = later * later;
    const double share = frame.share * (1 - squared * squared * squared);
    frame.share -= share;
    work += 40 + 2 * diver.rooms_.change(item, 1);
    diver.frames_.push_back(
        {frame.gain + graph_.gains[item], room, frame.bound, share, item, frame.level, kUnopened});
  }

  KSA_INLINE void open(Frame& frame) {
    frame.branches = 0;
    if (frame.gain >= wanted && !rooms_.broken()) keep_the_path();
    const u64* const own = candidates(depth());
    const u32 words = used_words(own);
    if (!words || (depth() && overloads_a_row(frame.item))) return;
    if (graph_.has_table()) {
      const i64 most = graph_.best_without_conflicts(last_of(own, words), frame.room);
      frame.bound = std::min(frame.bound, frame.gain + most);
      if (frame.bound < wanted) return;
    }
    if (!depth()) open_the_root(frame);
    frame.branches = uncovered(frame, frame.level, branches(depth()));
    // The best price changes slowly down the tree, so its neighbours are enough to try.
    if (frame.branches < 2) return;
    if (graph_.fewest_items > depth()) try_level(frame, frame.level ^ 1);
    const int step = nodes_++ % 2 ? 2 : -2;
    while (frame.branches && try_level(frame, frame.level + step)) continue;
  }

  void open_the_root(Frame& frame) {
    for (const auto& level : graph_.levels) {
      i64 most = level.price * frame.room - level.bonus * graph_.fewest_items;
      most += kEndless - cover(level, candidates(0), kEndless, trial_.data());
      frame.bound = std::min(frame.bound, most >> graph_.shift);
    }
  }

  KSA_INLINE bool try_level(Frame& frame, u32 level) {
    if (level >= graph_.levels.size()) return false;
    const u32 count = uncovered(frame, level, trial_.data());
    if (count >= frame.branches) return false;
    frame.branches = count, frame.level = level;
    std::copy_n(trial_.data(), words_, branches(depth()));
    return true;
  }

  // Finds candidates of which any wanted choice must hold one, and counts them.
  KSA_INLINE u32 uncovered(const Frame& frame, u32 at, u64* left) {
    const auto& level = graph_.levels[at];
    const u64* const own = candidates(depth());
    const i64 lacking = std::max<i64>(wanted - frame.gain, 0) << graph_.shift;
    const i64 owed = level.bonus * std::max<i64>(graph_.fewest_items - depth(), 0);
    const i64 allowance = lacking + owed - level.price * frame.room - 1;
    if (allowance < 0 || !lacking) {
      std::copy_n(own, words_, left);
    } else {
      cover(level, own, allowance, left);
    }
    u32 count = 0;
    for (u32 word = 0; word < words_; ++word) count += __builtin_popcountll(left[word]);
    return count;
  }

  // Each clique costs the least gain that is left among its items, and takes that off all of them.
  // It leaves the items whose gains the allowance does not cover, and gives the rest of that.
  KSA_INLINE i64 cover(const ConflictGraph::Level& level, const u64* items, i64 allowance,
                       u64* left) {
    for (u32 word = 0; word < words_; ++word) {
      left[word] = items[word] & level.gainers[word];
      for (u64 bits = left[word]; bits; bits &= bits - 1, work += 2) {
        const u32 item = 64 * word + __builtin_ctzll(bits);
        rest_[item] = level.gains[item];
      }
    }
    const u32 words = used_words(left);
    u64* const common = common_.data();
    for (u32 first = 0;;) {
      while (first < words && !left[first]) ++first;
      if (first == words) return allowance;
      std::copy(left + first, left + words, common + first);
      u32 size = 0;
      i64 cost = kEndless;
      for (u32 word = first; word < words; ++word) {
        for (u64 bits = common[word]; bits;) {
          const u32 item = 64 * word + __builtin_ctzll(bits);
          const u64* const rivals = graph_.rivals_of(item);
          bits &= rivals[word];
          for (u32 later = word + 1; later < words; ++later) common[later] &= rivals[later];
          clique_[size++] = item, cost = std::min(cost, rest_[item]);
        }
      }
      work += 20 + size * (6 + words);
      if (cost > allowance) return allowance;
      allowance -= cost;
      for (u32 at = 0; at < size; ++at) {
        const u32 item = clique_[at];
        rest_[item] -= cost;
        left[item / 64] &= ~(u64{rest_[item] == 0} << item % 64);
      }
    }
  }

  bool overloads_a_row(u32 item) const {
    for (const auto& term : graph_.further.columns[item]) {
      if (rooms_[term.at] + graph_.most_relief[term.at] < 0) return true;
    }
    return false;
  }

  void keep_the_path() {
    gain = frames_.back().gain, wanted = gain + 1;
    best.clear();
    for (u32 at = 1; at <= depth(); ++at) best.push_back(frames_[at].item);
  }

  static constexpr i64 kEndless = i64{1} << 62;

  const ConflictGraph& graph_;
  const u32 words_;
  std::vector<Frame> frames_;
  std::vector<u64> sets_, trial_, common_;
  std::vector<i64> rest_;
  std::vector<u32> clique_;
  Rooms rooms_;
  u32 nodes_ = 0;
};

}  // namespace ksa
