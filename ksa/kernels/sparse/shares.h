// Brings pairs and rules between items into a Lagrangian bound: each shifts some gain between its
// two items, or takes some from both and keeps it.
#pragma once

#include <algorithm>
#include <cmath>

#include "model.h"

namespace ksa {

class Shares {
 public:
  Shares(const SparseModel& model, Watch& watch) : gains_(model.gains.begin(), model.gains.end()) {
    const auto is_single = [&](u32 item) { return model.most[item] <= 1; };
    const Lists<u32> users(model.size, [&](auto add) {
      for (u32 item = 0; item < model.size; ++item) {
        watch.check_at(item);
        for (const u32 needed : model.needs[item]) {
          if (is_single(item)) add(needed, item);
        }
      }
    });
    for (u32 item = 0; item < model.size; ++item) {
      watch.check_at(item);
      for (const u32 user : users[item]) shifts_.push_back({item, user, 0, kEndless});
      if (!is_single(item)) continue;
      for (const u32 rival : model.rivals[item]) {
        if (rival > item && is_single(rival)) tolls_.push_back({item, rival, 0, kEndless});
      }
    }
    for (const auto [first, second, gain] : model.pairs) {
      const double amount = double(gain);
      if (gain > 0) {  // gain x y <= s x + (gain - s) y
        gains_[second] += amount, shifts_.push_back({u32(first), u32(second), amount / 2, amount});
      } else if (is_single(u32(first)) && is_single(u32(second))) {  // gain x y <= s (1 - x - y)
        tolls_.push_back({u32(first), u32(second), 0, -amount});
      }
    }
  }

  size_t size() const { return shifts_.size() + tolls_.size(); }

  // Sets each item's gain, and the size of all that went into it. Gives what the tolls keep.
  double gains(std::vector<double>& gains, std::vector<double>& sizes, Watch& watch) const {
    gains = gains_, sizes.resize(gains.size());
    std::transform(gains.begin(), gains.end(), sizes.begin(),
                   [](double g) { return std::fabs(g); });
    double kept = 0;
    u32 step = 0;
    for (const auto& [first, second, share, most] : shifts_) {
      watch.check_at(step++);
      gains[first] += share, gains[second] -= share, sizes[first] += share, sizes[second] += share;
    }
    for (const auto& [first, second, share, most] : tolls_) {
      watch.check_at(step++);
      gains[first] -= share, gains[second] -= share, sizes[first] += share, sizes[second] += share;
      kept += share;
    }
    return kept;
  }

  // Sets the shares, in turn, to the middle of the values that are best at these reduced gains. The
  // shifts to one needed item change together, towards the mean of those that can.
  void balance(std::vector<double>& reduced, Watch& watch) {
    u32 step = 0;
    for (auto run = shifts_.begin(), end = run; run != shifts_.end(); run = end) {
      double &own = reduced[run->first], sum = own, count = 1;
      do {
        const double other = reduced[end->second];
        if (other > own || end->share > 0) sum += other, ++count;
      } while (++end != shifts_.end() && end->first == run->first && end->most == kEndless);
      for (const double mean = sum / count; run != end; ++run) {
        watch.check_at(step++);
        auto& [first, second, share, most] = *run;
        const double best = std::clamp(share + reduced[second] - mean, 0.0, most);
        own += best - share, reduced[second] -= best - share, share = best;
      }
    }
    for (auto& [first, second, share, most] : tolls_) {
      watch.check_at(step++);
      const double a = reduced[first] + share, b = reduced[second] + share;
      const double best = std::clamp((std::max(a, b) + std::min(a, b)) / 2, 0.0, most);
      reduced[first] = a - best, reduced[second] = b - best, share = best;
    }
  }

 private:
  static constexpr double kEndless = 0x1p70;

  struct Share {
    u32 first, second;
    double share, most;
  };

  std::vector<double> gains_;
  std::vector<Share> shifts_, tolls_;
};

}  // namespace ksa
