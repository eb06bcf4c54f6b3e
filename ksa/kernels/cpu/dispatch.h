// Chooses among the paths at run time, and shares chains among threads.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "../runtime/threads.h"
#include "path.h"

namespace ksa {

// The paths that this CPU can run, fastest first.
const std::vector<std::pair<std::string, const Path*>>& usable_paths();

inline const Path& find_path(const std::string& name) {
  for (const auto& [known, path] : usable_paths()) {
    if (known == name) return *path;
  }
  throw std::invalid_argument("this CPU has no path named " + name);
}

// How many chains of this length make a piece that is worth handing to a thread.
inline u64 chains_per_piece(u64 count, u64 moves, u32 workers) {
  constexpr u64 kMovesPerPiece = 1 << 15, kWidestVector = 16;
  const u64 size = kMovesPerPiece / std::max<u64>(moves, 1) + 1;
  return count >= kWidestVector * workers ? size + -size % kWidestVector : size;
}

// The best of run(worker, first, count) over pieces of a range of chains.
template <class Run>
Winner best_of_chains(u64 first, u64 count, u64 size, u32 workers, Run run) {
  std::vector<Winner> winners(workers, Winner::none());
  share_out((count + size - 1) / size, workers, [&](u32 worker, u64 piece) {
    const u64 start = piece * size;
    winners[worker].challenge(run(worker, first + start, std::min(size, count - start)));
  });
  for (const Winner& winner : winners) winners[0].challenge(winner);
  return winners[0];
}

}  // namespace ksa
