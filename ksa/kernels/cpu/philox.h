// Philox4x32-10 (Salmon et al., SC 2011) with cuRAND's layout: the key is the seed, and the counter
// is the block's number followed by the subsequence, which is the chain.
#pragma once

#include "lanes.h"

namespace ksa {

template <class Word>
struct Block {
  Word x, y, z, w;
};

constexpr u32 kPhiloxFactors[] = {0xD2511F53u, 0xCD9E8D57u};
constexpr u32 kPhiloxKeySteps[] = {0x9E3779B9u, 0xBB67AE85u};

// Words live in the low halves of 64-bit lanes. The multiply ignores the high halves, so they may
// hold leftovers.
template <class Word, class Wide, class Key>
KSA_INLINE void philox_round(Block<Wide>& block, Key key0, Key key1) {
  using O = Ops<Word>;
  const Wide first = O::wide_product(block.x, Wide{} + kPhiloxFactors[0]);
  const Wide second = O::wide_product(block.z, Wide{} + kPhiloxFactors[1]);
  block = {O::swap_halves(second) ^ (block.y ^ key0), second,
           O::swap_halves(first) ^ (block.w ^ key1), first};
}

// Several blocks at once hide the multiply's latency.
template <class Word, class Wide, int Count>
KSA_INLINE void philox(Block<Wide> (&blocks)[Count], u64 seed) {
  u32 key0 = u32(seed), key1 = u32(seed >> 32);
#pragma GCC unroll 10
  for (int round = 0; round < 10; ++round) {
#pragma GCC unroll 5
    for (Block<Wide>& block : blocks) philox_round<Word>(block, key0, key1);
    key0 += kPhiloxKeySteps[0], key1 += kPhiloxKeySteps[1];
  }
}

template <class Wide>
KSA_INLINE Block<Wide> philox_counter(Wide block, Wide chain) {
  return {block, block >> 32, chain, chain >> 32};
}

// One chain's blocks, as curand4 gives them.
class ScalarStream {
 public:
  KSA_INLINE ScalarStream(u64 seed, u64 chain, u64 block)
      : seed_(seed), chain_(chain), block_(block) {}

  KSA_INLINE Block<u32> next() {
    Block<u64> block[] = {philox_counter(block_++, chain_)};
    philox<u32>(block, seed_);
    return {u32(block->x), u32(block->y), u32(block->z), u32(block->w)};
  }

 private:
  u64 seed_, chain_, block_;
};

// The blocks of consecutive chains, one chain a lane.
template <class Word>
class LaneStream {
  using O = Ops<Word>;
  using Wide = typename O::Wide;

 public:
  KSA_INLINE LaneStream(u64 seed, u64 first_chain, u64 block = 0)
      : seed_(seed), block_(block), even_chains_(O::count_from(first_chain, 2)) {}

  KSA_INLINE Block<Word> next() {
    const Wide block = Wide{} + block_++;
    Block<Wide> halves[] = {philox_counter(block, even_chains_),
                            philox_counter(block, even_chains_ + 1)};
    philox<Word>(halves, seed_);
    const auto& [even, odd] = halves;
    return {O::interleave(even.x, odd.x), O::interleave(even.y, odd.y),
            O::interleave(even.z, odd.z), O::interleave(even.w, odd.w)};
  }

 private:
  u64 seed_;
  u64 block_;
  Wide even_chains_;
};

}  // namespace ksa
