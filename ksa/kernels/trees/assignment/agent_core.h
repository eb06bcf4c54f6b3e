// One agent's knapsack, with a table for only those entries that its linear relaxation leaves open.
#pragma once

#include "agent_table.h"

namespace ksa {

class AgentCore {
 public:
  using Entry = AgentTable::Entry;

  // As AgentTable::solve. `usual_gap` is kept between calls for one agent, to guess the core.
  template <class Choose>
  i64 solve(AgentTable& table, i64 room, i64& usual_gap, u64& work, Choose choose) {
    if (room < kLeastRoom || table.entries.size() * double(room) < kLeastCells) {
      return table.solve(room, work, choose);
    }
    entries_.swap(table.entries), work += 100 + 25 * entries_.size();
    const i64 relaxed = relax(room);
    // A choice that decides an entry against its surplus stays that far below the relaxation.
    for (i64 guess = usual_gap + usual_gap / 2;;) {
      const i64 least_surplus = std::min(guess >> gain_shift_, kShort) * edge_.weight;
      i64 gain = 0, left = room;
      table.entries.clear(), chosen_.clear();
      for (size_t k = 0; k < entries_.size(); ++k) {
        if (surpluses_[k] > least_surplus) {
          gain += entries_[k].gain, left -= entries_[k].weight, chosen_.push_back(entries_[k].at);
        } else if (surpluses_[k] >= -least_surplus) {
          table.entries.push_back(entries_[k]);
        }
      }
      const i64 outside = std::max<i64>(relaxed - least_surplus, 0) / edge_.weight << gain_shift_;
      const auto misfits = [&](const Entry& entry) { return entry.weight > left; };
      table.entries.erase(std::remove_if(table.entries.begin(), table.entries.end(), misfits),
                          table.entries.end());
      gain = left < 0 ? 0 : gain + table.solve(left, work, [&](u32 at) { chosen_.push_back(at); });
      const i64 most = relaxed / edge_.weight << gain_shift_, gap = std::max<i64>(most - gain, 0);
      if (gain >= outside) {
        for (const u32 at : chosen_) choose(at);
        usual_gap = std::max(gap, usual_gap - usual_gap / 8);
        return std::min(gain, most);  // which is less where the table has rounded
      }
      guess = std::min(gap, 4 * guess + gap / 16) + (i64{2} << gain_shift_),
      work += 5 * entries_.size();
    }
  }

 private:
  static constexpr i64 kShort = 1 << 30, kLeastRoom = 60, kLeastCells = 8000;

  struct Short {
    i64 gain, weight;
  };

  // It gives the relaxation's bound. That and the surpluses are multiplied by the edge's weight.
  i64 relax(i64 room) {
    i64 total = 0;
    for (const Entry& entry : entries_) total += entry.gain;
    int weight_shift = 0;
    while (room >> weight_shift >= kShort) ++weight_shift;
    for (gain_shift_ = 0; total >> gain_shift_ >= kShort / 2;) ++gain_shift_;
    shorts_.clear(), room >>= weight_shift;
    for (const Entry& entry : entries_) {
      shorts_.push_back({-(-entry.gain >> gain_shift_), entry.weight >> weight_shift});
    }
    edge_ = first_misfit(room);
    i64 bound = edge_.gain * room;
    surpluses_.clear();
    for (const Short& one : shorts_) {
      surpluses_.push_back(one.gain * edge_.weight - edge_.gain * one.weight);
      bound += std::max<i64>(surpluses_.back(), 0);
    }
    return bound;
  }

  // By falling ratio. It is found by halving, and without branches that would be mispredicted.
  Short first_misfit(i64 room) {
    rest_ = shorts_;
    for (size_t size = rest_.size(); size;) {
      const Short pivot = rest_[size / 2];
      const auto lead = [&](const Short& one) {
        return one.gain * pivot.weight - pivot.gain * one.weight;
      };
      i64 better = 0, equal = 0;
      for (size_t k = 0; k < size; ++k) {
        const i64 ahead = lead(rest_[k]);
        better += ahead > 0 ? rest_[k].weight : 0, equal += ahead ? 0 : rest_[k].weight;
      }
      if (better <= room && better + equal > room) return pivot;
      const i64 side = better > room ? 1 : -1;
      if (better <= room) room -= better + equal;
      size_t kept = 0;
      for (size_t k = 0; k < size; ++k) {
        const Short one = rest_[kept] = rest_[k];
        kept += side * lead(one) > 0;
      }
      size = kept;
    }
    return {0, 1};
  }

  std::vector<Entry> entries_;
  std::vector<Short> shorts_, rest_;
  std::vector<i64> surpluses_;
  std::vector<u32> chosen_;
  Short edge_;
  int gain_shift_ = 0;
};

}  // namespace ksa
