// The least that the cheapest flips must lose to make a choice differ enough from an earlier one.
//
// A new item must be paid for by items that leave, so the table knows the room that is left too.
// It holds one byte for each earlier choice, side by side, so that one look checks them all.
#pragma once

#include <algorithm>
#include <cstring>
#include <vector>

#include "../runtime/watch.h"

namespace ksa {

// One small number for each of 16 earlier choices.
typedef signed char Lacks __attribute__((vector_size(16)));

class LackTable {
  typedef u8 Losses __attribute__((vector_size(16)));

 public:
  static constexpr size_t kLanes = sizeof(Lacks);
  static constexpr u64 kMostBytes = 1 << 24;

  // `weight` is in the rows' surrogate, where room that is left over is lost one for one.
  struct Flip {
    i64 loss, weight;
  };

  // `news` has `blocks` entries for each flip: what it adds to the items that each choice lacks.
  // It gives the work that this was.
  u64 fill(const std::vector<Flip>& flips, const Lacks* news, size_t blocks, u32 differ,
           i64 most_loss, u64 bytes, Watch& watch) {
    blocks_ = blocks, lacks_ = std::min(differ, kMostLack) + 1;
    for (loss_shift_ = 0; most_loss >> loss_shift_ >= kNever;) ++loss_shift_;
    stride_ = (lacks_ + 1) * blocks;
    const size_t cells = std::min(bytes, kMostBytes) / (stride_ * kLanes);
    flips_ = std::min(flips.size() + 1, std::max<size_t>(cells / kFewLevels, kFewFlips));
    flips_ = std::min<size_t>(flips_, kMostBytes / (stride_ * kLanes));
    levels_ = flips_ ? std::min(cells / flips_, kMostLevels) & ~size_t{1} : 0;
    levels_ = levels_ ? levels_ - 2 : 0;
    if (!flips_) return 0;

    i64 heaviest = 1;
    for (size_t at = 0; at + 1 < flips_; ++at) {
      heaviest = std::max(heaviest, std::abs(flips[at].weight));
    }
    const size_t reach = levels_ / 2 / kReach;
    for (room_shift_ = 0; size_t(heaviest >> room_shift_) > reach;) ++room_shift_;
    losses_.resize(flips_ * (levels_ + 1) * stride_);
    start();
    for (size_t at = 1; at < flips_; ++at) {
      watch.check();
      add(at, flips[at - 1], news + (at - 1) * blocks);
    }
    return losses_.size();
  }

  // Whether the cheapest `flips` might make up for what `news` leaves of the lacks, and lose no
  // more than that.
  KSA_INLINE bool admits(size_t flips, i64 room, const Lacks* lacks, const Lacks* news,
                         i64 most_loss) const {
    if (flips >= flips_) return true;
    const Losses* const cell = cell_at(flips, level_of(room >> room_shift_));
    const Losses most = Losses{} + u8(most_loss >> loss_shift_);
    Lacks fails = {};
    for (size_t block = 0; block < blocks_; ++block) {
      Lacks curable = Lacks{} - 2;  // the losses rise with the lack, and true is -1
      for (u32 row = 0; row <= lacks_; ++row) curable -= cell[row * blocks_ + block] <= most;
      const Lacks lack = lacks[block] - news[block];
      fails |= (curable == -2) | ((lack > curable) & (curable != (signed char)(lacks_ - 1)));
    }
    u64 halves[2];
    std::memcpy(halves, &fails, sizeof halves);
    return !(halves[0] | halves[1]);
  }

 private:
  static constexpr u32 kMostLack = 16, kReach = 5;
  static constexpr size_t kFewLevels = 64, kMostLevels = 1024, kFewFlips = 400;
  static constexpr u8 kNever = 255;

  static KSA_INLINE Losses lesser(Losses a, Losses b) { return a < b ? a : b; }

  // The last level stands for any room at all.
  KSA_INLINE size_t level_of(i64 rooms) const {
    return std::min<u64>(rooms + levels_ / 2, levels_);
  }

  // A cell has a row of blocks for a choice that lacks less than nothing, and one for each lack.
  KSA_INLINE const Losses* cell_at(size_t flips, size_t level) const {
    return &losses_[(flips * (levels_ + 1) + level) * stride_];
  }

  u8 in_a_byte(i64 loss) const { return u8(std::min<i64>(loss >> loss_shift_, kNever)); }

  void start() {
    for (size_t level = 0; level <= levels_; ++level) {
      const i64 rooms = level == levels_ ? 0 : i64(level) - i64(levels_ / 2);
      const i128 room = std::min<i128>(i128(rooms) * (i128{1} << room_shift_), i64{1} << 62);
      Losses* const cell = &losses_[level * stride_];
      std::fill_n(cell, stride_, Losses{} + kNever);
      if (room >= 0) std::fill_n(cell, 2 * blocks_, Losses{} + in_a_byte(i64(room)));
    }
  }

  void add(size_t at, const Flip& flip, const Lacks* news) {
    const Losses loss = Losses{} + in_a_byte(flip.loss);
    for (size_t level = 0; level <= levels_; ++level) {
      // A level stands for all the rooms that round down to it, so a flip leads to one of two.
      const i64 rooms = i64(level) - i64(levels_ / 2) - (flip.weight >> room_shift_);
      const Losses* const high = cell_at(at - 1, level == levels_ ? level : level_of(rooms));
      const Losses* const low = cell_at(at - 1, level == levels_ ? level : level_of(rooms - 1));
      const Losses* const without = cell_at(at - 1, level);
      Losses* const cell = &losses_[(at * (levels_ + 1) + level) * stride_];
      for (size_t block = 0; block < blocks_; ++block) {
        const auto after = [&](size_t row) {
          return lesser(high[row * blocks_ + block], low[row * blocks_ + block]);
        };
        const Lacks gains = news[block] > 0, loses = news[block] < 0;
        Losses fewer = after(0), same = fewer;
        for (size_t row = 0; row <= lacks_; ++row) {
          const Losses more = row < lacks_ ? after(row + 1) : same;
          const Losses rest = row == 0 ? same : gains ? fewer : loses ? more : same;
          const size_t entry = row * blocks_ + block;
          cell[entry] = lesser(without[entry], lesser(rest, kNever - loss) + loss);
          fewer = same, same = more;
        }
      }
    }
  }

  using i128 = __int128;

  std::vector<Losses> losses_;
  size_t blocks_ = 0, stride_ = 0, flips_ = 0, levels_ = 0;
  u32 lacks_ = 0;
  int loss_shift_ = 0, room_shift_ = 0;
};

}  // namespace ksa
