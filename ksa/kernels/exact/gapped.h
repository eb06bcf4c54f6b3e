// A list that is rewritten piece by piece, and whose pieces stay where they were written. The gaps
// between them spare the workers from waiting for each other, and from copying.
#pragma once

#include <numeric>

#include "pieces.h"

namespace ksa {

template <class Element>
class Gapped {
  static constexpr size_t kRun = kPiece<Element>, kStride = 128;

 public:
  // Walks over some of the elements.
  class Cursor {
   public:
    Cursor(const Gapped& list, size_t first, size_t last) : list_(list), next_(first), last_(last) {
      refill();
    }

    explicit operator bool() const { return at_ != end_; }
    const Element* operator->() const { return at_; }

    const Element& take() {
      const Element& element = *at_++;
      if (at_ == end_) refill();
      return element;
    }

   private:
    void refill() {
      if (next_ == last_) return;
      const size_t stop = std::min(last_, list_.starts_[list_.piece_of(next_) + 1]);
      at_ = &list_[next_], end_ = at_ + (stop - next_), next_ = stop;
    }

    const Gapped& list_;
    size_t next_, last_;
    const Element *at_ = nullptr, *end_ = nullptr;
  };

  Gapped(Resources& resources, const Element& only)
      : resources_(resources), elements_(resources), next_(resources) {
    elements_.push_back(only);
    index({0, 1});
  }

  size_t size() const { return starts_.back(); }
  u64 bytes() const { return elements_.bytes() + next_.bytes(); }

  const Element& operator[](size_t place) const {
    const size_t piece = piece_of(place);
    return elements_[piece * kRun + (place - starts_[piece])];
  }

  // `run(place, size, out)` writes at most `size` elements for that part of the input, and gives
  // their number. They replace the list once all are written.
  template <class Run>
  void rewrite(size_t places, u64 work, Run run) {
    next_.resize(0), next_.resize(places);
    std::vector<size_t> starts((places + kRun - 1) / kRun + 1);
    // From both ends, so that a worker mostly reads what it wrote itself, from its own cache.
    std::atomic<size_t> front{0}, back{starts.size() - 1};
    resources_.visit_runs(places, kRun, work, [&](u32 worker, size_t, size_t) {
      const size_t piece = worker % 2 ? --back : front++, first = piece * kRun;
      starts[piece + 1] = run(first, std::min(kRun, places - first), &next_[first]);
    });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    index(std::move(starts));
    elements_.swap(next_);
  }

  void assign(const Buffer<Element>& elements) {
    rewrite(elements.size(), 0, [&](size_t place, size_t size, Element* out) {
      return std::copy_n(&elements[place], size, out) - out;
    });
  }

  // Calls visit(place, element) for each, on all workers.
  template <class Visit>
  void each(u64 work, Visit visit) const {
    resources_.visit_runs(size(), kRun, work, [&](u32, size_t first, size_t last) {
      for (Cursor cursor(*this, first, last); cursor;) visit(first++, cursor.take());
    });
  }

 private:
  size_t piece_of(size_t place) const {
    size_t piece = hints_[place / kStride];
    while (starts_[piece + 1] <= place) ++piece;
    return piece;
  }

  void index(std::vector<size_t> starts) {
    std::vector<u32> hints((starts.back() + kStride - 1) / kStride);
    for (size_t hint = 0, piece = 0; hint < hints.size(); hints[hint++] = u32(piece)) {
      while (starts[piece + 1] <= hint * kStride) ++piece;
    }
    starts_.swap(starts), hints_.swap(hints);
  }

  Resources& resources_;
  Buffer<Element> elements_, next_;
  std::vector<size_t> starts_;  // each piece's first place, and then the size
  std::vector<u32> hints_;      // the piece of every kStride-th place
};

}  // namespace ksa
