// Shares work among threads.
#pragma once

#include <algorithm>
#include <atomic>
#include <system_error>
#include <thread>
#include <vector>

#include "../common/types.h"

namespace ksa {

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

}  // namespace ksa
