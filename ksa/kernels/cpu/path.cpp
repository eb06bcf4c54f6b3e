// Compiled once for each path, with KSA_PATH and KSA_LANES set. It must use no out-of-line library
// template: the linker could hand a copy built for one instruction set to another.
#include "path.h"

#include "core_lanes.h"
#include "exchange_lanes.h"
#include "paper/lanes.h"
#include "paper/scalar.h"
#include "paper/walker.h"

namespace ksa {
namespace {

constexpr int kLanes = KSA_LANES;

template <class Value>
using Walker = std::conditional_t<kLanes == 1, ScalarWalker<Value>, PaperWalker<Value, kLanes>>;

template <class Value>
Winner run_paper(const PaperProblem<Value>& problem, Workspace<Value> workspace, u64 first,
                 u64 count, u64 moves) {
  if constexpr (kLanes >= 8 && sizeof(Value) == sizeof(i32)) {
    const Winner winner = run_paper_lanes<kLanes>(problem, first, count, moves);
    if (winner.profit >= 0) return winner;
  }
  return run_walks<Walker<Value>>(problem, workspace, first, count, moves);
}

template <class Value>
void advance_paper(const PaperProblem<Value>& problem, Walk<Value>& walk, u64 moves) {
  Walker<Value>(problem).advance(walk, moves);
}

// Two lanes of 64 bits would gain nothing.
template <class Value>
Winner run_core(const Core<Value>& core, u64 seed, u64 first, u64 count) {
  if constexpr (kLanes * sizeof(u32) >= 4 * sizeof(Value))
    return run_core_lanes<Value, kLanes>(core, seed, first, count);
  Winner winner = Winner::none();
  for (u64 chain = first; chain < first + count; ++chain) {
    ScalarStream stream(seed, chain, 0);
    winner.challenge({core_chain(core, stream).gain, chain});
  }
  return winner;
}

template <int Lanes>
Winner run_exchanges(const ExactItems& items, const CoreView& core, u64 seed, u64 first,
                     u64 count) {
  Winner winner = Winner::none();
  if constexpr (Lanes > 1) {
    ExchangeLanes<Lanes> lanes(items, core);
    for (u64 chain = first; chain < first + count; ++chain)
      winner.challenge({lanes.run(seed, chain), chain});
  } else {
    u8 entries[kEntries];
    i32 slacks[kMostPricedRows];
    for (u64 chain = first; chain < first + count; ++chain) {
      ScalarStream stream(seed, chain, 0);
      winner.challenge({exchange_chain(items, core, &entries[0], &slacks[0], stream).best, chain});
    }
  }
  return winner;
}

template <class Value>
constexpr Kernels<Value> kKernels{run_paper<Value>, advance_paper<Value>, run_core<Value>};

}  // namespace

RunTempering KSA_TEMPERING;

const Path KSA_PATH{kKernels<i32>, kKernels<i64>, run_exchanges<kLanes>, KSA_TEMPERING};

}  // namespace ksa
