// The linear relaxation after a fee for each mark, in doubles and without sorting the items.
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>

#include "../../runtime/cloned.h"
#include "../knapsack.h"

namespace ksa {

class RelaxationWithAFee {
 public:
  struct Sum {
    double profit, weight, count;
  };

  template <class Value>
  RelaxationWithAFee(const Knapsack<Value>& knapsack, const std::vector<u32>& marks)
      : size_(knapsack.items.size()), capacity_(double(knapsack.capacity)) {
    const size_t padded = size_ + -size_ % kLanes;  // with items that never gain
    profits_.resize(padded), weights_.resize(padded, 1), marks_.resize(padded);
    for (size_t i = 0; i < size_; ++i) {
      profits_[i] = double(knapsack.items[i].profit),
      weights_[i] = double(knapsack.items[i].weight);
      marks_[i] = marks[i];
    }
    places_.reset(new u32[padded + 1]);
  }

  // Gives what the relaxation takes, and sets `price` to its break ratio, or to 0 if all fits.
  Sum solve(double fee, double& price) {
    const auto [low, high] = bracket(fee);
    Sum taken = sift(fee, low, high);
    if (taken.weight > capacity_ || (low > 0 && taken.weight + open_weight_ <= capacity_)) {
      taken = sift(fee, 0, HUGE_VAL);
    }
    price = fill(capacity_, taken);
    return taken;
  }

 private:
  static constexpr size_t kLanes = 4, kSample = 256, kMargin = 20;

  typedef double Four __attribute__((vector_size(32), aligned(8), may_alias));

  struct Priced {
    double ratio, weight, mark;
  };

  static KSA_INLINE const Four& four(const double* first) {
    return *reinterpret_cast<const Four*>(first);
  }

  Priced priced(size_t i, double fee) const {
    return {(profits_[i] - fee * marks_[i]) / weights_[i], weights_[i], marks_[i]};
  }

  // A sample's ratios bracket the break ratio, as a rule.
  std::pair<double, double> bracket(double fee) {
    const size_t step = size_ / kSample;
    if (step <= 4) return {0, HUGE_VAL};
    double ends[2], weight = 0;
    for (size_t i = step / 2; i < size_; i += step) weight += weights_[i];
    for (const int side : {0, 1}) {
      open_.clear();
      for (size_t i = step / 2; i < size_; i += step) open_.push_back(priced(i, fee));
      const double room = capacity_ / step + (side ? -weight : weight) * kMargin / kSample;
      Sum unused{};
      ends[side] = room < 0 ? HUGE_VAL : std::max(fill(room, unused), 0.0);
    }
    return {ends[0] * (1 - 1e-9), ends[1]};
  }

  // Sums the items above the bracket, and leaves those within it open.
  Sum sift(double fee, double low, double high) {
    size_t count = 0;
    const Sum above = sum_above(fee, low, high, count);
    open_.resize(count), open_weight_ = 0;
    for (size_t at = 0; at < count; ++at) {
      open_[at] = priced(places_[at], fee), open_weight_ += open_[at].weight;
    }
    return above;
  }

  KSA_CLONED Sum sum_above(double fee, double low, double high, size_t& found) {
    const Four zero = {};
    Four profit = {}, weight = {}, marks = {};
    size_t count = 0;
    for (size_t i = 0; i < profits_.size(); i += kLanes) {
      const Four w = four(&weights_[i]), m = four(&marks_[i]), p = four(&profits_[i]) - fee * m;
      const auto is_above = p > high * w, is_open = (p > low * w) & ~is_above;
      profit += is_above ? p : zero, weight += is_above ? w : zero, marks += is_above ? m : zero;
      for (size_t lane = 0; lane < kLanes; ++lane) {
        places_[count] = u32(i + lane), count -= is_open[lane];
      }
    }
    found = count;
    return {(profit[0] + profit[1]) + (profit[2] + profit[3]),
            (weight[0] + weight[1]) + (weight[2] + weight[3]),
            (marks[0] + marks[1]) + (marks[2] + marks[3])};
  }

  // Adds the best open items until the room is full, by halving and without branches that would be
  // mispredicted. It gives the break ratio.
  double fill(double room, Sum& taken) {
    for (size_t size = open_.size(); size;) {
      const double a = open_[size / 4].ratio, b = open_[size / 2].ratio;
      const double pivot = std::clamp(open_[size * 3 / 4].ratio, std::min(a, b), std::max(a, b));
      Sum better{}, equal{};
      add_up(size, pivot, better, equal);
      const bool is_too_low = taken.weight + better.weight > room;
      if (!is_too_low) {
        const double left = room - taken.weight - better.weight;
        const double part = std::min(1.0, left / equal.weight);
        taken.profit += better.profit + part * equal.weight * pivot;
        taken.weight += better.weight + part * equal.weight;
        taken.count += better.count + part * equal.count;
        if (part < 1) return pivot;
      }
      const double side = is_too_low ? 1 : -1;
      size_t kept = 0;
      for (size_t at = 0; at < size; ++at) {
        const Priced one = open_[kept] = open_[at];
        kept += side * one.ratio > side * pivot;
      }
      size = kept;
    }
    return 0;
  }

  void add_up(size_t size, double pivot, Sum& better, Sum& equal) const {
    for (size_t at = 0; at < size; ++at) {
      const auto [ratio, weight, mark] = open_[at];
      const double is_better = ratio > pivot;
      better.weight += is_better * weight, better.count += is_better * mark;
      better.profit += is_better * weight * ratio;
      if (ratio == pivot) equal.weight += weight, equal.count += mark;
    }
  }

  const size_t size_;
  const double capacity_;
  std::vector<double> profits_, weights_, marks_;
  std::unique_ptr<u32[]> places_;
  std::vector<Priced> open_;
  double open_weight_ = 0;
};

}  // namespace ksa
