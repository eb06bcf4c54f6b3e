// Finds the break item and its neighbours without sorting (after Balas and Zemel, 1980).
#pragma once

#include "ratio_order.h"

namespace ksa {

// keys[first ... last - 1] hold the break item, at `split`, and its neighbours. All before them
// have higher ratios and all after them lower ones, as far as floats can tell.
struct Partition {
  std::vector<u64> keys;
  size_t first, split, last;
};

// Not all the items may fit.
inline Partition partition_at_break(std::vector<u64> keys, const i64* weights, i64 room,
                                    size_t neighbours) {
  constexpr size_t kFew = 16;
  std::vector<size_t> cuts{0, keys.size()};
  size_t first = 0, last = keys.size();
  for (int turn = 0; last - first > kFew && turn < 64; ++turn) {
    const size_t step = (last - first) / 6;
    u64 sample[5];
    for (size_t i = 0; i < 5; ++i) sample[i] = keys[first + (i + 1) * step];
    std::sort(sample, sample + 5);
    const u64 pivot = sample[2];
    size_t cut = first;
    i64 weight = 0;
    for (size_t i = first; i < last; ++i) {  // without a branch, which would be a coin's toss
      const u64 key = keys[i];
      const bool is_better = key < pivot;
      keys[i] = keys[cut], keys[cut] = key;
      cut += is_better, weight += weights[u32(key)] & -i64(is_better);
    }
    cuts.push_back(cut);
    if (weight > room) {
      last = cut;
    } else {
      first = cut, room -= weight;
    }
  }
  std::sort(keys.begin() + first, keys.begin() + last);
  size_t split = first;
  while ((room -= weights[u32(keys[split])]) >= 0) ++split;

  first = 0, last = keys.size();
  for (const size_t cut : cuts) {
    if (cut + neighbours <= split) first = std::max(first, cut);
    if (cut >= split + neighbours) last = std::min(last, cut);
  }
  const size_t from = split - std::min(split, neighbours),
               to = std::min(keys.size(), split + neighbours);
  std::nth_element(keys.begin() + first, keys.begin() + from, keys.begin() + split);
  std::nth_element(keys.begin() + split + 1, keys.begin() + to, keys.begin() + last);
  return {std::move(keys), from, split, to};
}

}  // namespace ksa
