// Positions by falling profit / weight, compared exactly, with ties by position.
#pragma once

#include <algorithm>
#include <cstring>
#include <numeric>
#include <vector>

#include "../common/types.h"

namespace ksa {

// The ratio as a float, in bits that rise as it falls, and then the position.
inline u64 ratio_key(i64 profit, i64 weight, u32 position) {
  const float ratio = float(double(profit) / double(weight));
  u32 bits;
  std::memcpy(&bits, &ratio, sizeof bits);
  return u64(~bits) << 32 | position;
}

inline std::vector<u64> ratio_keys(const i64* profits, const i64* weights, size_t size) {
  std::vector<u64> keys(size);
  for (size_t i = 0; i < size; ++i) keys[i] = ratio_key(profits[i], weights[i], u32(i));
  return keys;
}

// By the ratios alone, so ties keep their order.
inline void radix_sort(std::vector<u64>& keys) {
  constexpr int kDigitBits = 11, kDigits = 3;
  constexpr u32 kMask = (1 << kDigitBits) - 1;
  std::vector<u32> starts(kDigits << kDigitBits);
  const auto slot = [&](u64 key, int digit) -> u32& {
    return starts[digit << kDigitBits | (key >> (32 + digit * kDigitBits) & kMask)];
  };
  for (const u64 key : keys) {
    for (int digit = 0; digit < kDigits; ++digit) ++slot(key, digit);
  }
  std::vector<u64> moved(keys.size());
  for (int digit = 0; digit < kDigits; ++digit) {
    const auto first = starts.begin() + (digit << kDigitBits);
    std::exclusive_scan(first, first + kMask + 1, first, 0u);
    for (const u64 key : keys) moved[slot(key, digit)++] = key;
    keys.swap(moved);
  }
}

// Rounding never reverses an order, so sorting the ratios as floats leaves only the runs of equal
// floats to be sorted exactly. Numbers beyond 53 bits are rounded twice, and may be one float off.
inline std::vector<u32> ratio_order(const i64* profits, const i64* weights,
                                    std::vector<u32> positions) {
  constexpr size_t kFew = 256;
  const size_t size = positions.size();
  std::vector<u64> keys(size);
  i64 all_bits = 0;
  for (size_t i = 0; i < size; ++i) {
    const u32 item = positions[i];
    keys[i] = ratio_key(profits[item], weights[item], item);
    all_bits |= profits[item] | weights[item];
  }
  if (size < kFew) {
    std::sort(keys.begin(), keys.end());
  } else if (!std::is_sorted(keys.begin(), keys.end())) {
    radix_sort(keys);
  }

  const auto precedes = [&](u32 a, u32 b) {
    const __int128 left = __int128(profits[a]) * weights[b];
    const __int128 right = __int128(profits[b]) * weights[a];
    return left != right ? left > right : a < b;
  };
  const u64 doubt = all_bits >> 53 != 0;
  std::copy(keys.begin(), keys.end(), positions.begin());
  for (size_t first = 0, end; first < size; first = end) {
    for (end = first + 1; end < size && (keys[end] >> 32) - (keys[end - 1] >> 32) <= doubt;) ++end;
    u32* const run = &positions[first];
    if (end - first > 1 && !std::is_sorted(run, run + (end - first), precedes)) {
      std::sort(run, run + (end - first), precedes);
    }
  }
  return positions;
}

inline std::vector<u32> ratio_order(const i64* profits, const i64* weights, size_t size) {
  std::vector<u32> positions(size);
  std::iota(positions.begin(), positions.end(), 0);
  return ratio_order(profits, weights, std::move(positions));
}

}  // namespace ksa
