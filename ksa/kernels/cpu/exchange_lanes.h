// The move of common/exchange_move.h, with one partner in each 16-bit lane.
#pragma once

#include "../common/exchange_move.h"
#include "philox.h"

namespace ksa {
namespace {

template <int Lanes>
class ExchangeLanes {
  static constexpr int kWidth = 2 * Lanes, kVectors = kSide / kWidth;
  static constexpr u32 kBatch = 64;  // moves that are drawn at once
  static constexpr i32 kTop = 0xFFFF;
  using Word = Vector<u32, Lanes>;
  using Signed = Vector<i32, Lanes>;
  using Half = Vector<u16, kWidth>;
  using O = Ops<Word>;

 public:
  // A partner from inside frees its weight, so that side holds complements: then on both sides a
  // larger number is worse, and one saturating subtraction gives the overweight.
  KSA_INLINE ExchangeLanes(const ExactItems& items, const CoreView& core)
      : items_(items),
        core_(core),
        rows_(items.priced),
        padded_((rows_ + Lanes - 1) / Lanes * Lanes) {
    for (u32 row = 0; row < padded_; ++row) {
      i32 top = 0;
      for (u32 entry = 0; entry < kEntries; ++entry) {
        const i32 weight = row < rows_ ? core.weights[row * kEntries + entry] : 0;
        by_entry_[entry * padded_ + row] = weight;
        top = weight > top ? weight : top;
      }
      tops_[row] = top;
    }
    for (const u16 score : core.head->scores) top_score_ = score > top_score_ ? score : top_score_;
  }

  KSA_INLINE i64 run(u64 seed, u64 number) {
    ExchangeChain<u8*> chain{entries_, core_.head->lead, 0, 0, {}};
    for (u32 place = 0; place < kEntries; ++place) put(place, place);
    for (u32 row = 0; row < padded_; ++row) {
      slacks_[row] = row < rows_ ? core_.slacks[row] : 0;
      chain.penalty += slacks_[row] < 0 ? -slacks_[row] : 0;
    }
    for (u32 move = 0; move < kExchangeMoves; move += kBatch) {
      draw(seed, number, move / 4);
      for (u32 i = 0; i < kBatch; i += 2) {
        exchange<0>(chain, places_[i], i32(tolerances_[i]));
        exchange<1>(chain, kSide + places_[i + 1], i32(tolerances_[i + 1]));
      }
    }
    return chain.best;
  }

 private:
  KSA_INLINE void draw(u64 seed, u64 chain, u64 block) {
    using Wide = typename O::Wide;
    Block<Wide> blocks[kBatch / kWidth];
    for (Block<Wide>& counter : blocks) {
      counter = philox_counter(O::count_from(block, 1), Wide{} + chain);
      block += Lanes / 2;
    }
    philox<Word>(blocks, seed);
    u32 i = 0;
    for (const Block<Wide>& words : blocks) {
      const Word xy = O::interleave(words.x, words.y), zw = O::interleave(words.z, words.w);
      const Word randoms[] = {O::template zip_pairs<0>(xy, zw), O::template zip_pairs<1>(xy, zw)};
      for (const Word random : randoms) {
        const ExchangeDraw<Word> drawn = exchange_draw(random, u32(core_.head->heat));
        store(places_ + i, drawn.place), store(tolerances_ + i, drawn.tolerance);
        i += Lanes;
      }
    }
  }

  KSA_INLINE void put(u32 place, u32 entry) {
    const i32* weights = by_entry_ + entry * padded_;
    const i32 score = core_.head->scores[entry];
    entries_[place] = u8(entry);
    costs_[place] = u16(place < kSide ? score : top_score_ - score);
    if (place < kSide) {
      for (u32 row = 0; row < rows_; ++row) weights_[row][place] = u16(tops_[row] - weights[row]);
    } else {
      for (u32 row = 0; row < rows_; ++row) weights_[row][place] = u16(weights[row]);
    }
  }

