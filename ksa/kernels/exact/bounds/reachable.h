// Intervals that cover every subset sum of some weights. Where weights come in clusters, wide gaps
// lie between the sums, and room that ends in a gap is worth no more than room up to the gap's
// start. This is the divisibility bound, extended to weights that are only nearly multiples.
#pragma once

#include "../../runtime/resources.h"
#include "../knapsack.h"

namespace ksa {

template <class Value>
struct Interval {
  Value low, high;
};

template <class Value>
class Reachable {
  static constexpr size_t kMostIntervals = 1 << 13;

 public:
  Reachable(Resources& resources, Value capacity)
      : resources_(resources), capacity_(capacity), intervals_(resources), next_(resources) {
    intervals_.push_back({0, 0});
    narrowest_gap_ = capacity / (8 * kMostIntervals) + 1;
  }

  void add(Value weight) {
    const size_t count = intervals_.size();
    resources_.spend(count);
    next_.resize(2 * count);
    Interval<Value>* out = next_.begin();
    *out = intervals_[0];
    for (size_t stay = 1, move = 0; stay < count || move < count;) {
      const bool stays =
          move == count || (stay < count && intervals_[stay].low < intervals_[move].low + weight);
      Interval<Value> next = intervals_[stays ? stay++ : move++];
      if (!stays) next = {next.low + weight, std::min(next.high + weight, capacity_)};
      if (next.low > capacity_) break;
      if (next.low - out->high > narrowest_gap_) *++out = next;
      out->high = std::max(out->high, next.high);
    }
    next_.resize(out + 1 - next_.begin());
    intervals_.swap(next_);
    if (intervals_.size() > kMostIntervals) narrowest_gap_ *= 2;
  }

  Buffer<Interval<Value>> copy() const {
    Buffer<Interval<Value>> intervals(resources_);
    intervals.assign(intervals_);
    return intervals;
  }

 private:
  Resources& resources_;
  const Value capacity_;
  Value narrowest_gap_;
  Buffer<Interval<Value>> intervals_, next_;
};

}  // namespace ksa
