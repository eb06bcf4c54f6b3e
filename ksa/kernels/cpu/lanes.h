// Vectors of any lane count, as GCC and Clang vector types. Each operation has a generic form; the
// few that compilers translate badly also name the instruction for the native width.
#pragma once

#if defined(__SSE2__)
#include <immintrin.h>
#endif

#include <utility>

#include "../common/draws.h"

namespace ksa {

template <class Element, int Count>
struct VectorOf {
  typedef Element type __attribute__((vector_size(sizeof(Element) * Count)));
};

template <class Element, int Count>
using Vector = typename VectorOf<Element, Count>::type;

template <class To>
KSA_INLINE To load(const void* address) {
  To vector;
  __builtin_memcpy(&vector, address, sizeof vector);
  return vector;
}

template <class From>
KSA_INLINE void store(void* address, From vector) {
  __builtin_memcpy(address, &vector, sizeof vector);
}

template <class Word>
struct Ops {
  static constexpr int kLanes = sizeof(Word) / sizeof(u32);
  using Signed = Vector<i32, kLanes>;
  using Wide = Vector<u64, kLanes / 2>;
  using Half = Vector<u16, 2 * kLanes>;

  // The full products of the low halves.
  static KSA_INLINE Wide wide_product(Wide a, Wide b) {
#if defined(__AVX512F__)
    if constexpr (kLanes == 16) return Wide(_mm512_maskz_mul_epu32(0xFF, __m512i(a), __m512i(b)));
#endif
#if defined(__AVX2__)
    if constexpr (kLanes == 8) return Wide(_mm256_mul_epu32(__m256i(a), __m256i(b)));
#endif
#if defined(__SSE2__)
    if constexpr (kLanes == 4) return Wide(_mm_mul_epu32(__m128i(a), __m128i(b)));
#endif
    return (a & 0xFFFFFFFFu) * (b & 0xFFFFFFFFu);
  }

  // The same, where they have signs.
  static KSA_INLINE Wide signed_product(Wide a, Wide b) {
#if defined(__AVX512F__)
    if constexpr (kLanes == 16) return Wide(_mm512_maskz_mul_epi32(0xFF, __m512i(a), __m512i(b)));
#endif
#if defined(__AVX2__)
    if constexpr (kLanes == 8) return Wide(_mm256_mul_epi32(__m256i(a), __m256i(b)));
#endif
    const Signed excess = ((Signed(a) >> 31) & Signed(b)), other = (Signed(b) >> 31) & Signed(a);
    return wide_product(a, b) - (Wide(Word(excess) + Word(other)) << 32);
  }

  // Lane i takes lane source(i) of `a` followed by `b`.
  template <int (*source)(int), int... Lane>
  static KSA_INLINE Word shuffle(Word a, Word b, std::integer_sequence<int, Lane...>) {
#if defined(__clang__)
    return __builtin_shufflevector(a, b, source(Lane)...);
#else
    return __builtin_shuffle(a, b, Word{u32(source(Lane))...});
#endif
  }

  template <int (*source)(int), class Any>
  static KSA_INLINE Word shuffle(Any a, Any b) {
    return shuffle<source>(Word(a), Word(b), std::make_integer_sequence<int, kLanes>{});
  }

  static constexpr int neighbour(int lane) { return lane ^ 1; }
  static constexpr int opposite(int lane) { return lane ^ 2; }
  static constexpr int alternate(int lane) { return lane + lane % 2 * kLanes; }
  template <int Part>
  static constexpr int zipped_pairs(int lane) {
    return Part * kLanes / 2 + lane / 4 * 2 + lane % 2 + lane / 2 % 2 * kLanes;
  }

  // Brings each high half down. A shuffle, unlike a shift, does not compete with the multiplier.
  static KSA_INLINE Wide swap_halves(Wide a) { return Wide(shuffle<neighbour>(a, a)); }

  // The low halves of `even` and `odd`, alternating.
  static KSA_INLINE Word interleave(Wide even, Wide odd) {
    return shuffle<alternate>(even, swap_halves(odd));
  }

  // Two words of `a`, two of `b`, and so on: the first or the second half of that sequence.
  template <int Part>
  static KSA_INLINE Word zip_pairs(Word a, Word b) {
    return shuffle<zipped_pairs<Part>>(a, b);
  }

  // Of each four lanes, the first part has two and the second part has the others.
  template <int Part>
  static constexpr int parted(int lane) {
    return lane / 4 * 4 + 2 * Part + lane / 2 % 2;
  }
  template <int High>
  static constexpr int joined(int lane) {
    return lane / 4 * 4 + lane % 2 * 2 + High + lane / 2 % 2 * kLanes;
  }

  static KSA_INLINE Wide first_part(Word a) { return Wide(shuffle<parted<0>>(a, a)); }
  static KSA_INLINE Wide second_part(Word a) { return Wide(shuffle<parted<1>>(a, a)); }

