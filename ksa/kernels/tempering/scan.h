// Judges a block's items at once, one in each lane. A scan only proposes: the move that it finds is
// then made, and measured.
#pragma once

#include "landscape.h"

namespace ksa {

// Up to two items that are to be added or dropped, though only their sparse rows show it yet.
struct Leaders {
  u32 items[2];
  i32 signs[2];  // 0 for none
};

template <class Team>
class Scan {
  using Word = typename Team::Word;
  using Sum = typename Team::Sum;
  static constexpr u32 kParts = Team::kParts;

 public:
  // An item passes if it would cost at most the allowance.
  KSA_INLINE Scan(const Landscape& land, const ChainMemory& own, u32 block, i64 allowance)
      : land_(land), own_(own), block_(block) {
    KSA_UNROLLED
    for (u32 part = 0; part < kParts; ++part) sums_[part] = Team::start(allowance);
  }

  KSA_INLINE u32 passing() const {
    u32 mask = 0;
    KSA_UNROLLED
    for (u32 part = 0; part < kParts; ++part) mask |= Team::not_negative(sums_[part], part);
    return mask;
  }

  // Only at the dense rows' present slopes. The penalties are convex, so of two items that pass
  // together, one passes this alone.
  KSA_INLINE void flip_at_the_margin() {
    Word is_in[kParts], gains[kParts];
    const i32* strip = add_gains(is_in, gains);
    for (u32 row = 0; row < land_.sizes.dense; ++row) {
      const i32 slope = 2 * (own_.excess[row] + own_.prices[row]);
      strip += kBlock;
      if (slope <= 0) continue;
      KSA_UNROLLED
      for (u32 part = 0; part < kParts; ++part) {
        Team::charge(sums_[part], signed_by(is_in[part], strip, part), Word{} + slope);
      }
    }
    if (own_.head->broken) charge_sparse_rows<true>(is_in);
  }

  // The allowance must hold the dense rows' whole present penalty, which is charged anew. Gives the
  // items that would gain what is lacking for a record, and break no row.
  KSA_INLINE u32 flip_after(const Leaders& leaders, i32 lack) {
    Word is_in[kParts], gains[kParts];
    const i32* strip = add_gains(is_in, gains);
    KSA_UNROLLED
    for (u32 part = 0; part < kParts; ++part) worst_[part] = lack - gains[part];
    const i32* const first = own_.columns + land_.column_at(leaders.items[0]);
    const i32* const second = own_.columns + land_.column_at(leaders.items[1]);
    for (u32 row = 0, at = kBlock; row < land_.sizes.dense; ++row, at += kBlock) {
      const i32 price = own_.prices[row];
      const i32 before =
          own_.excess[row] + leaders.signs[0] * first[at] + leaders.signs[1] * second[at];
      KSA_UNROLLED
      for (u32 part = 0; part < kParts; ++part) {
        const Word excess = signed_by(is_in[part], strip + at, part) + before;
        const Word after = positive(excess + price);
        worst_[part] = worst_[part] > excess ? worst_[part] : excess;
        Team::charge(sums_[part], after, after);
      }
    }
    charge_sparse_rows<false>(is_in);
    u32 mask = 0;
    KSA_UNROLLED
    for (u32 part = 0; part < kParts; ++part) mask |= Team::equal(positive(worst_[part]), 0, part);
    return mask;
  }

  // Each item comes to this place, and this much goes from there to the item's own.
  KSA_INLINE void exchange(i32 home, i32 level) {
    const i32 *excesses = own_.excess + land_.outside(), *prices = own_.prices + land_.outside();
    const i32 home_excess = excesses[home], home_price = prices[home];
    KSA_UNROLLED
    for (u32 part = 0; part < kParts; ++part) {
      const Word places = Team::load(own_.places + block_ * kBlock, part);
      const Word more = Team::load(land_.knapsack_levels + block_ * kBlock, part) - level;
      const Word excess = Team::gather(excesses, places);
      Team::charge(sums_[part], positive(excess - more) - positive(excess),
                   Team::gather(prices, places));
      Team::charge(sums_[part], positive(more + home_excess) - positive(home_excess),
                   Word{} + home_price);
    }
  }

  KSA_INLINE void allow(i64 more) {
    KSA_UNROLLED
    for (u32 part = 0; part < kParts; ++part) Team::allow(sums_[part], more);
  }

  KSA_INLINE u32 at_place(i32 place) const {
    u32 mask = 0;
    KSA_UNROLLED
    for (u32 part = 0; part < kParts; ++part) {
      mask |= Team::equal(Team::load(own_.places + block_ * kBlock, part), place, part);
    }
    return mask;
  }

 private:
  static KSA_INLINE Word signed_by(Word is_in, const i32* strip, u32 part) {
    return (Team::load(strip, part) ^ is_in) - is_in;
  }

  KSA_INLINE const i32* add_gains(Word (&is_in)[kParts], Word (&gains)[kParts]) {
    const i32* const strip = own_.columns + land_.column_at(block_ * kBlock);
    const Word weight = Word{} - i32(own_.head->softness);
    KSA_UNROLLED
    for (u32 part = 0; part < kParts; ++part) {
      is_in[part] = -Team::load(own_.places + block_ * kBlock, part) >> 31;
      const Word gain = Team::load(strip, part) + Team::load(own_.pulls + block_ * kBlock, part);
      gains[part] = (gain ^ is_in[part]) - is_in[part];
      Team::charge(sums_[part], gains[part], weight);
    }
    return strip;
  }

  template <bool kOnlyRelief>
  KSA_INLINE void charge_sparse_rows(const Word (&is_in)[kParts]) {
    for (u32 slot = land_.slot_starts[block_]; slot < land_.slot_starts[block_ + 1]; ++slot) {
      const i32* const rows = land_.slots + u64(slot) * 2 * kBlock;
      KSA_UNROLLED
      for (u32 part = 0; part < kParts; ++part) {
        const Word row = Team::load(rows, part), excess = Team::gather(own_.excess, row);
        const Word more =
            positive(excess + signed_by(is_in[part], rows + kBlock, part)) - positive(excess);
        if (!kOnlyRelief) worst_[part] = worst_[part] > more ? worst_[part] : more;
        Team::charge(sums_[part], kOnlyRelief ? more - positive(more) : more,
                     Team::gather(own_.prices, row));
      }
    }
  }

  const Landscape& land_;
  const ChainMemory& own_;
  const u32 block_;
  Sum sums_[kParts];
  Word worst_[kParts];  // above 0 where an item sets no record
};

}  // namespace ksa
