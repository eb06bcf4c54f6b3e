// Finds good assignments by deciding most jobs on a guess, and searching the rest for a while.
#pragma once

#include <numeric>
#include <random>

#include "root.h"

namespace ksa {

// Each attempt guesses in one of three ways. Each way learns how many jobs it can leave open.
class AssignmentExplorer : public Findings {
 public:
  AssignmentExplorer(const AssignmentRoot& root, u32 number)
      : root_(root),
        problem_(*root.start.problem),
        diver_(root.start),
        relaxation_(problem_),
        random_(number),
        attempts_(number) {}

  void explore(u64 until) {
    while (work < until) {
      if (!diver_.is_idle()) {
        search(until - work);
      } else if (is_following_prices_) {
        follow_the_prices();
      } else {
        begin_an_attempt();
      }
    }
  }

 private:
  static constexpr u64 kSteps = 20, kSearchWork = 1 << 24;

  enum Way { kByPrices, kByDoubt, kByAgents, kWays };

  struct Guess {
    float sureness;
    u32 first, last, at;  // the job's span of the open options, and the one to take
  };

  float chance() { return (random_() >> 8) * 0x1p-24f; }

  void begin_an_attempt() {
    constexpr Way kTurns[] = {kByDoubt, kByAgents, kByDoubt, kByAgents, kByPrices};
    way_ = best.empty() ? kByPrices : kTurns[attempts_++ % 5];
    node_ = root_.start.node, is_out_.assign(node_.open.size(), false);
    for (size_t at = 0; at < is_out_.size(); ++at) is_out_[at] = root_.if_in[at] < wanted;
    work += 1000 + 3 * is_out_.size();
    if (way_ == kByPrices) {
      is_following_prices_ = true, steps_ = 0;
    } else {
      decide(guesses_from_the_best(), sizes_[way_]), begin_a_search();
    }
  }

  // The best choice's jobs stay as they are, but for those that the prices doubt, or that some
  // agents hold.
  std::vector<Guess> guesses_from_the_best() {
    std::vector<u32> option_of(problem_.jobs);
    for (const u32 option : best) option_of[problem_.options[option].job] = option;
    std::vector<float> agents(node_.rooms.size() + 1);
    for (float& sureness : agents) sureness = way_ == kByAgents ? 10 * chance() : 0;
    std::vector<Guess> guesses;
    for (u32 first = 0, last; first < node_.open.size(); first = last) {
      last = problem_.end_of_job(node_.open, first);
      const u32 option = option_of[problem_.options[node_.open[first]].job];
      const u32 at =
          u32(std::find(&node_.open[first], &node_.open[last - 1], option) - node_.open.data());
      const float sureness =
          root_.shares[at] + chance() + agents[problem_.options[option].agent + 1];
      guesses.push_back({sureness, first, last, at});
    }
    return guesses;
  }

  // Improves the prices for a while, and then decides the jobs of which they are surest.
  void follow_the_prices() {
    if (!steps_++) {
      if (!problem_.narrow(node_, is_out_, work)) return end_the_attempt(true);
      relaxation_.begin(node_, work);
      if (relaxation_.jobs() <= sizes_[kByPrices]) return begin_a_search();
    }
    relaxation_.step(wanted, work);
    if (relaxation_.bound < wanted) return end_the_attempt(true);
    if (steps_ < kSteps) return;
    if (wanted > kNoGain) {
      relaxation_.probe(work);
      for (size_t at = 0; at < is_out_.size(); ++at) is_out_[at] = relaxation_.if_in[at] < wanted;
    }
    steps_ = 0;
    std::vector<Guess> guesses;
    const float* const shares = relaxation_.shares.data();
    for (u32 first = 0, last; first < node_.open.size(); first = last) {
      last = problem_.end_of_job(node_.open, first);
      const u32 at = u32(std::max_element(shares + first, shares + last) - shares);
      const float total = std::accumulate(shares + first, shares + last, 0.0f);
      guesses.push_back({2 * shares[at] - total + chance() / 10, first, last, at});
    }
    decide(guesses, guesses.size() * 0.8);
  }

  void decide(std::vector<Guess> guesses, double left_open) {
    const auto is_less_sure = [](auto& a, auto& b) { return a.sureness < b.sureness; };
    std::stable_sort(guesses.begin(), guesses.end(), is_less_sure);
    for (size_t rank = size_t(left_open); rank < guesses.size(); ++rank) {
      const Guess& guess = guesses[rank];
      for (u32 at = guess.first; at < guess.last; ++at) is_out_[at] = at != guess.at;
    }
    work += 80 * guesses.size() + 3 * is_out_.size();
  }

  void begin_a_search() {
    is_following_prices_ = false;
    diver_.begin_at(std::move(node_), std::move(is_out_));
    diver_.wanted = wanted, diver_.gain = kNoGain, diver_.work = 0;
  }

  void search(u64 most_work) {
    const u64 before = diver_.work;
    diver_.wanted = std::max(diver_.wanted, wanted);
    diver_.dive(std::min(before + most_work, kSearchWork)), work += diver_.work - before;
    if (diver_.gain >= wanted) gain = diver_.gain, best = diver_.best, wanted = gain + 1;
    if (diver_.is_idle() || diver_.work >= kSearchWork) end_the_attempt(diver_.is_idle());
  }

  void end_the_attempt(bool is_complete) {
    const double growth = !is_complete ? 0.9 : best.empty() ? 1.5 : 1.1;
    sizes_[way_] = std::clamp(sizes_[way_] * growth, 5.0, 5.0 + problem_.jobs);
    diver_.give_up(), is_following_prices_ = false;
  }

  const AssignmentRoot& root_;
  const Assignments& problem_;
  AssignmentDiver diver_;
  AssignmentRelaxation relaxation_;
  AssignmentNode node_;
  std::vector<u8> is_out_;
  std::mt19937 random_;
  double sizes_[kWays] = {40, 40, 40};
  Way way_ = kByPrices;
  u32 attempts_, steps_ = 0;
  bool is_following_prices_ = false;
};

// A fixed number of them share their best choice between rounds, so threads change only the time.
class AssignmentExplorers : public Findings {
 public:
  // The root must be ready, and must outlive them.
  explicit AssignmentExplorers(const AssignmentRoot& root) {
    for (u32 number = 0; number < kCount; ++number) {
      explorers_.push_back(std::make_unique<AssignmentExplorer>(root, number));
    }
  }
  AssignmentExplorers(const AssignmentExplorers&) = delete;

  void advance(u32 workers) {
    for (auto& one : explorers_) {
      one->work = 0, one->wanted = std::max(wanted, one->wanted);
      if (one->gain < gain) one->gain = gain, one->best = best;
    }
    share_out(explorers_.size(), workers, [&](u32, u64 at) { explorers_[at]->explore(kRound); });
    for (const auto& one : explorers_) {
      work += one->work;
      if (one->gain >= wanted) gain = one->gain, best = one->best, wanted = gain + 1;
    }
  }

 private:
  static constexpr u64 kCount = 4, kRound = 1 << 20;

  std::vector<std::unique_ptr<AssignmentExplorer>> explorers_;
};

}  // namespace ksa
