// Chooses among the paths at run time, and shares chains among threads.
#pragma once

#include <algorithm>
#include <atomic>
#include <stdexcept>
#include <string>
#include <system_error>
#include <thread>
#include <utility>
#include <vector>

#include "path.h"

namespace ksa {

// The paths that this CPU can run, fastest first.
inline std::vector<std::pair<std::string, const Path*>> usable_paths() {
  std::vector<std::pair<std::string, const Path*>> paths;
#ifdef KSA_X86_PATHS
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
      __builtin_cpu_supports("bmi2")) {
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
        __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl")) {
      paths.emplace_back("avx512", &kAvx512Path);
    }
    paths.emplace_back("avx2", &kAvx2Path);
  }
#endif
  paths.insert(paths.end(), {{"portable", &kPortablePath},
                             {"scalar", &kScalarPath},
                             {"generic8", &kGeneric8Path},
                             {"generic16", &kGeneric16Path}});
  return paths;
}

inline const Path& find_path(const std::string& name) {
  for (const auto& [known, path] : usable_paths()) {
    if (known == name) return *path;
  }
  throw std::invalid_argument("this CPU has no path named " + name);
}

// Calls task(worker, piece) for each piece. Threads take pieces as they come free, so a slow core
// holds nobody up, and none outlives the call, so a later fork is safe.
template <class Task>
void share_out(u64 pieces, u32 workers, Task task) {
  std::atomic<u64> next{0};
  const auto work = [&](u32 worker) {
    for (u64 piece; (piece = next++) < pieces;) task(worker, piece);
  };
  std::vector<std::thread> threads;
  try {
    for (u32 worker = 1; worker < std::min<u64>(workers, pieces); ++worker) {
      threads.emplace_back(work, worker);
    }
  } catch (const std::system_error&) {
    // The system has no more threads to give; those that started do the work.
  }
  work(0);
  for (std::thread& thread : threads) thread.join();
}

// The best of run(worker, first, count) over pieces of a range of chains, each `moves` long.
template <class Run>
Winner best_of_chains(u64 first, u64 count, u64 moves, u32 workers, Run run) {
  constexpr u64 kMovesPerPiece = 1 << 15, kWidestVector = 16;
  u64 size = kMovesPerPiece / std::max<u64>(moves, 1) + 1;
  if (count >= kWidestVector * workers) size += -size % kWidestVector;
  std::vector<Winner> winners(workers, Winner::none());
  share_out((count + size - 1) / size, workers, [&](u32 worker, u64 piece) {
    const u64 start = piece * size;
    winners[worker].challenge(run(worker, first + start, std::min(size, count - start)));
  });
  for (const Winner& winner : winners) winners[0].challenge(winner);
  return winners[0];
}

}  // namespace ksa
