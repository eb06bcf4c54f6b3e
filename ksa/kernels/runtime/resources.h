// The exact search's limits. Either may throw from the middle of a step; a step changes nothing
// until it is complete, so the best choice and the bound stay valid.
#pragma once

#ifdef __linux__
#include <sys/mman.h>
#endif

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <new>
#include <utility>

#include "../common/types.h"
#include "crew.h"

namespace ksa {

class Resources {
 public:
  // `poll` is called some fifty times a second, and stops the search by throwing.
  Resources(u64 most_bytes, std::function<void()> poll)
      : free_bytes_(most_bytes), poll_(std::move(poll)) {}

  u32 workers = 1;  // they change the time, and nothing else
  Crew crew;

  // Work is counted in states handled, so that a run without a time limit is repeatable.
  u64 work() const { return work_; }

  void spend(u64 work) {
    work_ += work;
    if (work_ < next_look_) return;
    next_look_ = work_ + (1 << 15);
    if (Clock::now() - polled_ < std::chrono::milliseconds(20)) return;
    poll_();
    polled_ = Clock::now();
  }

  // Calls visit(worker, first, last) for runs of `size` that cover 0 ... count - 1. Each
  // element counts as `work` / 2.
  template <class Visit>
  void visit_runs(size_t count, size_t size, u64 work, Visit visit) {
    constexpr size_t kRunsPerLook = 128;
    for (size_t first = 0; first < count; first += kRunsPerLook * size) {
      const size_t end = std::min(count, first + kRunsPerLook * size);
      const u32 runs = u32((end - first + size - 1) / size);
      spend((end - first) * work / 2 + 8);
      const auto task = [&](u32 worker, u32 run) {
        visit(worker, first + run * size, std::min(end, first + (run + 1) * size));
      };
      if (workers == 1 || runs <= 2) {
        for (u32 run = 0; run < runs; ++run) task(0, run);
      } else {
        crew.share_out(runs, std::min(workers, runs / 2 + 1), task);
      }
    }
  }

  void claim(u64 bytes) {
    if (bytes > free_bytes_) throw std::bad_alloc();
    free_bytes_ -= bytes;
  }

  void release(u64 bytes) { free_bytes_ += bytes; }

 private:
  using Clock = std::chrono::steady_clock;

  u64 free_bytes_;
  u64 work_ = 0, next_look_ = 0;
  std::function<void()> poll_;
  Clock::time_point polled_ = Clock::now();
};

// An array that counts against the memory limit. Unlike std::vector it grows without a copy or a
// fill, either of which would hold up a stop.
template <class Element>
class Buffer {
 public:
  explicit Buffer(Resources& resources) : resources_(&resources) {}
  Buffer(Buffer&& other) noexcept : resources_(other.resources_) { swap(other); }
  ~Buffer() {
    std::free(data_);
    resources_->release(bytes());
  }

  void swap(Buffer& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    std::swap(room_, other.room_);
  }

  // New elements are uninitialised.
  void resize(size_t size) {
    if (size > room_) grow(size + size / 8 + 16);
    size_ = size;
  }

  void push_back(const Element& element) {
    resize(size_ + 1);
    back() = element;
  }

  void assign(const Buffer& other) {
    resize(other.size());
    std::copy(other.begin(), other.end(), begin());
  }

  size_t size() const { return size_; }
  u64 bytes() const { return room_ * sizeof(Element); }
  Element* begin() const { return data_; }
  Element* end() const { return data_ + size_; }
  Element& back() const { return data_[size_ - 1]; }
  Element& operator[](size_t index) const { return data_[index]; }

 private:
  void grow(size_t room) {
    // realloc would copy what is stale, on one thread. It moves a huge block without a copy.
    if (size_ == 0 && bytes() < (1 << 25)) Buffer stale(std::move(*this));
    const u64 more = (room - room_) * sizeof(Element);
    resources_->claim(more);
    void* grown = std::realloc(data_, room * sizeof(Element));
    if (!grown) {
      resources_->release(more);
      throw std::bad_alloc();
    }
    data_ = static_cast<Element*>(grown);
    room_ = room;
#ifdef MADV_HUGEPAGE
    // Huge pages are much quicker both to touch and to give back.
    const uintptr_t offset = reinterpret_cast<uintptr_t>(grown) % 4096;
    if (bytes() > (1 << 22)) {
      madvise(static_cast<char*>(grown) - offset, bytes() + offset, MADV_HUGEPAGE);
    }
#endif
  }

  Resources* resources_;
  Element* data_ = nullptr;
  size_t size_ = 0, room_ = 0;
};

}  // namespace ksa
