// Tempering's move, for every CPU path and for the GPU. tests/reference/tempering.py spells it out.
//
// It finds a leader in one block and, unless that passes alone, a partner in another. Once they and
// all that they call for have changed, the move stays if it cost no more than its tolerance, or if
// it set a record.
#pragma once

#include "../common/draws.h"
#include "cascade.h"
#include "scan.h"

namespace ksa {

struct MoveWords {
  u32 leader, tolerance, partner, rest;
};

template <class Team>
class Move {
 public:
  KSA_INLINE Move(ChainState<Team>& state, const MoveWords& words, i64 heat)
      : state_(state),
        land_(state.land),
        own_(state.own),
        head_(state.head),
        words_(words),
        surplus_(head_.planned_count ? head_.count - head_.planned_count : 0),
        tolerance_(surplus_ ? kMostLoss : i64(negative_log2(words.tolerance) >> 11) * heat >> 16) {}

  KSA_INLINE bool is_accepted() {
    const bool packs = land_.sizes.knapsacks;
    if (!(packs ? draw_from_one_place() : find_leader())) return false;
    Team::alone([&] { head_.loss = 0, head_.changes = 0; });

    // What a partner would need depends on what such a leader does, so that goes first.
    const u32 leader = leaders_.items[0];
    bool goes_first = !packs && land_.sizes.has_links &&
                      state_.first_link(leader, kNeeds) != state_.first_link(leader, kLinks);
    KSA_ROLLED
    while ((goes_first || (packs ? find_exchange() : find_partner())) &&
           Cascade<Team>(state_).make(proposal_, words_.rest)) {
      if (head_.loss <= tolerance_ || (!head_.broken && head_.gain > head_.record)) return true;
      if (!goes_first) break;
      goes_first = false, leaders_.signs[0] = 0;
    }
    KSA_ROLLED
    for (u32 at = head_.changes; at-- > 0;)
      state_.place(own_.changes[at].item, own_.changes[at].from);
    return false;
  }

 private:
  static constexpr i32 kEndless = 1 << 30;

  // The state as the leaders would leave it.
  struct Outlook {
    i64 allowance;  // their gain and the dense rows' present penalty, less all else that it cost
    i64 penalty;    // of the dense rows
    i32 lack;       // the gain that a record still needs
  };

  // One of a mask's items: the first from a random lane on.
  static KSA_INLINE u32 one_of(u32 block, u32 mask, u32 random) {
    const u32 turn = random >> 27, turned = mask >> turn | mask << (-turn % kBlock);
    return block * kBlock + (lowest_bit(turned) + turn) % kBlock;
  }

  // Only those that would lessen a surplus or a shortfall.
  KSA_INLINE u32 flippable(u32 block, i32 surplus = 0) const {
    const u32 chosen = own_.chosen[block];
    return (surplus < 0 ? 0 : chosen & land_.can_drop[block]) |
           (surplus > 0 ? 0 : ~chosen & land_.can_add[block]);
  }

  KSA_INLINE bool can_flip(u32 item) const {
    return item == kNoItem || (flippable(item / kBlock) >> item % kBlock & 1);
  }

  KSA_INLINE bool find_leader() {
    const u32 block = pick(words_.leader, land_.sizes.blocks);
    Scan<Team> scan(land_, own_, block, tolerance_);
    scan.flip_at_the_margin();
    const u32 mask = scan.passing() & flippable(block, surplus_);
    if (!mask) return false;
    const u32 leader = leaders_.items[0] = proposal_.first =
        one_of(block, mask, spread(words_.leader));
    proposal_.leaders_place = !own_.places[leader],
    leaders_.signs[0] = own_.places[leader] ? -1 : 1;
    return true;
  }

  // It leaves the leaders' terms in their sparse rows, until `take_back`.
  KSA_INLINE Outlook look_ahead() {
    const i32* const first = own_.columns + land_.column_at(leaders_.items[0]);
    const i32* const second = own_.columns + land_.column_at(leaders_.items[1]);
    const i64 gain = leaders_.signs[0] * i64(first[0] + own_.pulls[leaders_.items[0]]) +
                     leaders_.signs[1] * i64(second[0] + own_.pulls[leaders_.items[1]]);
    Outlook outlook{gain * head_.softness, 0, kEndless};
    for (u32 row = 0, at = kBlock; row < land_.sizes.dense; ++row, at += kBlock) {
      const i64 before = own_.excess[row] + own_.prices[row];
      const i64 after = before + leaders_.signs[0] * first[at] + leaders_.signs[1] * second[at];
      outlook.allowance += positive(before) * positive(before);
      outlook.penalty += positive(after) * positive(after);
    }
    load_terms(1);
    outlook.allowance -= head_.loss;
    if (head_.broken == head_.broken_dense) {
      outlook.lack = i32(clamped<i64>(head_.record + 1 - head_.gain - gain, -kEndless, kEndless));
    }
    return outlook;
  }

