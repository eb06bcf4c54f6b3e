// The annealer's move for several constraints, for a CUDA thread and the CPU's scalar path.
// cpu/exchange_lanes.h makes the same move with a partner in each lane.
//
// A core has two sides of kSide entries: inside the knapsack, and outside. A move draws an entry of
// one side, scores its exchange with every entry of the other, and gives the best of them the
// Metropolis test. A chain may be overweight, at a price. The weights come multiplied by their
// rows' prices, and rounded to 16 bits, so they only guide: a choice counts once its exact sums
// fit.
#pragma once

#include "draws.h"

namespace ksa {

constexpr u32 kSide = 32, kEntries = 2 * kSide;
constexpr u32 kExchangeMoves = 4096;  // of a chain
constexpr u32 kExchangeChains = 32;   // on a core: a warp
constexpr u32 kMostPricedRows = 128;
constexpr i32 kRounding = 6;  // how far the rounded sums may err before a choice is overlooked

// Entries below kSide start inside. An entry may be nothing, so an exchange can also add or drop.
// In memory it is followed by the rest of CoreView's arrays.
struct ExchangeCore {
  i64 profit;  // of the items outside the core, less the profit to beat
  u32 items[kEntries];
  u16 scores[kEntries];  // the profits, rounded; 65,535 has room for one and all of its weights
  i32 lead;              // the start's score, less that of the least gain
  i32 step;              // the score of one unit of profit
  u64 heat;
};

struct CoreView {
  const ExchangeCore* head;
  const u16* weights;  // priced row by priced row, each counted from its lightest entry
  const i32* slacks;   // of the start, in those units
  const i64* room;     // of every row, exact, without the core's items

  static KSA_INLINE u32 cached_bytes(u32 priced) {
    return sizeof(ExchangeCore) + priced * kEntries * sizeof(u16) + (priced + 1) / 2 * 8;
  }
  static KSA_INLINE u32 bytes(u32 priced, u32 rows) { return cached_bytes(priced) + 8 * rows; }

  // A GPU reads all but the exact room from a copy.
  static KSA_INLINE CoreView of(const u8* core, const u8* copy, u32 priced) {
    const u16* weights = reinterpret_cast<const u16*>(copy + sizeof(ExchangeCore));
    return {reinterpret_cast<const ExchangeCore*>(copy), weights,
            reinterpret_cast<const i32*>(weights + priced * kEntries),
            reinterpret_cast<const i64*>(core + cached_bytes(priced))};
  }
};

// The instance's exact numbers: for each item its profit, then its weights. Every row is "at most".
struct ExactItems {
  const i64* values;
  u32 rows, priced;

  // What this choice gains over the profit to beat, or 0 unless it fits and gains over `best`.
  template <class Inside>
  KSA_INLINE i64 gain(const CoreView& core, i64 best, Inside inside) const {
    i64 gain = 0;
    for (u32 column = 0; column <= rows; ++column) {
      i64 sum = 0;
      KSA_ROLLED
      for (u32 place = 0; place < kSide; ++place) {
        sum += values[u64(core.head->items[inside(place)]) * (rows + 1) + column];
      }
      if (column == 0) gain = core.head->profit + sum;
      if (column == 0 ? gain <= best : sum > core.room[column - 1]) return 0;
    }
    return gain;
  }
};

template <class Word>
struct ExchangeDraw {
  Word place, tolerance;
};

template <class Word>
KSA_INLINE ExchangeDraw<Word> exchange_draw(Word random, u32 heat) {
  return {pick(random, Word{} + kSide),
          Ops<Word>::high_product(negative_log2(spread(random)), Word{} + heat)};
}

// What both ways of scoring the partners share. `Entries` holds the entry at each place.
template <class Entries>
struct ExchangeChain {
  Entries entries;
  i32 lead;         // the score, less that of a new best
  i32 penalty;      // the priced overweight
  i64 best;         // the best gain
  u64 best_inside;  // its entries, for the host, which replays the winner

