// Shares work among threads.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <future>
#include <system_error>
#include <vector>

#include "../common/types.h"

namespace ksa {

// Calls task(worker, piece) for each piece. Threads take pieces as they come free, so a slow core
// holds nobody up, and none outlives the call, so a later fork is safe. While the caller waits for
// the others, it calls `idle` now and then.
template <class Task, class Idle>
void share_out(u64 pieces, u32 workers, Task task, Idle idle) {
  std::atomic<u64> next{0};
  const auto work = [&](u32 worker) {
    for (u64 piece; (piece = next++) < pieces;) task(worker, piece);
  };
  std::vector<std::future<void>> threads;
  try {
    for (u32 worker = 1; worker < std::min<u64>(workers, pieces); ++worker) {
      threads.push_back(std::async(std::launch::async, work, worker));
    }
  } catch (const std::system_error&) {
    // The system has no more threads to give; those that started do the work.
  }
  work(0);
  for (std::future<void>& thread : threads) {
    while (thread.wait_for(std::chrono::milliseconds(10)) != std::future_status::ready) idle();
    thread.get();
  }
}

template <class Task>
void share_out(u64 pieces, u32 workers, Task task) {
  share_out(pieces, workers, task, [] {});
}

}  // namespace ksa
