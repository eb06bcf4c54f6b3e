// Where all ratios are equal, only the weight matters, and a set of sums is one bit a sum.
#pragma once

#include "../runtime/resources.h"
#include "knapsack.h"

namespace ksa {

class SubsetSum {
  static constexpr size_t kChunk = 1 << 16;  // words between two looks at the limits

 public:
  static constexpr u64 kWordsPerWork = 8;

  // Rising weights keep the sets short for longest.
  SubsetSum(std::vector<u64> rising_weights, Resources& resources)
      : weights_(std::move(rising_weights)),
        resources_(resources),
        left_(resources),
        right_(resources) {}

  // One flag a weight, for the largest sum within `capacity`.
  Flags fill(u64 capacity) {
    Flags flags(weights_.size());
    fill(0, weights_.size(), capacity, flags);
    return flags;
  }

 private:
  // Halving finds the items with two sets in memory, not one for each item, at twice the work.
  void fill(size_t first, size_t last, u64 capacity, Flags& flags) {
    if (capacity == 0 || first == last) return;
    if (last - first == 1) {
      flags[first] = weights_[first] <= capacity;
      return;
    }
    const size_t middle = (first + last) / 2;
    sums(first, middle, capacity, left_);
    sums(middle, last, capacity, right_);
    u64 best_left = 0, best_right = 0;
    // Each side in turn drops to its largest sum that could still be part of a better pair.
    for (u64 left = largest(left_, capacity); best_left + best_right < capacity;) {
      resources_.spend(1);
      const u64 right = largest(right_, capacity - left);
      if (left + right > best_left + best_right) best_left = left, best_right = right;
      const u64 more = smallest(right_, right + 1);
      if (more > capacity) break;
      left = largest(left_, capacity - more);
    }
    fill(first, middle, best_left, flags);
    fill(middle, last, best_right, flags);
  }

  void sums(size_t first, size_t last, u64 capacity, Buffer<u64>& bits) {
    bits.resize(1);
    bits[0] = 1;
    u64 total = 0;
    for (size_t item = first; item < last && weights_[item] <= capacity; ++item) {
      total = std::min(capacity, total + weights_[item]);
      for (size_t old; (old = bits.size()) <= total / 64;) {
        bits.resize(std::min<u64>(total / 64 + 1, old + kChunk));
        std::fill(bits.begin() + old, bits.end(), 0);
        resources_.spend((bits.size() - old) / kWordsPerWork);
      }
      add_shifted(bits, weights_[item] / 64, weights_[item] % 64);
    }
  }

  // From the top down, so each word is read before it changes.
  void add_shifted(Buffer<u64>& bits, size_t words, u32 shift) {
    u64* const data = bits.begin();
    for (size_t end = bits.size(); end > words + 1;) {
      const size_t begin = end - std::min(end - words - 1, kChunk);
      for (size_t i = end; i-- > begin;) {
        data[i] |= data[i - words] << shift | data[i - words - 1] >> 1 >> (63 - shift);
      }
      resources_.spend((end - begin) / kWordsPerWork + 1);
      end = begin;
    }
    data[words] |= data[0] << shift;
  }

  // The largest sum up to `limit`. Zero is always one.
  static u64 largest(const Buffer<u64>& bits, u64 limit) {
    limit = std::min<u64>(limit, 64 * bits.size() - 1);
    size_t index = limit / 64;
    u64 word = bits[index] & ~u64{0} >> (63 - limit % 64);
    while (word == 0) word = bits[--index];
    return 64 * index + 63 - __builtin_clzll(word);
  }

  // The smallest sum from `limit` on, or a number above them all.
  static u64 smallest(const Buffer<u64>& bits, u64 limit) {
    u64 mask = ~u64{0} << limit % 64;
    for (size_t index = limit / 64; index < bits.size(); ++index, mask = ~u64{0}) {
      if (bits[index] & mask) return 64 * index + __builtin_ctzll(bits[index] & mask);
    }
    return ~u64{0};
  }

  const std::vector<u64> weights_;
  Resources& resources_;
  Buffer<u64> left_, right_;
};

}  // namespace ksa