  // Checks the choice that exchanging these two places would give, whose lead is given.
  KSA_INLINE void examine(const ExactItems& items, const CoreView& core, u32 first, u32 second,
                          i32 its_lead) {
    const u32 leaving = first < second ? first : second, joining = first ^ second ^ leaving;
    const auto inside = [&](u32 place) -> u32 {
      return entries[place == leaving ? joining : place];
    };
    if (const i64 gain = items.gain(core, best, inside)) {
      best = gain, best_inside = 0;
      lead -= its_lead + core.head->step > 0 ? its_lead + core.head->step : 0;
      for (u32 place = 0; place < kSide; ++place) best_inside |= u64{1} << inside(place);
    }
  }
};

// One whole chain. `slacks` has a cell for each priced row.
template <class Entries, class Slacks, class Stream>
KSA_INLINE ExchangeChain<Entries> exchange_chain(const ExactItems& items, const CoreView& core,
                                                 Entries entries, Slacks slacks, Stream& stream) {
  constexpr u32 kAtOnce = 8;  // partners, whose sums a thread keeps in registers
  ExchangeChain<Entries> chain{entries, core.head->lead, 0, 0, {}};
  for (u32 place = 0; place < kEntries; ++place) entries[place] = u8(place);
  for (u32 row = 0; row < items.priced; ++row) {
    slacks[row] = core.slacks[row];
    chain.penalty += core.slacks[row] < 0 ? -core.slacks[row] : 0;
  }

  u32 words[4] = {};
  KSA_ROLLED
  for (u32 move = 0; move < kExchangeMoves; ++move) {
    if (move % 4 == 0) {
      const auto block = stream.next();
      words[0] = block.x, words[1] = block.y, words[2] = block.z, words[3] = block.w;
    }
    const ExchangeDraw<u32> draw = exchange_draw(words[0], u32(core.head->heat));
    words[0] = words[1], words[1] = words[2], words[2] = words[3];

    // Even moves draw the entry that leaves, and odd ones the entry that joins.
    const u32 place = move % 2 * kSide + draw.place, others = kSide - move % 2 * kSide;
    const i32 sign = move % 2 ? -1 : 1;
    const u32 drawn = entries[place];
    i32 best_change = -(1 << 30), best_penalty = 0;
    u32 best_place = 0;
    KSA_ROLLED
    for (u32 first = others; first < others + kSide; first += kAtOnce) {
      u32 partners[kAtOnce];
      i32 penalties[kAtOnce];
      for (u32 i = 0; i < kAtOnce; ++i) partners[i] = entries[first + i], penalties[i] = 0;
      KSA_ROLLED
      for (u32 row = 0; row < items.priced; ++row) {
        const u16* weights = core.weights + row * kEntries;
        const i32 room = slacks[row] + sign * weights[drawn];
        for (u32 i = 0; i < kAtOnce; ++i) {
          const i32 over = sign * weights[partners[i]] - room;
          penalties[i] += over > 0 ? over : 0;
        }
      }
      u32 promising = 0;
      for (u32 i = 0; i < kAtOnce; ++i) {
        const i32 rise = sign * (core.head->scores[partners[i]] - core.head->scores[drawn]);
        promising |= u32(penalties[i] <= kRounding && chain.lead + rise >= -kRounding) << i;
        if (rise - penalties[i] > best_change) {
          best_change = rise - penalties[i], best_penalty = penalties[i], best_place = first + i;
        }
      }
      KSA_ROLLED
      for (u32 other = first; promising != 0; ++other, promising /= 2) {
        const i32 lead =
            chain.lead + sign * (core.head->scores[entries[other]] - core.head->scores[drawn]);
        if (promising % 2 && lead >= -kRounding) chain.examine(items, core, place, other, lead);
      }
    }

    if (best_change + chain.penalty + i32(draw.tolerance) < 0) continue;
    const u32 partner = entries[best_place];
    entries[place] = u8(partner), entries[best_place] = u8(drawn);
    chain.lead += best_change + best_penalty, chain.penalty = best_penalty;
    KSA_ROLLED
    for (u32 row = 0; row < items.priced; ++row) {
      slacks[row] +=
          sign * (core.weights[row * kEntries + drawn] - core.weights[row * kEntries + partner]);
    }
  }
  return chain;
}

}  // namespace ksa
