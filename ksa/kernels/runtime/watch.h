// Lets the clock or Ctrl-C end a long computation, on all of its threads.
#pragma once

#include <atomic>
#include <chrono>
#include <exception>
#include <functional>
#include <stdexcept>
#include <thread>
#include <utility>

#include "../common/types.h"

namespace ksa {

class Watch {
 public:
  // `poll` stops the work by throwing. Only the thread that made the watch calls it.
  explicit Watch(std::function<void()> poll) : poll_(std::move(poll)) {}

  // It never throws, since GCC 12 cannot unwind through a function with target_clones.
  bool says_stop() noexcept {
    if (!stopped_ && std::this_thread::get_id() == owner_ && Clock::now() >= next_poll_) {
      try {
        poll_();
      } catch (...) {
        cause_ = std::current_exception(), stopped_ = true;
      }
      next_poll_ = Clock::now() + std::chrono::milliseconds(20);
    }
    return stopped_;
  }

  // Throws what the poll threw. It lets go of that, since a traceback may lead back to this watch.
  void check() {
    if (!says_stop()) return;
    if (!cause_) throw std::logic_error("the work was stopped before");
    std::rethrow_exception(std::exchange(cause_, nullptr));
  }

  // For a loop whose steps are too short to look at the clock in each.
  void check_at(u32 step) {
    if (step % 1024 == 1023) check();
  }

 private:
  using Clock = std::chrono::steady_clock;

  const std::function<void()> poll_;
  const std::thread::id owner_ = std::this_thread::get_id();
  Clock::time_point next_poll_ = Clock::now() + std::chrono::milliseconds(20);
  std::atomic<bool> stopped_{false};
  std::exception_ptr cause_;
};

}  // namespace ksa
