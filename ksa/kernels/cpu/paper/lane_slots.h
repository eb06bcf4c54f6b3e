// The arrangements of several chains, one chain a lane, as common/paper_move.h wants them.
#pragma once

#include "../lanes.h"
#include "problem.h"

namespace ksa {
namespace {

template <int Lanes>
struct LaneEntry {
  using Word = Vector<u32, Lanes>;
  using Values = Vector<i32, Lanes>;

  Values profit, weight;
  Word item;
};

template <int Lanes>
struct LaneSlots {
  using Entry = LaneEntry<Lanes>;

  static KSA_INLINE Entry either(Vector<i32, Lanes> is_first, const Entry& a, const Entry& b) {
    return {is_first ? a.profit : b.profit, is_first ? a.weight : b.weight,
            is_first ? a.item : b.item};
  }
};

// A few items' numbers fit in registers: four bits a slot, and one more word for the fifth bits.
template <int Lanes, int Size>
class RegisterSlots : public LaneSlots<Lanes> {
  using Word = Vector<u32, Lanes>;
  using Values = Vector<i32, Lanes>;
  using O = Ops<Word>;
  static constexpr u32 kWords = Size / 8;

 public:
  using Entry = LaneEntry<Lanes>;

  struct Memory {
    alignas(64) i32 profits[32] = {}, weights[32] = {};

    KSA_INLINE explicit Memory(const PaperProblem<i32>& problem) {
      for (u32 i = 0; i < problem.size; ++i) {
        profits[i] = Packing<i32>::profit(problem.items[i]);
        weights[i] = -Packing<i32>::room(problem.items[i]);
      }
    }
  };

  KSA_INLINE explicit RegisterSlots(const Memory& memory) : memory_(memory) {
    for (u32 i = 0; i < kWords; ++i) words_[i] = Word{} + (i % 2 ? 0xFEDCBA98u : 0x76543210u);
  }

  // Above an item's number stand other slots' bits, which a look-up ignores.
  KSA_INLINE Entry at(Word slot) const {
    Word item{};
    KSA_UNROLLED
    for (u32 i = 0; i < kWords; ++i) item |= O::shift_down(words_[i], 4 * slot - 32 * i);
    if constexpr (Size > 16) item = (item & 15u) | (O::shift_down(fifths_, slot) << 4 & ~15u);
    return {O::template look_up<Size>(memory_.profits, item & kUsed),
            O::template look_up<Size>(memory_.weights, item & kUsed), item};
  }

  KSA_INLINE void swap_if(Values condition, Word first_slot, const Entry& first, Word second_slot,
                          const Entry& second) {
    const Word difference = condition ? first.item ^ second.item : Word{};
    KSA_UNROLLED
    for (u32 i = 0; i < kWords; ++i) {
      toggle(words_[i], difference & 15u, 4 * first_slot - 32 * i, 4 * second_slot - 32 * i);
    }
    if constexpr (Size > 16) toggle(fifths_, difference >> 4 & 1u, first_slot, second_slot);
  }

 private:
  static constexpr u32 kUsed = Size < Lanes ? 7u : ~0u;

  static KSA_INLINE void toggle(Word& word, Word bits, Word place, Word other_place) {
    word ^= O::shift_up(bits, place) ^ O::shift_up(bits, other_place);
  }

  const Memory& memory_;
  Word words_[kWords];
  Word fifths_ = Word{} + 0xFFFF0000u;
};

// More items stand in memory, as 16 bits of profit and 16 of weight. All lanes gather theirs at
// once. Few lanes exchange, so those take turns, and a log of that undoes it for the next chains.
template <int Lanes>
class GatheredSlots : public LaneSlots<Lanes> {
  using Word = Vector<u32, Lanes>;
  using Values = Vector<i32, Lanes>;
  using O = Ops<Word>;
  static constexpr u32 kLogged = 1024;

 public:
  using Entry = LaneEntry<Lanes>;

  struct Memory {
    alignas(64) i32 cells[(kMostOneWordItems + 1) * Lanes];
    alignas(64) u32 pairs[Lanes + 1];  // of cells; the last one changes nothing
    i32 items[kMostOneWordItems + 1] = {};
    u32 log[kLogged + Lanes];
    u32 size, logged = kLogged;

