// A model as tempering sees it, and the memory of one chain. forms/tempering/ builds the first.
//
// Items are 0/1, in blocks of kBlock. Every row is "at most", and has exact weights, which decide
// what fits, and rounded levels, which guide. The rows are, in order: the dense ones, the sparse
// ones, one that stands for "in no knapsack", and the knapsacks.
#pragma once

#include "../common/types.h"

namespace ksa {

constexpr u32 kBlock = 32;
constexpr u32 kStages = 16;     // of a cycle, each at one temperature
constexpr u32 kLookMoves = 32;  // between two looks at the prices
constexpr i64 kNoMerit = -(i64{1} << 62);

// These keep every sum of products within 63 bits.
constexpr i32 kMostDense = 1 << 23;   // a dense row's excess as it is read, and its price
constexpr i32 kMostSparse = 1 << 29;  // the same for the others
constexpr i64 kMostLoss = i64{1} << 61;

struct SparseTerm {
  i32 row, level;
  i64 weight;
};

struct Some {  // of a block's items
  u32 block, mask;
};

struct Partner {
  u32 item;
  i32 amount;
};

enum Link : u32 { kRivals, kNeeds, kUsers, kLinks };

// Takes the arrays of one allocation in turn.
class Arrays {
 public:
  KSA_INLINE explicit Arrays(const u8* memory) : memory_(memory) {}

  template <class Element>
  KSA_INLINE void take(Element*& array, u64 size) {
    array = reinterpret_cast<Element*>(reinterpret_cast<u64>(memory_) + bytes);
    bytes += (size * sizeof(Element) + 63) / 64 * 64;
  }

  u64 bytes = 0;

 private:
  const u8* memory_;
};

struct Landscape {
  struct Sizes {
    u32 blocks, active;  // the blocks after the active ones hold only parts
    u32 dense, sparse, knapsacks;
    u32 reach;    // the blocks in which an item with needs looks for a partner
    u32 cascade;  // the items that a move may always change
    u32 has_pairs, has_links;
  };

  Sizes sizes;
  const u32 *can_add, *can_drop, *parts;  // masks. A part comes and goes with those that need it.
  const i64* merits;                      // which rank the choices
  const i32* columns;                     // [block][1 + dense][kBlock]: the gains, then the levels
  const i64* dense_weights;               // [item][dense]
  const i64 *limits, *level_limits;
  const i32* prices;  // to start from, at a softness of 2^16
  const u32* term_starts;
  const SparseTerm* terms;
  const u32* slot_starts;
  const i32* slots;  // [slot][2][kBlock]: the same terms' rows and levels, block by block
  const u32 *mate_starts, *mates;  // the blocks of each sparse row's items
  const u32* link_starts;          // [item][kLinks]
  const Some* links;
  const u32* partner_starts;
  const Partner* partners;
  const u32 *strip_starts, *strip_blocks;  // an item's pairs with a whole block
  const i32* strips;
  const i64* knapsack_weights;
  const i32* knapsack_levels;

  KSA_INLINE u32 items() const { return sizes.blocks * kBlock; }
  KSA_INLINE u32 outside() const { return sizes.dense + sizes.sparse; }
  KSA_INLINE u32 rows() const { return outside() + 1 + sizes.knapsacks; }
  KSA_INLINE u32 most_changes() const { return 2 * items() + 3; }

  KSA_INLINE u64 column_at(u32 item) const {
    return u64(item / kBlock) * (1 + sizes.dense) * kBlock + item % kBlock;
  }

  // Gives the bytes that it spans.
  KSA_INLINE u64 open(const u8* memory) {
    Arrays arrays(memory);
    const Sizes* first;
    arrays.take(first, 1);
    sizes = *first;
    const u64 size = items();
    arrays.take(can_add, sizes.blocks), arrays.take(can_drop, sizes.blocks);
    arrays.take(parts, sizes.blocks), arrays.take(merits, size);
    arrays.take(columns, size * (1 + sizes.dense)), arrays.take(dense_weights, size * sizes.dense);
    arrays.take(limits, rows()), arrays.take(level_limits, rows()), arrays.take(prices, rows());
    arrays.take(term_starts, size + 1), arrays.take(terms, term_starts[size]);
    arrays.take(slot_starts, sizes.blocks + 1);
    arrays.take(slots, u64{2} * kBlock * slot_starts[sizes.blocks]);
    arrays.take(mate_starts, sizes.sparse + 1), arrays.take(mates, mate_starts[sizes.sparse]);
    arrays.take(link_starts, kLinks * size + 1), arrays.take(links, link_starts[kLinks * size]);
    arrays.take(partner_starts, size + 1), arrays.take(partners, partner_starts[size]);
    arrays.take(strip_starts, size + 1), arrays.take(strip_blocks, strip_starts[size]);
    arrays.take(strips, u64{kBlock} * strip_starts[size]);
    arrays.take(knapsack_weights, size), arrays.take(knapsack_levels, size);
    return arrays.bytes;
  }
};

// What a chain is to do in one cycle. An energy is a gain times the softness, less the penalties.
struct Plan {
  struct Stage {
    i64 heat;        // T ln 2, as an energy
    i64 margin;      // the most by which the dense rows aim below their limits
    i64 rise, fall;  // a sparse row's price changes by 2^-rise or 2^-fall of itself
  };

