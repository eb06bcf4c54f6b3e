// What the CPU paths need to run the paper's chains.
#pragma once

#include <type_traits>

#include "../../common/paper_move.h"

namespace ksa {

// An item as the one number profit - weight * 2^bits. One addition then updates a chain's slack
// and profit together, and the sum is negative exactly when the knapsack is overfull.
template <class Value>
struct Packing {
  using Packed = std::conditional_t<sizeof(Value) == 4, i64, __int128>;
  static constexpr int kBits = 8 * sizeof(Value);

  static KSA_INLINE Packed pack(Value profit, Value room) {
    return Packed(room) * (Packed(1) << kBits) + profit;
  }
  static KSA_INLINE Value profit(Packed packed) { return Value(packed); }
  static KSA_INLINE Value room(Packed packed) { return Value(packed >> kBits); }
};

template <class Value>
using Packed = typename Packing<Value>::Packed;

template <class Value>
struct PaperProblem {
  const Packed<Value>* items;  // by falling ratio: the starting arrangement
  u32 size;
  PaperState<u32, Value> start;
  const Temperature<u32>* temperatures;
  const float* coldnesses;  // the same, for rough_log.h
  u64 moves_per_temperature;
  u64 seed;
};

// A chain's arrangement. With a log, it notes each slot that may have changed, so that a short
// chain on many items can be undone without copying them all.
template <class Value>
struct PackedSlots {
  Packed<Value>* items;
  u32* log_end;

  KSA_INLINE Item<Value> at(u32 slot) const {
    return {Packing<Value>::profit(items[slot]), Value(-Packing<Value>::room(items[slot]))};
  }

  static KSA_INLINE Item<Value> either(bool is_first, Item<Value> first, Item<Value> second) {
    return is_first ? first : second;
  }

  KSA_INLINE void swap_if(bool condition, u32 first, Item<Value>, u32 second, Item<Value>) {
    if (!condition) return;
    const Packed<Value> held = items[first];
    items[first] = items[second];
    items[second] = held;
    const u32 changed[] = {first, second};
    note(changed, 2);
  }

  KSA_INLINE void note(const u32* slots, u32 count) {
    if (!log_end) return;
    __builtin_memcpy(log_end, slots, count * sizeof *slots);
    log_end += count;
  }
};

// One chain under way.
template <class Value>
struct Walk {
  PackedSlots<Value> slots;
  PaperState<u32, Value> state;
  u64 chain;
  u64 move;
};

// A thread's own memory: a copy of the items, and room for as many slot numbers.
template <class Value>
struct Workspace {
  Packed<Value>* items;
  u32* log;
};

// Runs whole chains one after another, and leaves the workspace as it was.
template <class Walker, class Value>
KSA_INLINE Winner run_walks(const PaperProblem<Value>& problem, Workspace<Value> workspace,
                            u64 first, u64 count, u64 moves) {
  constexpr u64 kItemsCopiedPerUndo = 12;  // undoing one move costs as much as copying these
  u32* const log = moves < problem.size / kItemsCopiedPerUndo ? workspace.log : nullptr;
  Walker walker(problem);
  Winner winner{problem.start.best, first};
  for (u64 chain = first; chain < first + count; ++chain) {
    Walk<Value> walk{{workspace.items, log}, problem.start, chain, 0};
    walk.state.best = Value(winner.profit);  // so the test for a new best is seldom true
    walker.advance(walk, moves);
    winner.challenge({walk.state.best, chain});
    if (!log)
      __builtin_memcpy(workspace.items, problem.items, problem.size * sizeof *problem.items);
#pragma GCC unroll 4
    for (const u32* slot = log; slot != walk.slots.log_end; ++slot) {
      workspace.items[*slot] = problem.items[*slot];
    }
  }
  return winner;
}

}  // namespace ksa