  template <int Joins>
  KSA_INLINE void exchange(ExchangeChain<u8*>& chain, u32 place, i32 tolerance) {
    constexpr u32 kOthers = Joins ? 0 : kSide;
    const u32 drawn = entries_[place];
    const i32* own = by_entry_ + drawn * padded_;

    // Room below zero is overweight for every partner alike.
    Signed short_by{};
    for (u32 row = 0; row < padded_; row += Lanes) {
      const Signed weight = load<Signed>(own + row);
      Signed room =
          load<Signed>(slacks_ + row) + (Joins ? load<Signed>(tops_ + row) - weight : weight);
      const Signed least = room > 0 ? room : 0;
      short_by += least - room;
      room = least < kTop ? least : kTop;
      store(rooms_ + row, room | room << 16);
    }
    const i32 excess = O::sum(short_by);
    Half penalties[kVectors] = {};
#pragma GCC unroll 2
    for (u32 row = 0; row < rows_; ++row) {
      const Half room = Half(Word{} + rooms_[row]);
      for (int i = 0; i < kVectors; ++i) {
        penalties[i] += O::excess(load<Half>(&weights_[row][kOthers + i * kWidth]), room);
      }
    }

    // A partner's rise in score is `most_rise` less its cost.
    const i32 score = core_.head->scores[drawn], most_rise = Joins ? score : top_score_ - score;
    Half costs[kVectors], totals[kVectors], least = Half{} + u16(kTop);
    for (int i = 0; i < kVectors; ++i) {
      costs[i] = load<Half>(costs_ + kOthers + i * kWidth);
      totals[i] = costs[i] + penalties[i];
      least = totals[i] < least ? totals[i] : least;
    }
    const i32 total = O::least(least);
    const i32 most_penalty = kRounding - excess, most_cost = chain.lead + most_rise + kRounding;
    if ((most_penalty | most_cost | (most_penalty + most_cost - total)) >= 0) {
      const u16 cost_limit = u16(most_cost < kTop ? most_cost : kTop);
      u64 promising = 0;
      for (int i = 0; i < kVectors; ++i) {
        const Half beyond = O::excess(penalties[i], Half{} + u16(most_penalty)) |
                            O::excess(costs[i], Half{} + cost_limit);
        promising |= u64(O::zero_lanes(beyond)) << i * kWidth;
      }
      for (; promising != 0; promising &= promising - 1) {
        const u32 other = kOthers + __builtin_ctzll(promising);
        const i32 lead = chain.lead + most_rise - costs_[other];
        if (lead >= -kRounding) chain.examine(items_, core_, place, other, lead);
      }
    }
    if (most_rise - total - excess + chain.penalty + tolerance < 0) return;

    u64 matches = 0;
    for (int i = 0; i < kVectors; ++i)
      matches |= u64(O::zero_lanes(totals[i] - u16(total))) << i * kWidth;
    const u32 other = kOthers + __builtin_ctzll(matches), partner = entries_[other];
    chain.lead += most_rise - costs_[other];
    chain.penalty = total - costs_[other] + excess;
    for (u32 row = 0; row < padded_; row += Lanes) {
      const Signed freed =
          load<Signed>(own + row) - load<Signed>(by_entry_ + partner * padded_ + row);
      store(slacks_ + row, load<Signed>(slacks_ + row) + (Joins ? -freed : freed));
    }
    put(place, partner), put(other, drawn);
  }

  const ExactItems items_;
  const CoreView core_;
  const u32 rows_, padded_;
  i32 top_score_ = 0;
  alignas(64) u16 weights_[kMostPricedRows][kEntries];  // by place
  alignas(64) u16 costs_[kEntries];
  alignas(64) i32 by_entry_[kEntries * kMostPricedRows];
  alignas(64) i32 tops_[kMostPricedRows], slacks_[kMostPricedRows];
  alignas(64) u32 rooms_[kMostPricedRows], places_[kBatch], tolerances_[kBatch];
  u8 entries_[kEntries];
};

}  // namespace
}  // namespace ksa
