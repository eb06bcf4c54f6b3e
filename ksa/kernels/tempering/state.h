// A chain's choice, and all that is kept up to date with it.
//
// A `Team` runs one chain: a CPU thread with vectors of any width, or a GPU's warp. All of a team
// take the same branches, and write only within `alone` or `each`, which wait for one another.
#pragma once

#include "landscape.h"

namespace ksa {

template <class Team>
class ChainState {
 public:
  KSA_INLINE ChainState(const Landscape& its_land, const ChainMemory& memory)
      : land(its_land), own(memory), head(*memory.head) {}

  template <class Step>
  static KSA_INLINE void each(SetUpSteps::Span span, Step step) {
    Team::each(span.last - span.first, [&](u32 at) { step(span.first + at); });
  }

  KSA_INLINE void clear(SetUpSteps& steps) {
    const Landscape::Sizes& sizes = land.sizes;
    if (steps.has_the_next()) Team::alone([&] { head = {}, head.softness = 1 << 16; });
    each(steps.next(land.items()), [&](u32 item) {
      own.places[item] = own.best_places[item] = own.pulls[item] = 0;
      if (sizes.has_links) own.holders[item] = {};
      if (sizes.knapsacks) own.neighbours[item] = {item + 1, item ? item - 1 : land.items()};
      for (u32 strip = 0; strip <= sizes.dense; ++strip) {
        const u64 at = land.column_at(item) + strip * kBlock;
        own.columns[at] = land.columns[at];
      }
    });
    each(steps.next(sizes.blocks), [&](u32 block) { own.chosen[block] = own.is_dirty[block] = 0; });
    const SetUpSteps::Span rows = steps.next(land.rows());
    const bool closes_rings = steps.has_the_next() && sizes.knapsacks;
    Team::alone([&] {
      for (u32 row = rows.first; row < rows.last; ++row) {
        own.sums[row] = {}, own.prices[row] = land.prices[row];
        head.loss = 0, load(row, -land.limits[row], -land.level_limits[row]);
      }
      for (u32 ring = land.items(); closes_rings && ring <= land.items() + sizes.knapsacks;
           ++ring) {
        own.neighbours[ring] = {ring, ring};
      }
      if (closes_rings) own.neighbours[land.items()] = {0, land.items() - 1};
    });
    const SetUpSteps::Span items = steps.next(sizes.has_links ? land.items() : 0);
    for (u32 item = items.first; item < items.last; ++item) spread(item, kUsers, 1);
  }

  // Moves one item and no other, and adds what that costs to the head's loss.
  KSA_INLINE void place(u32 item, i32 to) {
    const i32 from = own.places[item], sign = (to > 0) - (from > 0);
    Team::alone([&] {
      own.places[item] = to;
      const u32 block = item / kBlock;
      if (!own.is_dirty[block]) own.is_dirty[block] = 1, own.dirty[head.dirty_blocks++] = block;
      if (land.sizes.knapsacks) carry(item, from, to);
      if (sign) count(item, sign);
      head.loss = clamped(head.loss, -kMostLoss, kMostLoss);
    });
    if (sign && land.sizes.has_links) {
      KSA_ROLLED
      for (u32 link = 0; link < kLinks; ++link) spread(item, link, link == kNeeds ? sign : -sign);
      Team::alone([&] { hold(item, sign); });
    }
    if (sign && land.sizes.has_pairs) pull(item, sign);
  }

  // Only its sparse rows, so that a scan sees them as they would be.
  KSA_INLINE void load_terms(u32 item, i32 sign) {
    for (u32 at = land.term_starts[item]; at < land.term_starts[item + 1]; ++at) {
      const SparseTerm& term = land.terms[at];
      load(term.row, sign * term.weight, sign * term.level);
    }
  }

  KSA_INLINE void note_if_best(u32 stage, u64 moves) {
    if (head.broken) return;
    if (head.gain > head.record) Team::alone([&] { head.record = head.gain; });
    if (head.merit <= head.report.stage_merits[stage]) return;
    const bool is_best = head.merit > head.report.best;
    if (is_best) {
      Team::each(head.dirty_blocks * kBlock, [&](u32 at) {
        const u32 block = own.dirty[at / kBlock], item = block * kBlock + at % kBlock;
        own.best_places[item] = own.places[item], own.is_dirty[block] = 0;
      });
    }
    Team::alone([&] {
      head.report.stage_merits[stage] = head.merit;
      if (is_best)
        head.report.best = head.merit, head.report.best_move = moves, head.dirty_blocks = 0;
    });
  }

  KSA_INLINE u32 first_link(u32 item, u32 link) const {
    return land.link_starts[kLinks * item + link];
  }

  const Landscape& land;
  const ChainMemory& own;
  ChainMemory::Head& head;

