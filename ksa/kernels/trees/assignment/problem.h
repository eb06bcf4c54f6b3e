// Jobs, each of which takes exactly one of its options. An option may use up one agent's capacity.
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "../rows.h"

namespace ksa {

struct Option {
  i64 gain, weight, job, agent;  // the agent is -1 for none
};

// What a node has decided, and the prices from which it starts.
struct AssignmentNode {
  std::vector<u32> open, taken;  // options, of which the open ones are in rising order
  std::vector<i64> rooms, row_rooms;
  i64 gain = 0;
  std::vector<double> prices;  // of the jobs and then of the further rows, in scaled gains
  double reach = 0;            // how far below the bound the next steps aim

  u64 bytes() const {
    return 4 * (open.size() + taken.size()) + 8 * (2 * rooms.size() + 2 * prices.size());
  }
};

// The options are in the order of their jobs, and their absolute gains sum to less than 2^52.
struct Assignments {
  std::vector<Option> options;
  std::vector<i64> capacities;
  SparseRows further;
  u32 jobs;

  // Bounds are sums of scaled whole numbers. Gains are rounded up and rows down, which keeps them
  // valid, and with prices up to the highest, no sum overflows.
  int shift;
  std::vector<i64> scaled_gains;
  std::vector<int> row_shifts;
  std::vector<double> highest_prices;
  std::vector<double> row_scales;  // which give a row's subgradient the size of a job's

  Assignments(std::vector<Option> its_options, std::vector<i64> its_capacities, SparseRows rows)
      : options(std::move(its_options)),
        capacities(std::move(its_capacities)),
        further(std::move(rows)),
        jobs(u32(options.back().job + 1)) {
    const double highest = 0x1p59 / (options.size() + jobs);
    double largest = 1;
    for (const Option& option : options) largest = std::max<double>(largest, std::abs(option.gain));
    shift = std::ilogb(highest / 256 / largest);
    for (const Option& option : options) scaled_gains.push_back(-scaled_down(-option.gain, shift));
    highest_prices.assign(jobs, highest);
    for (const auto& row : further.rows) {
      double reach = 1;
      for (const auto& term : row) reach += std::abs(term.weight);
      const int down = row_shifts.emplace_back(std::max(0, std::ilogb(reach) - 26));
      reach = std::ldexp(reach, -down);
      highest_prices.push_back(0x1p58 / further.rows.size() / (reach + row.size()));
      const double usually_taken = std::max(1.0, double(row.size()) * jobs / options.size());
      row_scales.push_back(row.size() / reach / std::sqrt(usually_taken));
    }
  }

  static i64 scaled_down(i64 value, int shift) {
    return shift < 0 ? value >> -shift : value * (i64{1} << shift);
  }

  AssignmentNode whole() const {
    AssignmentNode node{{}, {}, capacities, further.limits, 0, {}, 0};
    for (u32 option = 0; option < options.size(); ++option) node.open.push_back(option);
    return node;
  }

  // Gives the end of the run of open options that begins at `first` and has one job.
  u32 end_of_job(const std::vector<u32>& open, u32 first) const {
    const i64 job = options[open[first]].job;
    while (++first < open.size() && options[open[first]].job == job) continue;
    return first;
  }

  // Drops the options whose places `is_out` marks, and decides what follows from single limits.
  // It gives false if nothing can fit.
  bool narrow(AssignmentNode& node, std::vector<u8>& is_out, u64& work) const {
    for (bool has_changed = true; has_changed;) {
      has_changed = false;
      std::vector<i64> slacks = node.row_rooms;
      for (const u32 option : node.open) {
        for (const auto& [row, weight] : further.columns[option]) {
          slacks[row] -= std::min<i64>(weight, 0), work += 4;
        }
      }
      if (std::any_of(slacks.begin(), slacks.end(), [](i64 slack) { return slack < 0; })) {
        return false;
      }
      work += 100 + 8 * node.open.size() + 2 * slacks.size();
      u32 kept = 0;
      for (u32 first = 0, last; first < node.open.size(); first = last) {
        const u32 before = kept;
        last = end_of_job(node.open, first);
        for (u32 at = first; at < last; ++at) {
          if (!is_out[at] && fits(node.open[at], node, slacks)) node.open[kept++] = node.open[at];
        }
        if (kept == before) return false;
        if (kept == before + 1) take(node, node.open[--kept]), has_changed = true;
      }
      node.open.resize(kept), is_out.assign(kept, false);
    }
    return true;
  }

 private:
  bool fits(u32 option, const AssignmentNode& node, const std::vector<i64>& slacks) const {
    for (const auto& [row, weight] : further.columns[option]) {
      if (weight > slacks[row]) return false;
    }
    return options[option].agent < 0 || options[option].weight <= node.rooms[options[option].agent];
  }

  void take(AssignmentNode& node, u32 option) const {
    node.taken.push_back(option), node.gain += options[option].gain;
    if (options[option].agent >= 0) node.rooms[options[option].agent] -= options[option].weight;
    for (const auto& [row, weight] : further.columns[option]) node.row_rooms[row] -= weight;
  }
};

}  // namespace ksa
