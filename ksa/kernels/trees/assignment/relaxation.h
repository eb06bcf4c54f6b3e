// Prices "each job once" and the further rows, which leaves one knapsack for each agent.
//
// Subgradient steps move the prices. Any prices give a valid bound, and it is worked out in whole
// numbers. Deciding options by what they would cost follows Posta, Ferland and Michelon (2012).
#pragma once

#include <limits>

#include "../divers.h"
#include "agent_core.h"
#include "problem.h"

namespace ksa {

class AssignmentRelaxation {
 public:
  std::vector<u8> is_chosen;  // for each open option, by the last step
  std::vector<float> shares;  // the same, as an average over the steps
  bool covers_each_job = false;
  i64 bound = 0;           // the least so far
  std::vector<i64> if_in;  // the bound with each open option taken, after `probe`

  explicit AssignmentRelaxation(const Assignments& problem)
      : problem_(problem), by_agent_(problem.capacities.size()), usual_gaps_(by_agent_.size()) {}

  // The node must outlive the calls that follow. It keeps the best prices.
  void begin(AssignmentNode& node, u64& work) {
    node_ = &node, prices_ = node.prices, direction_.assign(prices_.size(), 0);
    const size_t size = node.open.size();
    for (auto& places : by_agent_) places.clear();
    jobs_.clear(), shares.assign(size, 0), reduced_.resize(size), free_.clear();
    for (u32 at = 0; at < size; ++at) {
      const Option& option = problem_.options[node.open[at]];
      if (jobs_.empty() || jobs_.back().number != option.job)
        jobs_.push_back({u32(option.job), at});
      jobs_.back().last = at + 1;
      if (option.agent >= 0) by_agent_[option.agent].push_back({at, 0, option.weight});
      free_.push_back(option.agent < 0);
    }
    least_ = std::numeric_limits<i64>::max(), steps_ = failures_ = 0;
    work += 200 + 6 * size + 2 * prices_.size();
  }

  size_t jobs() const { return jobs_.size(); }

  double unrounded_bound() const { return node_->gain + std::ldexp(least_, -problem_.shift); }

  void step(i64 wanted, u64& work) {
    i64 total = price_options(work);
    is_chosen.assign(reduced_.size(), false);
    for (u32 agent = 0; agent < by_agent_.size(); ++agent) {
      if (!load(agent)) continue;
      const auto choose = [&](u32 at) { is_chosen[at] = true; };
      total += core_.solve(table_, node_->rooms[agent], usual_gaps_[agent], work, choose);
    }
    double& reach = node_->reach;  // Polyak's step, towards a level that adapts
    if (total < least_) {
      if (steps_) reach *= 1.2;
      least_ = total, node_->prices = prices_, bound = whole(total), failures_ = 0;
    } else if (++failures_ % 3 == 0) {
      reach *= 0.7;
    }
    const double unit = std::ldexp(1, problem_.shift);
    const double needed = least_ - unit * double(wanted - node_->gain - 1);
    reach = std::min(std::max(reach, unit / 10), std::max(2 * needed, 1.0));
    move_prices(total - double(least_) + reach);
    const float part = std::max(1.0f / ++steps_, 0.1f);
    for (size_t at = 0; at < shares.size(); ++at) shares[at] += part * (is_chosen[at] - shares[at]);
  }

  // Taking an option costs what its own agent loses, and what the job's other agents lose.
  void probe(u64& work) {
    prices_ = node_->prices;
    i64 total = price_options(work);
    if_in = reduced_, loss_if_out_.assign(reduced_.size(), 0);
    for (u32 agent = 0; agent < by_agent_.size(); ++agent) {
      if (!load(agent)) continue;
      const i64 most = table_.probe(node_->rooms[agent], work, [&](u32 at, i64 out, i64 in) {
        loss_if_out_[at] = std::max<i64>(in - out, 0), if_in[at] = std::min<i64>(in - out, 0);
      });
      for (const auto& entry : by_agent_[agent]) {
        if (reduced_[entry.at] <= 0) if_in[entry.at] += table_.most_beside(entry.weight) - most;
      }
      total += most;
    }
    for (const Job& job : jobs_) {
      i64 without = total, most = kNoGain;
      for (u32 at = job.first; at < job.last; ++at) without -= loss_if_out_[at];
      for (u32 at = job.first; at < job.last; ++at) {
        most = std::max(most, if_in[at] = whole(without + loss_if_out_[at] + if_in[at]));
      }
      bound = std::min(bound, most);
    }
  }

