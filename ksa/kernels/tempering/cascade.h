// Makes a proposed move, with all that the rules between items call for.
#pragma once

#include "../common/draws.h"
#include "state.h"

namespace ksa {

constexpr u32 kNoItem = ~0u;

// Two leaders that go to one place, and a partner that goes to another.
struct Proposal {
  u32 first = kNoItem, second = kNoItem, partner = kNoItem;
  i32 leaders_place = 0, partners_place = 0;
};

template <class Team>
class Cascade {
 public:
  KSA_INLINE explicit Cascade(ChainState<Team>& state) : state_(state), next_(state.head.changes) {}

  // False if it would take back a part of the proposal, or go on for too long: k times the
  // usual length is allowed once in k moves. All changes pass through one call, which keeps the
  // code short.
  KSA_INLINE bool make(const Proposal& proposal, u32 random) {
    const Landscape::Sizes& sizes = state_.land.sizes;
    const ChainMemory& own = state_.own;
    KSA_ROLLED
    for (u32 step = 0;; ++step) {
      u32 item = step == 0 ? proposal.first : step == 1 ? proposal.second : proposal.partner;
      i32 to = step < 2 ? proposal.leaders_place : proposal.partners_place;
      if (step >= 3) {
        if ((item = next_in_breach()) == kNoItem) return true;
        if (item == proposal.first || item == proposal.second || item == proposal.partner ||
            state_.head.changes >= state_.land.most_changes() ||
            u64(state_.head.changes) * (random & 0xFFFF) >= u64(sizes.cascade) << 16) {
          return false;
        }
        to = own.places[item] ? 0 : 1 + i32(pick(spread(random), sizes.knapsacks));
      }
      if (item == kNoItem || own.places[item] == to) continue;
      Team::alone([&] { own.changes[state_.head.changes++] = {item, own.places[item]}; });
      state_.place(item, to);
    }
  }

 private:
  // Goes through the links of each changed item in turn.
  KSA_INLINE u32 next_in_breach() {
    KSA_ROLLED
    while (!mask_) {
      if (!state_.land.sizes.has_links || next_ == state_.head.changes) return kNoItem;
      const u32 item = state_.own.changes[next_].item;
      const bool is_in = state_.own.places[item];
      const u32 needs = state_.first_link(item, kNeeds), users = state_.first_link(item, kUsers);
      const u32 last = is_in ? users : state_.first_link(item, kLinks);
      if (link_ == kNoItem) link_ = is_in ? state_.first_link(item, kRivals) : needs;
      KSA_ROLLED
      for (; link_ < last && !mask_; ++link_) {
        const Some some = state_.land.links[link_];
        const u32 chosen = state_.own.chosen[block_ = some.block];
        const bool is_a_need = link_ >= needs && link_ < users;
        mask_ = some.mask & (is_in && is_a_need ? ~chosen : chosen);
        if (!is_in && is_a_need) mask_ = without_holders(mask_ & state_.land.parts[block_]);
      }
      if (!mask_) ++next_, link_ = kNoItem;
    }
    const u32 item = block_ * kBlock + lowest_bit(mask_);
    mask_ &= mask_ - 1;
    return item;
  }

  KSA_INLINE u32 without_holders(u32 parts) const {
    u32 found = 0;
    for (; parts; parts &= parts - 1) {
      const u32 lane = lowest_bit(parts);
      found |= u32(state_.own.holders[block_ * kBlock + lane].count == 0) << lane;
    }
    return found;
  }

  ChainState<Team>& state_;
  u32 next_;  // the change whose links are looked at
  u32 link_ = kNoItem, block_ = 0, mask_ = 0;
};

}  // namespace ksa