  i64 softness;
  i64 restarts;  // from the given places, and not from its own
  i64 to_beat;
  i64 stage_moves;
  i64 repriced;    // the sparse rows at each look
  i64 count;       // of items that it must go to and keep, or 0
  i64 most_price;  // of a dense row
  Stage stages[kStages];
};

struct Report {
  i64 best, best_move;  // of the choice in `best_places`
  i64 stage_merits[kStages];
};

struct ChainMemory {
  struct Head {
    Report report;
    i64 merit, loss, softness;
    i64 gain, record;  // rounded; the second is the most that has fitted in this cycle
    i32 margin;
    u32 broken, broken_dense;  // rows
    i32 count, planned_count;
    u32 changes, dirty_blocks, last_block, next_row;
  };
  struct Sums {
    i64 weight, level;  // less the row's limit
  };
  struct Change {
    u32 item;
    i32 from;
  };
  struct Holders {
    u32 count, all;  // of the chosen items that need a part, and the XOR of them all
  };
  struct Neighbours {
    u32 next, previous;
  };

  Head* head;
  i32 *best_places, *places;  // 0 for out, or else the knapsack from 1
  u32* chosen;                // masks
  // An item's own column, with those of the items that would go with it: its missing needs and its
  // chosen rivals, or its chosen users and the parts that it alone holds.
  i32* columns;
  i32* pulls;  // what an item's pairs with chosen ones add
  Sums* sums;
  i32 *excess, *prices;
  Holders* holders;
  Neighbours* neighbours;  // a ring for each place; item `items() + place` closes it
  Change* changes;         // of the move that is under way
  u32 *is_dirty, *dirty;   // the blocks in which `best_places` may differ

  KSA_INLINE u64 open(const Landscape& land, u8* memory) {
    Arrays arrays(memory);
    const Landscape::Sizes& sizes = land.sizes;
    const u64 size = land.items();
    arrays.take(head, 1), arrays.take(best_places, size), arrays.take(places, size);
    arrays.take(chosen, sizes.blocks), arrays.take(columns, size * (1 + sizes.dense));
    arrays.take(pulls, size), arrays.take(sums, land.rows());
    arrays.take(excess, land.rows()), arrays.take(prices, land.rows());
    arrays.take(holders, sizes.has_links ? size : 0);
    arrays.take(neighbours, sizes.knapsacks ? size + 1 + sizes.knapsacks : 0);
    arrays.take(changes, sizes.has_links ? land.most_changes() : 3);
    arrays.take(is_dirty, sizes.blocks), arrays.take(dirty, sizes.blocks);
    return arrays.bytes;
  }
};

// A run of moves that every chain makes.
struct Stint {
  u64 seed;
  u64 cycle_start;  // the moves that a chain had made before this cycle
  u64 first, last;  // counted from there
};

// A cycle's set-up is a long row of steps, so that a GPU can take some in each launch.
class SetUpSteps {
 public:
  struct Span {
    u32 first, last;
  };

  static KSA_INLINE u64 most(const Landscape& land) {
    return 3 * u64(land.items()) + 2 * u64(land.rows()) + land.sizes.blocks + 4;
  }

  KSA_INLINE SetUpSteps(u64 first = 0, u64 last = ~u64{0}) : first_(first), last_(last) {}

  // Of the next so many steps, it gives those that are to be taken now.
  KSA_INLINE Span next(u32 count) {
    const Span span{first_ < count ? u32(first_) : count, last_ < count ? u32(last_) : count};
    first_ -= span.first, last_ -= span.last;
    return span;
  }

  KSA_INLINE bool has_the_next() {
    const Span span = next(1);
    return span.first < span.last;
  }

 private:
  u64 first_, last_;
};

template <class Number>
KSA_INLINE Number clamped(Number value, Number least, Number most) {
  return value < least ? least : value > most ? most : value;
}

template <class Number>
KSA_INLINE Number positive(Number value) {
  return value > 0 ? value : Number{};
}

KSA_INLINE u32 lowest_bit(u32 mask) {
#ifdef __CUDACC__
  return __ffs(mask) - 1;
#else
  return __builtin_ctz(mask);
#endif
}

}  // namespace ksa
