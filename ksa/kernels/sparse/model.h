// Any model, item by item. Its size follows the non-zeros, never items x rows.
#pragma once

#include <memory>
#include <numeric>
#include <vector>

#include "../runtime/watch.h"

namespace ksa {

// A list for each item, all in one array.
template <class Entry>
class Lists {
 public:
  struct Span {
    const Entry *first, *last;

    const Entry* begin() const { return first; }
    const Entry* end() const { return last; }
  };

  // each(add) calls add(item, entry) for every entry, and does the same when it is called again.
  template <class Each>
  Lists(u32 size, Each each) : starts_(size + 2) {
    each([&](u32 item, const Entry&) { ++starts_[item + 2]; });
    std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
    entries_.reset(new Entry[starts_.back()]);
    each([&](u32 item, const Entry& entry) { entries_[starts_[item + 1]++] = entry; });
  }

  bool empty() const { return starts_.back() == 0; }

  Span operator[](u32 item) const {
    return {entries_.get() + starts_[item], entries_.get() + starts_[item + 1]};
  }

 private:
  std::vector<u64> starts_;
  std::unique_ptr<Entry[]> entries_;
};

struct __attribute__((packed)) Term {
  u32 row;
  i64 weight;
};

// Every sum of a row, of the gains, and of the knapsacks' weights stays within 2^60.
struct SparseModel {
  struct Range {
    i64 low, high;
  };
  struct Pair {
    i64 first, second, gain;
  };

  u32 size;
  std::vector<i64> gains, fewest, most;
  std::vector<Range> ranges;  // of each row's sum
  Lists<Term> terms;
  Lists<u32> needs, rivals;
  std::vector<Pair> pairs;
  std::vector<i64> weights, capacities;  // both empty without several knapsacks

  u32 rows() const { return u32(ranges.size()); }
};

}  // namespace ksa