 private:
  struct Job {
    u32 number, first, last = 0;  // its span of the open options
    u32 spare = 0;                // its best option without an agent, if its price is just that
  };

  static constexpr u32 kNone = ~0u;
  static constexpr double kMomentum = 0.8;

  i64 whole(i64 total) const {
    if (problem_.shift >= 0) return node_->gain + (total >> problem_.shift);
    const i64 most = i64{1} << (55 + problem_.shift);  // beyond every gain
    return node_->gain + Assignments::scaled_down(std::clamp(total, -most, most), -problem_.shift);
  }

  bool load(u32 agent) {
    size_t size = 0;
    table_.entries.resize(by_agent_[agent].size());
    for (const auto& [at, unused, weight] : by_agent_[agent]) {
      table_.entries[size] = {at, reduced_[at], weight}, size += reduced_[at] > 0;
    }
    table_.entries.resize(size);
    return size;
  }

  i64 row_room(u32 row) const { return node_->row_rooms[row] >> problem_.row_shifts[row]; }

  // It gives what the prices themselves add to the bound.
  i64 price_options(u64& work) {
    const std::vector<u32>& open = node_->open;
    i64 total = 0;
    for (u32 at = 0; at < open.size(); ++at) reduced_[at] = problem_.scaled_gains[open[at]];
    if (const u32 rows = u32(node_->row_rooms.size())) {
      const double* const prices = prices_.data() + problem_.jobs;
      for (u32 row = 0; row < rows; ++row) total += i64(prices[row]) * row_room(row);
      for (u32 at = 0; at < open.size(); ++at) {
        for (const auto& [row, weight] : problem_.further.columns[open[at]]) {
          reduced_[at] -= i64(prices[row]) * (weight >> problem_.row_shifts[row]), work += 3;
        }
      }
    }
    for (Job& job : jobs_) {
      i64 price = i64(prices_[job.number]);
      job.spare = kNone;
      for (u32 at = job.first; at < job.last; ++at) {
        if (free_[at] && reduced_[at] >= price) price = reduced_[job.spare = at];
      }
      if (job.spare != kNone) prices_[job.number] = double(price);
      for (u32 at = job.first; at < job.last; ++at) reduced_[at] -= price;
      total += price;
    }
    work += 200 + 6 * open.size() + 25 * jobs_.size() + 10 * node_->row_rooms.size();
    return total;
  }

  void move_prices(double fall) {
    double squares = 0;
    covers_each_job = true;
    for (const Job& job : jobs_) {
      i32 excess = -1;
      for (u32 at = job.first; at < job.last; ++at) excess += is_chosen[at];
      if (excess < 0 && job.spare != kNone) is_chosen[job.spare] = true, excess = 0;
      double& direction = direction_[job.number];
      direction = kMomentum * direction + excess, squares += direction * direction;
      covers_each_job &= !excess;
    }
    const u32 jobs = problem_.jobs, rows = u32(node_->row_rooms.size());
    excesses_.assign(rows, 0);
    for (u32 at = 0; rows && at < is_chosen.size(); ++at) {
      if (!is_chosen[at]) continue;
      for (const auto& [row, weight] : problem_.further.columns[node_->open[at]]) {
        excesses_[row] += weight >> problem_.row_shifts[row];
      }
    }
    for (u32 row = 0; row < rows; ++row) {
      double& direction = direction_[jobs + row];
      direction =
          kMomentum * direction + (excesses_[row] - row_room(row)) * problem_.row_scales[row];
      if (direction < 0 && !prices_[jobs + row]) direction = 0;
      squares += direction * direction;
    }
    const double length = fall / std::max(squares, 1.0);
    for (const Job& job : jobs_) move(job.number, length, -problem_.highest_prices[job.number]);
    for (u32 row = 0; row < rows; ++row) move(jobs + row, length * problem_.row_scales[row], 0);
  }

  void move(u32 at, double length, double lowest) {
    const double price = prices_[at] + length * direction_[at];
    prices_[at] = std::clamp(price, lowest, problem_.highest_prices[at]);
  }

  const Assignments& problem_;
  AssignmentNode* node_ = nullptr;
  std::vector<Job> jobs_;
  std::vector<std::vector<AgentTable::Entry>> by_agent_;
  std::vector<i64> usual_gaps_;
  std::vector<u8> free_;  // of any agent
  std::vector<double> prices_, direction_;
  std::vector<i64> reduced_, loss_if_out_, excesses_;
  AgentTable table_;
  AgentCore core_;
  i64 least_ = 0;
  u32 steps_ = 0, failures_ = 0;
};

}  // namespace ksa
