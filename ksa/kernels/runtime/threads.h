// Shares work among threads.
#pragma once

#include <algorithm>
#include <atomic>
#include <chrono>
#include <future>
#include <mutex>
#include <set>
#include <system_error>
#include <utility>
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

// For a few jobs of unequal cost: calls step(job, turn) for each job's turns in their order. A free
// thread takes the job that is furthest behind, so that all end at much the same time.
template <class Step>
void share_out_in_turns(u64 jobs, u64 turns, u32 workers, Step step) {
  std::set<std::pair<u64, u64>> waiting;
  for (u64 job = 0; job < jobs; ++job) waiting.emplace_hint(waiting.end(), 0, job);
  std::mutex mutex;
  share_out(std::min<u64>(jobs, workers), workers, [&](u32, u64) {
    for (std::unique_lock<std::mutex> lock(mutex); !waiting.empty();) {
      auto next = waiting.extract(waiting.begin());
      auto& [turn, job] = next.value();
      lock.unlock(), step(job, turn++), lock.lock();
      if (turn < turns) waiting.insert(std::move(next));
    }
  });
}

}  // namespace ksa