 private:
  // A dense row costs max(0, excess + price)^2, which is an augmented Lagrangian, and any other
  // price * max(0, excess). The first turns linear far out, where a square would overflow.
  KSA_INLINE void load(u32 row, i64 weight, i64 level) {
    const ChainMemory::Sums before = own.sums[row];
    const ChainMemory::Sums after = own.sums[row] = {before.weight + weight, before.level + level};
    head.broken += (after.weight > 0) - (before.weight > 0);
    const i64 price = own.prices[row];
    if (row < land.sizes.dense) {
      const i64 a = positive(before.level + price), b = positive(after.level + price);
      const i64 far = 2 * kMostDense;
      head.loss +=
          clamped(b - a, -32 * far, 32 * far) * ((a < far ? a : far) + (b < far ? b : far));
      head.broken_dense += (after.weight > 0) - (before.weight > 0);
      own.excess[row] = i32(clamped<i64>(after.level, -kMostDense, kMostDense));
    } else {
      // However little it is over, it pays something.
      const auto excess = [](const ChainMemory::Sums& sums) {
        return sums.weight > 0 ? 1 + positive(sums.level - 1) : -positive(-sums.level);
      };
      const i64 a = excess(before), b = excess(after);
      head.loss += price * clamped<i64>(positive(b) - positive(a), -kMostSparse, kMostSparse);
      own.excess[row] = i32(clamped<i64>(b, -kMostSparse, kMostSparse));
      head.loss = clamped(head.loss, -kMostLoss, kMostLoss);
    }
  }

  KSA_INLINE void count(u32 item, i32 sign) {
    const i32* column = land.columns + land.column_at(item);
    const i64* weights = land.dense_weights + u64(item) * land.sizes.dense;
    own.chosen[item / kBlock] ^= 1u << item % kBlock;
    head.count += sign, head.merit += sign * (land.merits[item] + own.pulls[item]);
    const i64 gain = sign * (column[0] + own.pulls[item]);
    head.gain += gain, head.loss -= gain * head.softness;
    for (u32 row = 0; row < land.sizes.dense; ++row) {
      load(row, sign * weights[row], sign * column[(1 + row) * kBlock]);
    }
    load_terms(item, sign);
  }

  KSA_INLINE void carry(u32 item, i32 from, i32 to) {
    const i64 weight = land.knapsack_weights[item], level = land.knapsack_levels[item];
    if (from) load(land.outside() + from, -weight, -level);
    if (to) load(land.outside() + to, weight, level);
    ChainMemory::Neighbours* const rings = own.neighbours;
    const ChainMemory::Neighbours old = rings[item];
    rings[old.previous].next = old.next, rings[old.next].previous = old.previous;
    const u32 ring = land.items() + to, first = rings[ring].next;
    rings[item] = {first, ring}, rings[first].previous = rings[ring].next = item;
  }

  // Adds the item's own column to those of the items that it is so linked with.
  KSA_INLINE void spread(u32 item, u32 link, i32 sign) {
    const Some* const first = land.links + first_link(item, link);
    const Some* const last = land.links + first_link(item, link + 1);
    if (first == last) return;
    const u32 strips = 1 + land.sizes.dense;
    const i32* const column = land.columns + land.column_at(item);
    i32* const columns = own.columns;
    KSA_ROLLED
    for (const Some* some = first; some != last; ++some) {
      Team::add_column(columns + u64(some->block) * strips * kBlock, some->mask, column, strips,
                       sign);
    }
    Team::wait();
  }

  KSA_INLINE void hold(u32 item, i32 sign) {
    const auto credit = [&](u32 part, const ChainMemory::Holders& holders, i32 its_sign) {
      if (holders.count != 1) return;
      const u64 from = land.column_at(part), to = land.column_at(holders.all);
      for (u32 at = 0; at <= land.sizes.dense * kBlock; at += kBlock) {
        own.columns[to + at] += its_sign * land.columns[from + at];
      }
    };
    for (u32 at = first_link(item, kNeeds); at < first_link(item, kNeeds + 1); ++at) {
      const Some some = land.links[at];
      for (u32 mask = some.mask & land.parts[some.block]; mask; mask &= mask - 1) {
        const u32 part = some.block * kBlock + lowest_bit(mask);
        ChainMemory::Holders& holders = own.holders[part];
        credit(part, holders, -1);
        holders.count += sign, holders.all ^= item;
        credit(part, holders, 1);
      }
    }
  }

  KSA_INLINE void pull(u32 item, i32 sign) {
    const Partner* const partners = land.partners + land.partner_starts[item];
    i32* const pulls = own.pulls;
    Team::each(land.partner_starts[item + 1] - land.partner_starts[item],
               [&](u32 at) { pulls[partners[at].item] += sign * partners[at].amount; });
    const i32* const strips = land.strips;
    for (u32 at = land.strip_starts[item], last = land.strip_starts[item + 1]; at < last; ++at) {
      Team::add_strip(pulls + land.strip_blocks[at] * kBlock, strips + u64(at) * kBlock, sign);
    }
    Team::wait();
  }
};

}  // namespace ksa
