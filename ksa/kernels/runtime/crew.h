// Threads for many short tasks in a row, each too short to start threads of its own.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <functional>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "../common/types.h"

namespace ksa {

class Crew {
 public:
  static constexpr size_t kScratchBytes = 1 << 17;

  // No thread outlives one of these, so that a later fork is safe.
  struct Shift {
    explicit Shift(Crew& its_crew) : crew(its_crew) {}
    ~Shift() { crew.dismiss(); }
    Crew& crew;
  };

  // Calls task(worker, piece) for each piece, in rising order of their starts. It must not throw.
  void share_out(u32 pieces, u32 workers, const std::function<void(u32, u32)>& task) {
    while (scratch_.size() < workers) scratch_.emplace_back(new Scratch);
    task_ = &task, pieces_ = pieces, done_ = 0;
    {
      const std::lock_guard<std::mutex> lock(mutex_);
      left_ = pieces;
    }
    wake_.notify_all();
    try {
      while (threads_.size() + 1 < workers) {
        threads_.emplace_back([this, worker = u32(threads_.size() + 1)] { serve(worker); });
      }
    } catch (const std::exception&) {
      // The system has no more threads to give; those that started do the work.
    }
    work(0);
    while (done_ != pieces) std::this_thread::yield();
  }

  void* scratch(u32 worker) { return scratch_[worker].get(); }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr i64 kDismissed = -1;

  struct alignas(64) Scratch {
    u8 bytes[kScratchBytes];
  };

  void dismiss() {
    if (threads_.empty()) return;
    {
      const std::lock_guard<std::mutex> lock(mutex_);
      left_ = kDismissed;
    }
    wake_.notify_all();
    for (std::thread& thread : threads_) thread.join();
    threads_.clear();
    left_ = 0;
  }

  void work(u32 worker) {
    for (i64 left = left_; left > 0;) {
      if (!left_.compare_exchange_weak(left, left - 1)) continue;
      (*task_)(worker, pieces_ - u32(left));
      ++done_;
      left = left_;
    }
  }

  // The next task usually comes sooner than a sleeping thread could wake.
  void serve(u32 worker) {
    while (left_ != kDismissed) {
      work(worker);
      const auto patience = Clock::now() + std::chrono::microseconds(300);
      while (left_ == 0 && Clock::now() < patience) std::this_thread::yield();
      if (left_ != 0) continue;
      std::unique_lock<std::mutex> lock(mutex_);
      wake_.wait(lock, [&] { return left_ != 0; });
    }
  }

  const std::function<void(u32, u32)>* task_ = nullptr;
  u32 pieces_ = 0;
  std::atomic<i64> left_{0};  // pieces that nobody has taken
  std::atomic<u32> done_{0};
  std::mutex mutex_;
  std::condition_variable wake_;
  std::vector<std::thread> threads_;
  std::vector<std::unique_ptr<Scratch>> scratch_;
};

}  // namespace ksa