  // The low or the high halves of both parts, back in their lanes.
  template <int High>
  static KSA_INLINE Word join_parts(Wide a, Wide b) {
    [[maybe_unused]] constexpr int kOrder = High ? 0xDD : 0x88;
#if defined(__AVX512F__)
    if constexpr (kLanes == 16) {
      return Word(_mm512_maskz_shuffle_ps(0xFFFF, __m512(a), __m512(b), kOrder));
    }
#endif
#if defined(__AVX2__)
    if constexpr (kLanes == 8) return Word(_mm256_shuffle_ps(__m256(a), __m256(b), kOrder));
#endif
    return shuffle<joined<High>>(a, b);
  }

  // Shifts that give 0 from 32 places on.
  static KSA_INLINE Word shift_down(Word a, Word places) {
#if defined(__AVX512F__)
    if constexpr (kLanes == 16) {
      return Word(_mm512_maskz_srlv_epi32(0xFFFF, __m512i(a), __m512i(places)));
    }
#endif
#if defined(__AVX2__)
    if constexpr (kLanes == 8) return Word(_mm256_srlv_epi32(__m256i(a), __m256i(places)));
#endif
    return places < 32u ? a >> (places & 31u) : Word{};
  }

  static KSA_INLINE Word shift_up(Word a, Word places) {
#if defined(__AVX512F__)
    if constexpr (kLanes == 16) {
      return Word(_mm512_maskz_sllv_epi32(0xFFFF, __m512i(a), __m512i(places)));
    }
#endif
#if defined(__AVX2__)
    if constexpr (kLanes == 8) return Word(_mm256_sllv_epi32(__m256i(a), __m256i(places)));
#endif
    return places < 32u ? a << (places & 31u) : Word{};
  }

  // 0, 1, 2, ...
  static KSA_INLINE Word numbers() {
    Word numbers{};
#pragma GCC unroll 16
    for (u32 lane = 0; lane < kLanes; ++lane) numbers[lane] = lane;
    return numbers;
  }

  static KSA_INLINE Word high_product(Word a, Word b) {
    const Wide even = wide_product(Wide(a), Wide(b));
    const Wide odd = wide_product(swap_halves(Wide(a)), swap_halves(Wide(b)));
    return shuffle<alternate>(swap_halves(even), odd);
  }

  static KSA_INLINE Word less_high_product16(u32 c, Word a, Word b) {
    return c - high_product16(a, b);
  }

  // For operands below 2^16.
  static KSA_INLINE Word high_product16(Word a, Word b) {
#if defined(__AVX512BW__)
    if constexpr (kLanes == 16) return Word(_mm512_mulhi_epu16(__m512i(a), __m512i(b)));
#endif
#if defined(__AVX2__)
    if constexpr (kLanes == 8) return Word(_mm256_mulhi_epu16(__m256i(a), __m256i(b)));
#endif
#if defined(__SSE2__)
    if constexpr (kLanes == 4) return Word(_mm_mulhi_epu16(__m128i(a), __m128i(b)));
#endif
    return a * b >> 16;
  }

  static KSA_INLINE Word float_bits(Word number) {
    return Word(__builtin_convertvector(Signed(number), Vector<float, kLanes>));
  }

  static KSA_INLINE bool any(Signed mask) {
#if defined(__AVX512DQ__)
    if constexpr (kLanes == 16) return _mm512_movepi32_mask(__m512i(mask)) != 0;
#endif
#if defined(__AVX2__)
    if constexpr (kLanes == 8) return _mm256_movemask_ps(__m256(mask)) != 0;
#endif
    i32 found = 0;
    for (int lane = 0; lane < kLanes; ++lane) found |= mask[lane];
    return found != 0;
  }

  // A bit for each lane that is negative.
  static KSA_INLINE u32 signs(Signed a) {
#if defined(__AVX512DQ__)
    if constexpr (kLanes == 16) return _mm512_movepi32_mask(__m512i(a));
#endif
#if defined(__AVX2__)
    if constexpr (kLanes == 8) return _mm256_movemask_ps(__m256(a));
#endif
#if defined(__SSE2__)
    if constexpr (kLanes == 4) return _mm_movemask_ps(__m128(a));
#endif
    u32 bits = 0;
    KSA_UNROLLED
    for (int lane = 0; lane < kLanes; ++lane) bits |= u32(a[lane] < 0) << lane;
    return bits;
  }

  // table[index] in each lane.
  static KSA_INLINE Signed gather(const i32* table, Signed index) {
#if defined(__AVX512F__)
    if constexpr (kLanes == 16) {
      return Signed(_mm512_mask_i32gather_epi32(__m512i{}, 0xFFFF, __m512i(index), table, 4));
    }
#endif
#if defined(__AVX2__)
    if constexpr (kLanes == 8) return Signed(_mm256_i32gather_epi32(table, __m256i(index), 4));
#endif
    Signed found{};
    KSA_UNROLLED
    for (int lane = 0; lane < kLanes; ++lane) found[lane] = table[index[lane]];
    return found;
  }