    KSA_INLINE explicit Memory(const PaperProblem<i32>& problem) : size(problem.size) {
      pairs[Lanes] = size * Lanes * 0x10001u;
      for (u32 i = 0; i < size; ++i) {
        const Packed<i32> item = problem.items[i];
        items[i] = i32(u32(-Packing<i32>::room(item)) << 16) | Packing<i32>::profit(item);
      }
    }
  };

  static KSA_INLINE bool can_hold(const PaperProblem<i32>& problem) {
    if (problem.size > kMostOneWordItems) return false;
    i32 bits = 0;
    for (u32 i = 0; i < problem.size; ++i) {
      bits |= Packing<i32>::profit(problem.items[i]) | -Packing<i32>::room(problem.items[i]);
    }
    return bits >> 16 == 0;
  }

  KSA_INLINE explicit GatheredSlots(Memory& memory) : memory_(memory) {
    if (memory.logged >= kLogged || 3 * memory.logged > memory.size) {
      for (u32 i = 0; i <= memory.size; ++i) {
        store(memory.cells + i * Lanes, Values{} + memory.items[i]);
      }
      return;
    }
    for (u32 i = 0; i < memory.logged; ++i) {
      const u32 one = memory.log[i] & 0xFFFFu, other = memory.log[i] >> 16;
      memory.cells[one] = memory.items[one / Lanes];
      memory.cells[other] = memory.items[other / Lanes];
    }
  }

  KSA_INLINE ~GatheredSlots() { write_the_last_swap(), memory_.logged = logged_; }

  KSA_INLINE Entry at(Word slot) const {
    const Word cell = cell_of(slot);
    Word item = Word(gather(cell));
    item = cell == cells_[0] ? items_[0] : item;
    item = cell == cells_[1] ? items_[1] : item;
    return {Values(item & 0xFFFFu), Values(item >> 16), item};
  }

  // A swap reaches memory one move late, so that the next gathers need not wait for this test.
  KSA_INLINE void swap_if(Values condition, Word first_slot, const Entry& first, Word second_slot,
                          const Entry& second) {
    write_the_last_swap();
    cells_[0] = cell_of(first_slot) | Word(~condition), items_[0] = second.item;
    cells_[1] = cell_of(second_slot) | Word(~condition), items_[1] = first.item;
    store(memory_.pairs, cells_[0] | cells_[1] << 16), lanes_ = O::signs(condition);
  }

 private:
  static KSA_INLINE Word cell_of(Word slot) { return slot * Lanes + O::numbers(); }

  // With eight lanes, single loads beat the instruction.
  KSA_INLINE Values gather(Word cell) const {
    if constexpr (Lanes > 8) return O::gather(memory_.cells, Values(cell));
    alignas(64) u32 cells[Lanes];
    store(cells, cell);
    asm("" : "+m"(cells));  // loads cost less than extracting each lane
    Values found{};
#pragma GCC unroll 16
    for (int lane = 0; lane < Lanes; ++lane) found[lane] = memory_.cells[cells[lane]];
    return found;
  }

  KSA_INLINE void write_the_last_swap() {
    u32* log = memory_.log + logged_;
    logged_ += __builtin_popcount(lanes_);
    logged_ = logged_ < kLogged ? logged_ : kLogged;
    // Idle swaps cost less than a loop whose length cannot be predicted.
    do {
      KSA_UNROLLED
      for (u32 turn = 0; turn < 1 + Lanes / 8; ++turn, lanes_ &= lanes_ - 1) {
        const u32 pair = *log++ = memory_.pairs[__builtin_ctz(lanes_ | 1u << Lanes)];
        i32 &one = memory_.cells[pair & 0xFFFFu], &other = memory_.cells[pair >> 16];
        const i32 held = one;
        one = other, other = held;
      }
    } while (lanes_);
  }

  Memory& memory_;
  Word cells_[2] = {~Word{}, ~Word{}}, items_[2] = {};  // of the last swap
  u32 lanes_ = 0, logged_ = 0;
};

}  // namespace
}  // namespace ksa