  KSA_INLINE void take_back() { load_terms(-1); }

  KSA_INLINE void load_terms(i32 sign) {
    if (!land_.sizes.sparse || !leaders_.signs[0]) return;
    Team::alone([&] {
      state_.load_terms(leaders_.items[0], sign * leaders_.signs[0]);
      if (leaders_.signs[1]) state_.load_terms(leaders_.items[1], sign * leaders_.signs[1]);
      if (sign < 0) head_.loss = 0;
    });
  }

  // A full sparse row has room only for one of its own, and the items in play lie close together.
  KSA_INLINE u32 partners_block() const {
    const u32 leader = leaders_.items[0], word = words_.partner;
    const u32 terms = land_.term_starts[leader + 1] - land_.term_starts[leader];
    if (word & 8 && terms) {
      const u32 term = land_.term_starts[leader] + pick(word, terms);
      const u32* const span = land_.mate_starts + land_.terms[term].row - land_.sizes.dense;
      return land_.mates[span[0] + pick(spread(word), span[1] - span[0])];
    }
    if (word % 8 == 0) return leader / kBlock;
    if (land_.sizes.knapsacks) return pick(word, land_.sizes.blocks);
    return word % 8 <= 4 ? head_.last_block : pick(word, land_.sizes.active);
  }

  KSA_INLINE bool find_partner() {
    const u32 leader = leaders_.items[0];
    const bool has_gone_first = !leaders_.signs[0];
    const Outlook outlook = look_ahead();
    const i32 surplus = head_.planned_count && !surplus_ ? leaders_.signs[0] : 0;
    bool is_found =
        !has_gone_first && !surplus && outlook.penalty <= outlook.allowance + tolerance_;
    u32 block = partners_block();
    KSA_ROLLED
    for (u32 left = has_gone_first ? land_.sizes.reach : 1; left && !is_found; --left) {
      Scan<Team> scan(land_, own_, block, outlook.allowance + tolerance_);
      const u32 others =
          flippable(block, surplus) & ~(u32(block == leader / kBlock) << leader % kBlock);
      const u32 records = scan.flip_after(leaders_, outlook.lack) & others;
      if (const u32 mask = records ? records : scan.passing() & others) {
        proposal_.partner = one_of(block, mask, words_.rest);
        proposal_.partners_place = !own_.places[proposal_.partner], is_found = true;
      }
      block = block + 1 < land_.sizes.active ? block + 1 : 0;
    }
    take_back();
    Team::alone([&] { head_.last_block = leader / kBlock; });
    return is_found;
  }

  // With several knapsacks, none, one or two items of one place trade places with a partner.
  KSA_INLINE bool draw_from_one_place() {
    const u32 kind = words_.partner >> 4 & 7, item = pick(words_.leader, land_.items());
    leaders_.items[0] = item;
    if (kind == 0) {
      proposal_.partners_place = i32(pick(spread(words_.leader), land_.sizes.knapsacks + 1));
      return true;
    }
    proposal_.first = item, proposal_.partners_place = own_.places[item];
    leaders_.signs[0] = own_.places[item] ? -1 : 1;
    u32 next = own_.neighbours[item].next;
    if (next >= land_.items()) next = own_.neighbours[next].next;
    if (kind >= 5 && next != item) {
      leaders_.items[1] = proposal_.second = next, leaders_.signs[1] = leaders_.signs[0];
    }
    return true;
  }

  KSA_INLINE bool find_exchange() {
    const u32 block = partners_block(), chosen = own_.chosen[block];
    const i32 home = proposal_.partners_place;
    Scan<Team> scan(land_, own_, block, tolerance_);
    scan.exchange(home, (leaders_.signs[0] != 0) * land_.knapsack_levels[leaders_.items[0]] +
                            (leaders_.signs[1] != 0) * land_.knapsack_levels[leaders_.items[1]]);
    u32 mask = home ? scan.passing() & chosen & ~scan.at_place(home) : 0;
    const u32 flipping = flippable(block) & (home ? ~chosen : chosen);
    if (flipping && can_flip(proposal_.first) && can_flip(proposal_.second)) {
      scan.allow(look_ahead().allowance);
      scan.flip_after(leaders_, kEndless);
      mask |= scan.passing() & flipping;
      take_back();
    }
    if (!mask) return false;
    proposal_.partner = one_of(block, mask, words_.rest);
    proposal_.leaders_place = own_.places[proposal_.partner];
    return true;
  }

  ChainState<Team>& state_;
  const Landscape& land_;
  const ChainMemory& own_;
  ChainMemory::Head& head_;
  const MoveWords words_;
  const i32 surplus_;  // of items, which is mended at any cost
  const i64 tolerance_;
  Leaders leaders_{};
  Proposal proposal_;
};

}  // namespace ksa
