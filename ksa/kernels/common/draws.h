// Random words -> picks and acceptance thresholds, in integer arithmetic so that every device
// agrees. `Word` is u32, or a vector of them for which cpu/lanes.h specialises `Ops`.
#pragma once

#include "types.h"

namespace ksa {

template <class Word>
struct Ops;

template <>
struct Ops<u32> {
  using Wide = u64;

  static KSA_INLINE u64 wide_product(u64 a, u64 b) { return u64(u32(a)) * u32(b); }
  static KSA_INLINE u64 swap_halves(u64 a) { return a >> 32 | a << 32; }
  static KSA_INLINE u32 high_product(u32 a, u32 b) { return u32(u64(a) * b >> 32); }
  static KSA_INLINE u32 high_product16(u32 a, u32 b) { return a * b >> 16; }
  // c - high_product16(a, b), where that is not negative. With -a spelled so, a GPU needs two
  // instructions, not three.
  static KSA_INLINE u32 less_high_product16(u32 c, u32 a, u32 b) {
    return ((c << 16 | 0xFFFFu) + ((a ^ 0xFFFFu) - 0xFFFFu) * b) >> 16;
  }
  static KSA_INLINE bool any(bool condition) { return condition; }

  // The bit pattern of a number below 2^24 as a float. That conversion is exact.
  static KSA_INLINE u32 float_bits(u32 number) {
#ifdef __CUDACC__
    return __float_as_uint(float(i32(number)));
#else
    const float converted = float(i32(number));
    u32 bits;
    __builtin_memcpy(&bits, &converted, sizeof bits);
    return bits;
#endif
  }
};

// A uniform number below `count`; no outcome's share is off by more than count / 2^32 of itself.
template <class Word>
KSA_INLINE Word pick(Word random, Word count) {
  return Ops<Word>::high_product(random, count);
}

// A pick uses only the top bits of its word. This multiplier spreads the rest over the whole range,
// which gives another uniform word, whatever was picked. It was chosen for an even lattice of
// (word, spread(word), spread(spread(word))): small continued fractions, a high Zaremba index.
template <class Word>
KSA_INLINE Word spread(Word random) {
  return random * 0x4764A0E9u;
}

// -log2(random / 2^32) with 27 fractional bits. A float's bit pattern is its logarithm, linearly
// interpolated between powers of two; a fitted polynomial removes the interpolation's error.
template <class Word>
KSA_INLINE Word negative_log2(Word random) {
  using O = Ops<Word>;
  const Word linear = (151u << 23) - O::float_bits(random >> 8 | 1u);
  const Word below = linear >> 7 & 0xFFFFu;
  const Word above = below ^ 0xFFFFu;
  Word bulge = O::less_high_product16(11964u, above, Word{} + 3102u);
  bulge = O::less_high_product16(23396u, above, bulge);
  bulge = O::less_high_product16(35990u, above, bulge);
  bulge = O::less_high_product16(57995u, above, bulge);
  bulge = O::high_product16(above, bulge);
  return (linear - (below * bulge >> 10)) << 4;
}

// 32 T ln 2 = mantissa * 2^(up - down). `cap` keeps a tolerance from overflowing; it lies above
// any loss, so it changes no decision.
template <class Word>
struct alignas(alignof(Word) > 16 ? alignof(Word) : 16) Temperature {
  Word mantissa, down, up, cap;
};

// The largest loss to accept, -T ln(u), before its shift `up`. "loss <= tolerance" then holds
// with probability exp(-loss / T).
template <class Word, class Level>
KSA_INLINE Word unshifted_tolerance(Word random, const Temperature<Level>& temperature) {
  const Word mantissa = Word{} + temperature.mantissa;
  const Word cap = Word{} + temperature.cap;
  const Word scaled = Ops<Word>::high_product(negative_log2(random), mantissa) >> temperature.down;
  return scaled < cap ? scaled : cap;
}

template <class Value>
KSA_INLINE Value tolerance(u32 random, const Temperature<u32>& temperature) {
  return Value(unshifted_tolerance(random, temperature)) << temperature.up;
}

}  // namespace ksa
