// One agent's knapsack, by a table over its capacity.
#pragma once

#include <algorithm>
#include <vector>

#include "../../common/types.h"
#include "../../runtime/cloned.h"

namespace ksa {

// Gains are rounded up and weights down where they are long, so every value is a valid bound.
class AgentTable {
 public:
  struct Entry {
    u32 at;    // for the caller
    i64 gain;  // above 0
    i64 weight;
  };

  std::vector<Entry> entries;

  // Gives the most gain, and passes `choose` each entry of a choice that has it.
  template <class Choose>
  i64 solve(i64 room, u64& work, Choose choose) {
    shorten(room);
    if (total_weight_ <= room_) {
      i64 gain = 0;
      for (const Entry& entry : entries) gain += entry.gain, choose(entry.at);
      return gain;
    }
    work += fill_what_counts();
    i32 left = room_;
    for (size_t k = entries.size(); k-- > 0;) {
      left = std::min(left, tops_[k + 1]);
      if (row(k + 1)[left] != row(k)[left]) choose(entries[k].at), left -= weights_[k];
    }
    return i64(row(entries.size())[room_]) << gain_shift_;
  }

  // Gives the most gain, and passes `note` each entry with the most without it and with it.
  template <class Note>
  i64 probe(i64 room, u64& work, Note note) {
    shorten(room);
    work += entries.size() * (40 + room_ / 2) + room_ / 4;
    for (size_t k = 0; k < entries.size(); ++k) add(k, row(k), row(k + 1), 0, room_);
    later_.assign(stride_, 0);  // for the entries after one, by the room that they leave
    for (size_t k = entries.size(); k-- > 0;) {
      const i32 weight = weights_[k], out = best_sum(row(k), later_.data(), room_ + 1);
      const i32 in = gains_[k] + best_sum(row(k), later_.data() + weight, room_ + 1 - weight);
      note(entries[k].at, i64(out) << gain_shift_, i64(in) << gain_shift_);
      add_later(gains_[k], weight);
    }
    return most_beside(0);
  }

  // After `probe`: the most gain beside something of this weight, which fits.
  i64 most_beside(i64 weight) {
    return i64(row(entries.size())[room_ - (weight >> weight_shift_)]) << gain_shift_;
  }

 private:
  static constexpr i64 kMostColumns = 4096, kMostCells = 1 << 21, kLanes = 8;

  typedef i32 Eight __attribute__((vector_size(32), aligned(4), may_alias));

  static KSA_INLINE Eight& eight(i32* first) { return *reinterpret_cast<Eight*>(first); }

  i32* row(size_t k) { return cells_.data() + k * stride_; }

  void shorten(i64 room) {
    const i64 columns = std::clamp<i64>(kMostCells / (entries.size() + 1), 16, kMostColumns);
    i64 gain = 0, weight = 0;
    for (const Entry& entry : entries) gain += entry.gain;
    for (gain_shift_ = 0; gain >> gain_shift_ >> 30;) ++gain_shift_;
    for (weight_shift_ = 0; room >> weight_shift_ >= columns;) ++weight_shift_;
    room_ = i32(room >> weight_shift_), stride_ = (room_ / kLanes + 2) * kLanes;
    gains_.clear(), weights_.clear();
    for (const Entry& entry : entries) {
      gains_.push_back(i32(-(-entry.gain >> gain_shift_)));
      weight += weights_.emplace_back(i32(entry.weight >> weight_shift_));
    }
    cells_.resize(std::max(cells_.size(), (entries.size() + 1) * stride_));
    std::fill_n(row(0), stride_, 0);
    total_weight_ = weight;
  }

  // Whole vectors may run past `last`, into cells that nobody reads.
  KSA_INLINE void add(size_t k, i32* before, i32* after, i32 first, i32 last) {
    const i32 gain = gains_[k], weight = weights_[k];
    for (i32 at = first; at < weight; at += kLanes) eight(after + at) = eight(before + at);
    for (i32 at = std::max(first, weight); at <= last; at += kLanes) {
      const Eight without = eight(before + at), with = eight(before + at - weight) + gain;
      eight(after + at) = with > without ? with : without;
    }
  }

  // A row needs no more room than its entries weigh, and no less than the later ones leave.
  KSA_CLONED u64 fill_what_counts() {
    u64 cells = 0;
    i64 later_weight = total_weight_;
    tops_.assign(1, 0);
    for (size_t k = 0; k < entries.size(); ++k) {
      const i32 top = tops_[k], new_top = tops_.emplace_back(std::min(room_, top + weights_[k]));
      const Eight full = Eight{} + row(k)[top];
      for (i32 at = top + 1; at <= new_top; at += kLanes) eight(row(k) + at) = full;
      const i32 first = i32(std::max<i64>(0, room_ - (later_weight -= weights_[k])));
      add(k, row(k), row(k + 1), first, new_top), cells += 240 + new_top - first;
    }
    return cells / kLanes;
  }

  KSA_CLONED static i32 best_sum(const i32* one, const i32* other, i32 count) {
    i32 most = 0;
    for (i32 at = 0; at < count; ++at) most = std::max(most, one[at] + other[at]);
    return most;
  }

  KSA_CLONED void add_later(i32 gain, i32 weight) {
    i32* const later = later_.data();
    const i32 last = room_ - weight;
    for (i32 at = 0; at <= last; ++at) later[at] = std::max(later[at], later[at + weight] + gain);
  }

  std::vector<i32> gains_, weights_, tops_, cells_, later_;
  i64 total_weight_ = 0;
  size_t stride_ = 0;
  i32 room_ = 0;
  int gain_shift_ = 0, weight_shift_ = 0;
};

}  // namespace ksa
