// A cheap stand-in for negative_log2 in common/draws.h, with a known error.
#pragma once

#include <cmath>

#include "../lanes.h"

namespace ksa {

constexpr float kLogExcess = 0.002f;

// Exceeds negative_log2(random) / 2^27 by less than kLogExcess, and stays clear of both ends of
// that range, however the compiler rounds. The cubic is the best fit to log2(m) - (m - 1).
template <class Word, class Floats = Vector<float, Ops<Word>::kLanes>>
KSA_INLINE Floats negative_log2_or_more(Word random) {
  const Word bits = Ops<Word>::float_bits(random >> 8 | 1u);
  const Floats m = Floats((bits & 0x7FFFFFu) | 0x3F800000u);
  const Floats linear = __builtin_convertvector(typename Ops<Word>::Signed(bits), Floats);
  constexpr float kConstant = 151 + 1.1536091f + kLogExcess / 2;
  return ((1.0518678f - 0.15824812f * m) * m - 2.0478667f) * m + (kConstant - linear * 0x1p-23f);
}

// A loss times this is the least such logarithm that accepts it.
inline float coldness_of(const Temperature<u32>& temperature) {
  const double heat = std::ldexp(temperature.mantissa, i32(temperature.up - temperature.down) - 5);
  return heat ? float(1 / heat) : 1e20f;
}

}  // namespace ksa