  // max(0, a - b).
  static KSA_INLINE Half excess(Half a, Half b) {
#if defined(__AVX512BW__)
    if constexpr (kLanes == 16) return Half(_mm512_subs_epu16(__m512i(a), __m512i(b)));
#endif
#if defined(__AVX2__)
    if constexpr (kLanes == 8) return Half(_mm256_subs_epu16(__m256i(a), __m256i(b)));
#endif
#if defined(__SSE2__)
    if constexpr (kLanes == 4) return Half(_mm_subs_epu16(__m128i(a), __m128i(b)));
#endif
    return (a > b ? a : b) - b;
  }

  // A bit for each lane that is 0.
  static KSA_INLINE u32 zero_lanes(Half a) {
#if defined(__AVX512BW__)
    if constexpr (kLanes == 16) return _mm512_testn_epi16_mask(__m512i(a), __m512i(a));
#endif
#if defined(__AVX2__)
    if constexpr (kLanes == 8) {
      const __m256i zero = __m256i(a == 0);
      return _mm_movemask_epi8(
          _mm_packs_epi16(_mm256_castsi256_si128(zero), _mm256_extracti128_si256(zero, 1)));
    }
#endif
#if defined(__SSE2__)
    if constexpr (kLanes == 4)
      return _mm_movemask_epi8(_mm_packs_epi16(__m128i(a == 0), __m128i{}));
#endif
    u32 bits = 0;
    for (int lane = 0; lane < 2 * kLanes; ++lane) bits |= u32(a[lane] == 0) << lane;
    return bits;
  }

  static KSA_INLINE u16 least(Half a) {
    if constexpr (kLanes > 4) {
      using Narrower = Ops<Vector<u32, kLanes / 2>>;
      const auto low = half_of<typename Narrower::Half>(a, 0),
                 high = half_of<typename Narrower::Half>(a, 1);
      return Narrower::least(low < high ? low : high);
    } else {
#if defined(__SSE4_1__)
      return u16(_mm_cvtsi128_si32(_mm_minpos_epu16(__m128i(a))));
#else
      a -= excess(a, Half(shuffle<opposite>(a, a)));
      a -= excess(a, Half(shuffle<neighbour>(a, a)));
      return a[0] < a[1] ? a[0] : a[1];
#endif
    }
  }

  static KSA_INLINE i32 sum(Signed a) {
    if constexpr (kLanes > 4) {
      using Narrower = Vector<i32, kLanes / 2>;
      return Ops<Vector<u32, kLanes / 2>>::sum(half_of<Narrower>(a, 0) + half_of<Narrower>(a, 1));
    } else {
      a += Signed(shuffle<opposite>(a, a));
      return (a + Signed(shuffle<neighbour>(a, a)))[0];
    }
  }

  template <class Narrower, class Whole>
  static KSA_INLINE Narrower half_of(Whole whole, int which) {
    return load<Narrower>(reinterpret_cast<const u8*>(&whole) + which * sizeof(Narrower));
  }

  // table[index % kLanes] in each lane.
  static KSA_INLINE Signed permute(Signed table, Word index) {
#if defined(__AVX512F__)
    if constexpr (kLanes == 16) {
      return Signed(_mm512_maskz_permutexvar_epi32(0xFFFF, __m512i(index), __m512i(table)));
    }
#endif
#if defined(__AVX2__)
    if constexpr (kLanes == 8) {
      return Signed(_mm256_permutevar8x32_epi32(__m256i(table), __m256i(index)));
    }
#endif
    Signed found{};
    for (int lane = 0; lane < kLanes; ++lane) found[lane] = table[index[lane] % kLanes];
    return found;
  }

  // table[index] in each lane, by permutes: far cheaper than a gather for a short table.
  template <int Size>
  static KSA_INLINE Signed look_up(const i32* table, Word index) {
    if constexpr (Size <= kLanes) {
      return permute(load<Signed>(table), index);
    } else {
#if defined(__AVX512F__)
      if constexpr (kLanes == 16 && Size <= 32) {
        const auto low = load<__m512i>(table), high = load<__m512i>(table + 16);
        return Signed(_mm512_permutex2var_epi32(low, __m512i(index), high));
      }
#endif
      // The index's bit for the upper part is moved to the sign, which a blend can test directly.
      constexpr int kBit = 31 - __builtin_clz(Size - 1), kLower = 1 << kBit;
      return Signed(index << (31 - kBit)) < 0 ? look_up<Size - kLower>(table + kLower, index)
                                              : look_up<kLower>(table, index);
    }
  }

  // first, first + step, ...
  static KSA_INLINE Wide count_from(u64 first, u64 step) {
    Wide steps{};
    KSA_UNROLLED
    for (int lane = 0; lane < kLanes / 2; ++lane) steps[lane] = lane * step;
    return steps + first;
  }
};

}  // namespace ksa
