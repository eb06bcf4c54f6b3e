// The paper's chain one move at a time, through the same header as the CUDA kernel.
#pragma once

#include "../philox.h"
#include "problem.h"

namespace ksa {
namespace {

template <class Value>
class ScalarWalker {
 public:
  explicit ScalarWalker(const PaperProblem<Value>& problem) : problem_(problem) {}

  // `walk.move` must be a multiple of four, and `moves` below 2^32.
  template <bool HasGoal = false>
  void advance(Walk<Value>& walk, u64 moves, Value goal = 0) const {
    ScalarStream stream(problem_.seed, walk.chain, walk.move / moves_per_block(problem_.size));
    Cooling cooling(problem_.temperatures, problem_.moves_per_temperature, walk.move);
    paper_moves<HasGoal>(walk.state, walk.slots, problem_.size, stream, cooling, u32(moves), goal);
    walk.move += moves;
  }

 private:
  const PaperProblem<Value> problem_;
};

}  // namespace
}  // namespace ksa
