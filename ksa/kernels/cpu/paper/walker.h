// The paper's chain at any size. A move's random words and tolerance do not depend on the state, so
// vectors compute them for a batch of consecutive moves, and a short scalar loop applies them. That
// needs no gathers, and it speeds up one long chain as much as many short ones.
#pragma once

#include <initializer_list>

#include "../philox.h"
#include "problem.h"

namespace ksa {
namespace {

template <class Value, int Lanes>
class PaperWalker {
  using Word = Vector<u32, Lanes>;
  using O = Ops<Word>;
  using Wide = typename O::Wide;
  using P = Packing<Value>;
  static constexpr int kInFlight = Lanes == 16 ? 5 : 3;   // Philox vectors at once
  static constexpr u32 kBatch = Lanes == 16 ? 160 : 144;  // whole rounds of those; holds 135 moves

 public:
  explicit PaperWalker(const PaperProblem<Value>& problem) : problem_(problem) {}

  // `walk.move` must be a multiple of four, so that it starts a Philox block.
  void advance(Walk<Value>& walk, u64 moves) {
    for (const u64 end = walk.move + moves; walk.move < end;) {
      const u32 count = end - walk.move < kBatch ? u32(end - walk.move) : kBatch;
      load_temperatures(walk.move, count);
      draw_words(walk.chain, walk.move, count);
      draw_tolerances(count);
      for (u32 done = 0; done < count;) {
        draw_slots(walk.state.inside, done, count);
        const u32 first = done;
        done = exchange_until_fit(walk, first, count);
        walk.slots.note(x_slots_ + first, done - first);
        walk.slots.note(z_slots_ + first, done - first);
        if (done == count) break;
        paper_move(walk.state, walk.slots, problem_.size, a_[done], b_[done], tolerances_[done]);
        ++done;
      }
      walk.move += count;
    }
  }

 private:
  void load_temperatures(u64 move, u32 count) {
    const u64 period = problem_.moves_per_temperature;
    if (move == loaded_move_ && count <= loaded_count_) return;
    if (move >= steady_from_ && move + count <= steady_until_) return;
    const bool steady = move % period + kBatch <= period;
    steady_from_ = move;
    steady_until_ = steady ? move - move % period + period : move;
    loaded_move_ = move;
    loaded_count_ = steady ? kBatch : count;
    Cooling cooling(problem_.temperatures, period, move);
    for (u32 i = 0; i < loaded_count_; ++i) {
      const Temperature<u32>& temperature = cooling.next();
      mantissa_[i] = temperature.mantissa;
      down_[i] = temperature.down;
      up_[i] = temperature.up;
      cap_[i] = temperature.cap;
    }
  }

  void draw_words(u64 chain, u64 move, u32 count) {
    const bool one_word = problem_.size <= kMostOneWordItems;
    u64 block = one_word ? move / 4 : move / 2;
    for (u64 i = 0; i < count;) {
      Block<Wide> blocks[kInFlight];
      for (Block<Wide>& counter : blocks) {
        counter = philox_counter(O::count_from(block, 1), Wide{} + chain);
        block += Lanes / 2;
      }
      philox<Word>(blocks, problem_.seed);
      if (one_word) {
#pragma GCC unroll 5
        for (const Block<Wide>& words : blocks) {
          const Word xy = O::interleave(words.x, words.y), zw = O::interleave(words.z, words.w);
          for (const Word a :
               {O::template zip_pairs<0>(xy, zw), O::template zip_pairs<1>(xy, zw)}) {
            store(a_ + i, a);
            store(b_ + i, spread(a));
            i += Lanes;
          }
        }
      } else {
#pragma GCC unroll 5
        for (const Block<Wide>& words : blocks) {
          store(a_ + i, O::interleave(words.x, words.z));
          store(b_ + i, O::interleave(words.y, words.w));
          i += Lanes;
        }
      }
    }
  }

  void draw_tolerances(u32 count) {
    using Values = Vector<Value, Lanes>;
    for (u64 i = 0; i < count; i += Lanes) {
      const Temperature<Word> temperature{load<Word>(mantissa_ + i), load<Word>(down_ + i),
                                          load<Word>(up_ + i), load<Word>(cap_ + i)};
      const Word random = spread(load<Word>(b_ + i));
      store(tolerances_ + i,
            __builtin_convertvector(unshifted_tolerance(random, temperature), Values)
                << __builtin_convertvector(temperature.up, Values));
    }
  }

  // Holds until the next item is added. With nothing inside, X is exchanged with itself.
  void draw_slots(u32 inside, u32 first, u32 count) {
    for (u64 i = first - first % Lanes; i < count; i += Lanes) {
      const Word x = inside + pick(load<Word>(a_ + i), Word{} + (problem_.size - inside));
      store(x_slots_ + i, x);
      store(z_slots_ + i, inside ? pick(load<Word>(b_ + i), Word{} + inside) : x);
    }
  }

  // The exchange half of paper_move on packed items. It stops at the first X that fits.
  u32 exchange_until_fit(Walk<Value>& walk, u64 move, u64 count) {
    Packed<Value>* const slots = walk.slots.items;
    Packed<Value> total = P::pack(walk.state.profit, walk.state.slack);
    Value best = walk.state.best;
#pragma GCC unroll 4
    for (; move < count; ++move) {
      u64 x_slot = x_slots_[move], z_slot = z_slots_[move];
      const Packed<Value> x = slots[x_slot], z = slots[z_slot];
      if (__builtin_expect(total + x >= 0, 0)) break;
      Packed<Value> change = x - z;
      const Packed<Value> margin = Value(P::profit(change) + tolerances_[move]);
      // A negative total or margin refuses the exchange, with no branch to mispredict.
      change &= ~(((total + change) | margin) >> (2 * P::kBits - 1));
      asm("" : "+r"(x_slot), "+r"(z_slot));  // keeps indexed stores: two address sums fewer
      slots[x_slot] = x - change;
      slots[z_slot] = z + change;
      total += change;
      if (__builtin_expect(P::profit(total) > best, 0)) {
        best = P::profit(total);
        asm volatile("");  // keeps this a branch, off the chain of dependent instructions
      }
    }
    walk.state = {walk.state.inside, P::room(total), P::profit(total), best};
    return u32(move);
  }

  alignas(64) u32 a_[kBatch], b_[kBatch], x_slots_[kBatch], z_slots_[kBatch];
  alignas(64) Value tolerances_[kBatch];
  alignas(64) u32 mantissa_[kBatch] = {}, down_[kBatch] = {}, up_[kBatch] = {}, cap_[kBatch] = {};
  u64 loaded_move_ = 0, steady_from_ = 0, steady_until_ = 0;
  u32 loaded_count_ = 0;
  const PaperProblem<Value> problem_;
};

}  // namespace
}  // namespace ksa
