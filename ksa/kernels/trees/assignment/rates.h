// The linear relaxation of an assignment, solved roughly: a rate for each agent's capacity, and
// for each further row.
#pragma once

#include "problem.h"

namespace ksa {

class AgentRates {
 public:
  double spread = 1;  // between the jobs' best and worst scaled gains

  // A rate rises while too many jobs like its agent best.
  AgentRates(const Assignments& problem, const AssignmentNode& node, u64& work)
      : problem_(problem), node_(node), rates_(node.rooms.size() + 1) {
    double weight = 1;
    const auto gains_less = [&](u32 a, u32 b) {
      return problem.scaled_gains[a] < problem.scaled_gains[b];
    };
    for (u32 first = 0, last; first < node.open.size(); first = last) {
      last = problem.end_of_job(node.open, first), jobs_.push_back({first, last});
      const u32* const open = node.open.data();
      const auto [least, most] = std::minmax_element(open + first, open + last, gains_less);
      spread += problem.scaled_gains[*most] - problem.scaled_gains[*least];
      weight += problem.options[open[first]].weight;
    }
    usual_ = spread / weight;
    size_t terms = node.open.size();
    for (const auto& row : problem.further.rows) {
      double reach = 1;
      for (const auto& term : row) reach += std::abs(term.weight);
      row_weights_.push_back(reach / row.size()), terms += row.size();
    }
    row_rates_.resize(row_weights_.size());
    const double decay = 1 - std::clamp(terms / 2e5, 0.02, 0.15);
    for (double step = 1; step > 3e-4; step *= decay) move_rates(step), work += 3 * terms;
  }

  std::vector<double> prices() const {
    std::vector<double> prices(problem_.highest_prices.size());
    for (const Span& job : jobs_) {
      const u32 option = node_.open[best_of(job, node_.rooms, 0)];
      const i64 number = problem_.options[option].job;
      const double highest = problem_.highest_prices[number];
      prices[number] = std::clamp(net_gain(option, 0), -highest, highest);
    }
    for (size_t row = 0, at = problem_.jobs; row < row_rates_.size(); ++row, ++at) {
      const double price = std::ldexp(row_rates_[row], problem_.row_shifts[row]);
      prices[at] = std::min(price, problem_.highest_prices[at]);
    }
    return prices;
  }

  // Gives each job its best option that still fits, with ever dearer capacity until all fit. It
  // gives no options if they never do.
  std::vector<u32> greedy_choice(u64& work) const {
    for (double surcharge = usual_ / 256; surcharge < usual_ * 1000; surcharge *= 2) {
      std::vector<i64> rooms = node_.rooms;
      std::vector<u32> places;
      for (const Span& job : jobs_) {
        const u32 at = best_of(job, rooms, surcharge);
        if (at == job.last) break;
        places.push_back(at), load(rooms, at, 1);
      }
      work += 3 * node_.open.size();
      if (places.size() < jobs_.size()) continue;
      const std::vector<u32> plain = choice_of(places, work);
      if (plain.empty()) continue;
      use_what_is_left(places, rooms), work += 3 * kLastPasses * node_.open.size();
      const std::vector<u32> fuller = choice_of(places, work);
      return fuller.empty() ? plain : fuller;
    }
    return {};
  }

 private:
  struct Span {
    u32 first, last;
  };

  static constexpr int kLastPasses = 8;

  void load(std::vector<i64>& rooms, u32 at, i64 sign) const {
    const Option& option = problem_.options[node_.open[at]];
    if (option.agent >= 0) rooms[option.agent] -= sign * option.weight;
  }

  // Each job in turn takes an option that gains more and fits, at ever cheaper capacity.
  void use_what_is_left(std::vector<u32>& places, std::vector<i64>& rooms) const {
    const auto gain_at = [&](u32 at) { return problem_.options[node_.open[at]].gain; };
    for (int pass = kLastPasses; pass-- > 0;) {
      for (size_t job = 0; job < jobs_.size(); ++job) {
        load(rooms, places[job], -1);
        const u32 at = best_of(jobs_[job], rooms, -usual_ * 2 / (1 << pass));
        if (gain_at(at) > gain_at(places[job])) places[job] = at;
        load(rooms, places[job], 1);
      }
    }
  }

  // It gives no options if they break a further row.
  std::vector<u32> choice_of(const std::vector<u32>& places, u64& work) const {
    AssignmentNode node = node_;
    std::vector<u8> is_out(node.open.size(), true);
    for (const u32 at : places) is_out[at] = false;
    return problem_.narrow(node, is_out, work) ? node.taken : std::vector<u32>();
  }

  void move_rates(double step) {
    std::vector<double> loads(rates_.size()), sums(row_rates_.size()), sizes = row_weights_;
    for (const Span& job : jobs_) {
      const u32 best = node_.open[best_of(job, node_.rooms, 0)];
      loads[problem_.options[best].agent + 1] += problem_.options[best].weight;
      for (const auto& [row, weight] : problem_.further.columns[best]) {
        sums[row] += weight, sizes[row] += std::abs(weight);
      }
    }
    for (size_t at = 1; at < rates_.size(); ++at) {
      const double excess = (loads[at] - node_.rooms[at - 1]) / (node_.rooms[at - 1] + 1.0);
      rates_[at] = std::max(0.0, rates_[at] + step * usual_ * std::min(excess, 1.0));
    }
    for (size_t row = 0; row < sums.size(); ++row) {
      const double room = double(node_.row_rooms[row]);
      const double excess = (sums[row] - room) / std::max(sizes[row], std::abs(room));
      const double usual = spread / (jobs_.size() + 1) / row_weights_[row];
      row_rates_[row] = std::max(0.0, row_rates_[row] + step * usual * excess);
    }
  }

  double net_gain(u32 number, double surcharge) const {
    const Option& option = problem_.options[number];
    double cost = (rates_[option.agent + 1] + surcharge) * option.weight;
    for (const auto& [row, weight] : problem_.further.columns[number]) {
      cost += row_rates_[row] * weight;
    }
    return problem_.scaled_gains[number] - cost;
  }

  // It gives the span's end if no option fits.
  u32 best_of(const Span& job, const std::vector<i64>& rooms, double surcharge) const {
    u32 best = job.last;
    double most = -HUGE_VAL;
    for (u32 at = job.first; at < job.last; ++at) {
      const Option& option = problem_.options[node_.open[at]];
      if (option.agent >= 0 && option.weight > rooms[option.agent]) continue;
      if (const double net = net_gain(node_.open[at], surcharge); net > most) best = at, most = net;
    }
    return best;
  }

  const Assignments& problem_;
  const AssignmentNode& node_;
  std::vector<Span> jobs_;
  std::vector<double> rates_;                    // the first is for options without an agent
  std::vector<double> row_rates_, row_weights_;  // the latter on average
  double usual_;
};

}  // namespace ksa
