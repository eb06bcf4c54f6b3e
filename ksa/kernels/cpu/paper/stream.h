// The words of consecutive chains, one chain a lane and one word a move.
#pragma once

#include <initializer_list>

#include "../philox.h"

namespace ksa {
namespace {

// A word for each lane, in the low halves of two vectors, which is where the multiplier wants it.
template <class Word>
struct Parted {
  using O = Ops<Word>;
  typename O::Wide first, second;

  static KSA_INLINE Parted of(Word word) { return {O::first_part(word), O::second_part(word)}; }
  KSA_INLINE Word low() const { return O::template join_parts<0>(first, second); }
  KSA_INLINE Word high() const { return O::template join_parts<1>(first, second); }

  KSA_INLINE Parted times(const Parted& other) const {
    return {O::wide_product(first, other.first), O::wide_product(second, other.second)};
  }

  KSA_INLINE Parted spread() const {
    const typename O::Wide factor = typename O::Wide{} + ksa::spread(1u);
    return times({factor, factor});
  }
};

// In Philox's first two rounds, each product depends on the chain alone or on the block alone, so
// only eight rounds need vectors. Two of the next block's go with each word, to fill the gaps that
// a move's dependent instructions leave. The chains' numbers must have one high half.
template <class Word>
class ChainWords {
  using O = Ops<Word>;
  using Wide = typename O::Wide;

 public:
  // What outlasts a group of chains. It is apart, so that the rest can stay in registers.
  struct Memory {
    Wide keys[10][2];
    Wide openings[2][3];
    Wide words[2][4];

    KSA_INLINE explicit Memory(u64 seed) {
      for (u32 round = 0; round < 10; ++round) {
        keys[round][0] = Wide{} + u32(u32(seed) + round * kPhiloxKeySteps[0]);
        keys[round][1] = Wide{} + u32(u32(seed >> 32) + round * kPhiloxKeySteps[1]);
      }
    }
  };

  KSA_INLINE ChainWords(Memory& memory, u64 seed, u64 first_chain)
      : memory_(memory), high_and_key_(u32((first_chain ^ seed) >> 32)) {
    const auto chains = Parted<Word>::of(O::numbers() + u32(first_chain));
    for (const int part : {0, 1}) {
      const Wide one = O::wide_product(part ? chains.second : chains.first, factor(1));
      const Wide two = O::wide_product(O::swap_halves(one) ^ memory.keys[0][0], factor(0));
      Wide* const opening = memory.openings[part];
      opening[0] = one ^ memory.keys[1][0];
      opening[1] = O::swap_halves(two) ^ memory.keys[1][1];
      opening[2] = two;
    }
    open_block();
    for (u32 at = 0; at < 4; ++at) two_rounds(at);
  }

  KSA_INLINE Parted<Word> next() {
    if (at_ == 4) {
      KSA_UNROLLED
      for (int part = 0; part < 2; ++part) {
        Wide* const words = memory_.words[part];
        words[0] = parts_[part].x, words[1] = parts_[part].y;
        words[2] = parts_[part].z, words[3] = parts_[part].w;
      }
      open_block(), at_ = 0;
    }
    const u32 at = at_++;
    two_rounds(at);
    return {memory_.words[0][at], memory_.words[1][at]};
  }

 private:
  static KSA_INLINE Wide factor(int which) { return Wide{} + kPhiloxFactors[which]; }

  KSA_INLINE void open_block() {
    const u64 one = u64(block_++) * kPhiloxFactors[0];
    const u64 two = u64(u32(one >> 32) ^ high_and_key_) * kPhiloxFactors[1];
    const Wide both = Wide{} + two, low = Wide{} + one;
    KSA_UNROLLED
    for (int part = 0; part < 2; ++part) {
      const Wide* const opening = memory_.openings[part];
      parts_[part] = {opening[0] ^ O::swap_halves(both), both, opening[1] ^ low, opening[2]};
    }
  }

  KSA_INLINE void two_rounds(u32 at) {
    KSA_UNROLLED
    for (u32 round = 0; round < 2; ++round) {
      const Wide* const keys = memory_.keys[2 + 2 * u64(at) + round];
      philox_round<Word>(parts_[0], keys[0], keys[1]);
      philox_round<Word>(parts_[1], keys[0], keys[1]);
    }
  }

  Memory& memory_;
  Block<Wide> parts_[2];
  u32 high_and_key_, block_ = 0, at_ = 4;
};

}  // namespace
}  // namespace ksa
