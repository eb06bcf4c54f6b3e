// One CPU thread as the team that runs a chain of tempering, with or without vectors.
#pragma once

#include "../../tempering/chain.h"
#include "../philox.h"

namespace ksa {

struct OneThread {
  template <class Step>
  static KSA_INLINE void alone(Step step) {
    step();
  }

  template <class Step>
  static KSA_INLINE void each(u32 count, Step step) {
    for (u32 at = 0; at < count; ++at) step(at);
  }

  static KSA_INLINE void wait() {}
};

struct ScalarTeam : OneThread {
  using Word = i32;
  using Sum = i64;
  using Stream = ScalarStream;
  static constexpr u32 kParts = kBlock;

  static KSA_INLINE i32 load(const i32* strip, u32 part) { return strip[part]; }
  static KSA_INLINE i32 gather(const i32* table, i32 index) { return table[index]; }
  static KSA_INLINE i64 start(i64 value) { return value; }
  static KSA_INLINE void allow(i64& sum, i64 more) { sum += more; }
  static KSA_INLINE void charge(i64& sum, i32 a, i32 b) { sum -= i64(a) * b; }
  static KSA_INLINE u32 not_negative(i64 sum, u32 part) { return u32(sum >= 0) << part; }
  static KSA_INLINE u32 equal(i32 a, i32 b, u32 part) { return u32(a == b) << part; }

  static KSA_INLINE void add_column(i32* block, u32 mask, const i32* column, u32 strips, i32 sign) {
    for (; mask; mask &= mask - 1) {
      i32* const to = block + lowest_bit(mask);
      for (u32 at = 0; at < strips * kBlock; at += kBlock) to[at] += sign * column[at];
    }
  }

  static KSA_INLINE void add_strip(i32* to, const i32* from, i32 sign) {
    for (u32 lane = 0; lane < kBlock; ++lane) to[lane] += sign * from[lane];
  }
};

// One chain's blocks, several at a time.
template <int Lanes>
class BatchedStream {
  using Word = Vector<u32, Lanes>;
  using Wide = typename Ops<Word>::Wide;
  static constexpr u32 kVectors = 2, kEach = Lanes / 2;

 public:
  KSA_INLINE BatchedStream(u64 seed, u64 chain, u64 block)
      : seed_(seed), chain_(chain), block_(block) {}

  KSA_INLINE Block<u32> next() {
    if (used_ == kVectors * kEach) {
      Block<Wide> blocks[kVectors];
      for (Block<Wide>& block : blocks) {
        block = philox_counter(Ops<Word>::count_from(block_, 1), Wide{} + chain_), block_ += kEach;
      }
      philox<Word>(blocks, seed_);
      store(words_, blocks[0]), store(words_ + 4 * kEach, blocks[1]), used_ = 0;
    }
    const u64* const word = words_ + used_ / kEach * 4 * kEach + used_ % kEach;
    ++used_;
    return {u32(word[0]), u32(word[kEach]), u32(word[2 * kEach]), u32(word[3 * kEach])};
  }

 private:
  u64 seed_, chain_, block_;
  u64 words_[4 * kVectors * kEach];
  u32 used_ = kVectors * kEach;
};

template <int Lanes>
struct VectorTeam : OneThread {
  using Word = Vector<i32, Lanes>;
  using Wide = Vector<i64, Lanes / 2>;
  using Stream = BatchedStream<Lanes>;
  using O = Ops<Vector<u32, Lanes>>;
  static constexpr u32 kParts = kBlock / Lanes;

  struct Sum {
    Wide even, odd;
  };

  static KSA_INLINE Word load(const i32* strip, u32 part) {
    return ksa::load<Word>(strip + part * Lanes);
  }

  static KSA_INLINE Word gather(const i32* table, Word index) { return O::gather(table, index); }
  static KSA_INLINE Sum start(i64 value) { return {Wide{} + value, Wide{} + value}; }
  static KSA_INLINE void allow(Sum& sum, i64 more) { sum.even += more, sum.odd += more; }

  static KSA_INLINE void charge(Sum& sum, Word a, Word b) {
    using Pairs = typename O::Wide;
    sum.even -= Wide(O::signed_product(Pairs(a), Pairs(b)));
    sum.odd -= Wide(O::signed_product(O::swap_halves(Pairs(a)), O::swap_halves(Pairs(b))));
  }

  static KSA_INLINE u32 not_negative(const Sum& sum, u32 part) {
    using Pairs = typename O::Wide;
    const auto tops =
        O::template shuffle<O::alternate>(O::swap_halves(Pairs(sum.even)), Pairs(sum.odd));
    return O::signs(~Word(tops)) << part * Lanes;
  }

  static KSA_INLINE u32 equal(Word a, i32 b, u32 part) { return O::signs(a == b) << part * Lanes; }

  static KSA_INLINE void add_column(i32* block, u32 mask, const i32* column, u32 strips, i32 sign) {
    if (!(mask & (mask - 1))) return ScalarTeam::add_column(block, mask, column, strips, sign);
    Word is_set[kParts];
    KSA_UNROLLED
    for (u32 part = 0; part < kParts; ++part) {
      Word bits;
#pragma GCC unroll 16  // or Clang computes this constant on every call
      for (int lane = 0; lane < Lanes; ++lane) bits[lane] = i32(1u << (part * Lanes + lane));
      is_set[part] = (bits & i32(mask)) == bits;
    }
    for (u32 at = 0; at < strips * kBlock; at += kBlock) {
      const i32 value = sign * column[at];
      if (!value) continue;
      KSA_UNROLLED
      for (u32 part = 0; part < kParts; ++part) {
        store(block + at + part * Lanes, load(block + at, part) + (is_set[part] & value));
      }
    }
  }

  static KSA_INLINE void add_strip(i32* to, const i32* from, i32 sign) {
    const i32 flip = sign >> 1;
    KSA_UNROLLED
    for (u32 part = 0; part < kParts; ++part) {
      store(to + part * Lanes, load(to, part) + ((load(from, part) ^ flip) - flip));
    }
  }
};

}  // namespace ksa
