// A path is the annealers' hot loops, compiled for one instruction set and lane count.
#pragma once

#include "../common/core_move.h"
#include "../common/exchange_move.h"
#include "../tempering/landscape.h"
#include "paper/problem.h"

namespace ksa {

template <class Value>
struct Kernels {
  Winner (*run_paper)(const PaperProblem<Value>&, Workspace<Value>, u64 first, u64 count,
                      u64 moves);
  void (*advance_paper)(const PaperProblem<Value>&, Walk<Value>&, u64 moves);
  Winner (*run_core)(const Core<Value>&, u64 seed, u64 first, u64 count);
};

using RunTempering = void(const Landscape&, const ChainMemory&, const Plan&, const i32* start,
                          const Stint&, u64 chain);

struct Path {
  Kernels<i32> narrow;
  Kernels<i64> wide;
  Winner (*run_exchanges)(const ExactItems&, const CoreView&, u64 seed, u64 first, u64 count);
  RunTempering* run_tempering;

  template <class Value>
  const Kernels<Value>& kernels() const {
    if constexpr (sizeof(Value) == sizeof(i32)) {
      return narrow;
    } else {
      return wide;
    }
  }
};

// The generic paths have the x86 paths' lane counts, so every machine can test their logic.
extern const Path kScalarPath, kPortablePath, kGeneric8Path, kGeneric16Path, kAvx2Path, kAvx512Path;

}  // namespace ksa
