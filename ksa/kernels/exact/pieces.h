// Rewrites a sorted list piece by piece. The pieces end at the same places whoever takes them, and
// land in their order, so the workers change nothing but the time.
#pragma once

#include "../runtime/resources.h"

namespace ksa {

// Of two sorted lists of `count` each, how many of the first `place` in their merger come from the
// first list. `precedes(i, j)` compares the first list's element i with the second's element j.
template <class Precedes>
size_t first_list_share(size_t count, size_t place, Precedes precedes) {
  size_t low = place > count ? place - count : 0, high = std::min(place, count);
  while (low < high) {
    const size_t middle = (low + high) / 2;
    precedes(middle, place - middle - 1) ? low = middle + 1 : high = middle;
  }
  return low;
}

template <class Element>
constexpr size_t kPiece = Crew::kScratchBytes / sizeof(Element);

// `run(place, size, out)` writes at most `size` elements for that part of the input, and gives
// their number. Two places of the input count as `work`.
template <class Element, class Run>
void rewrite(Resources& resources, size_t places, u64 work, Buffer<Element>& output, Run run) {
  constexpr size_t kBatch = 128 * kPiece<Element>;  // the output grows by no more than it may need
  output.resize(0);
  for (size_t start = 0; start < places; start += kBatch) {
    const size_t size = std::min(kBatch, places - start), kept = output.size();
    output.resize(kept + size);
    Element* out = output.begin() + kept;
    std::atomic<size_t> placed{0};
    resources.visit_runs(size, kPiece<Element>, work, [&](u32 worker, size_t first, size_t last) {
      // A piece whose turn has come is written in place. Another waits in its worker's cache.
      const bool is_next = placed.load(std::memory_order_acquire) == first;
      Element* const own = is_next ? out : static_cast<Element*>(resources.crew.scratch(worker));
      const size_t count = run(start + first, last - first, own);
      while (placed.load(std::memory_order_acquire) != first) std::this_thread::yield();
      Element* const place = std::exchange(out, out + count);
      placed.store(last, std::memory_order_release);
      if (!is_next) std::copy_n(own, count, place);
    });
    output.resize(out - output.begin());
  }
}

}  // namespace ksa
