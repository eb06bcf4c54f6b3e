// The paper's chains on one instance: run whole, advance in slices, or replay for their items.
#pragma once

#include <map>
#include <vector>

#include "../dispatch.h"
#include "rough_log.h"
#include "scalar.h"

namespace ksa {

template <class Value>
struct PausedChain {
  std::vector<Packed<Value>> slots;
  PaperState<u32, Value> state;
  u64 number;
  u64 move;
};

template <class Value>
class PaperChains {
 public:
  using Chain = PausedChain<Value>;

  // Items come by falling ratio, and the first `start.inside` of them are the start.
  PaperChains(const Path& path, const Item<Value>* items, u32 size, PaperState<u32, Value> start,
              std::vector<Temperature<u32>> temperatures, u64 moves_per_temperature, u64 seed)
      : kernels_(path.kernels<Value>()), items_(size), temperatures_(std::move(temperatures)) {
    for (u32 i = 0; i < size; ++i) {
      items_[i] = Packing<Value>::pack(items[i].profit, -items[i].weight);
    }
    for (const auto& temperature : temperatures_) coldnesses_.push_back(coldness_of(temperature));
    problem_ = {items_.data(),         size, start, temperatures_.data(), coldnesses_.data(),
                moves_per_temperature, seed};
  }
  PaperChains(const PaperChains&) = delete;

  Winner run(u64 first, u64 count, u64 moves, u32 workers) {
    workers = u32(std::min<u64>(workers, count));
    while (copies_.size() < workers) {
      copies_.push_back(items_);
      copies_.back().resize(items_.size() + kPadding);
      logs_.emplace_back(items_.size() + kPadding);
    }
    const u64 size = chains_per_piece(count, moves, workers);
    return best_of_chains(first, count, size, workers, [&](u32 worker, u64 from, u64 chains) {
      const Workspace<Value> workspace{copies_[worker].data(), logs_[worker].data()};
      return kernels_.run_paper(problem_, workspace, from, chains, moves);
    });
  }

  Chain start(u64 number) const { return {items_, problem_.start, number, 0}; }

  // Works on copies: the chains as given remain checkpoints to replay from.
  std::vector<Chain> advance(std::vector<Chain> chains, u64 moves, u32 workers) const {
    for (Chain& chain : chains) chain.slots.reserve(items_.size() + kPadding);
    share_out(chains.size(), workers, [&](u32, u64 i) { advance(chains[i], moves); });
    return chains;
  }

  // One flag an item: the knapsack when the chain first has `profit`, before move `end`.
  std::vector<u8> replay(Chain chain, Value profit, u64 end) const {
    const u64 stride = std::max<u64>(1 << 16, 4 * items_.size());
    while (chain.state.profit < profit && end - chain.move > stride) {
      Chain ahead = chain;
      advance(ahead, stride);
      if (ahead.state.best >= profit) break;
      chain = std::move(ahead);
    }
    Walk<Value> walk = walk_of(chain);
    if (walk.state.profit < profit) {
      const u64 moves = std::min(stride, end - chain.move);
      ScalarWalker<Value>(problem_).template advance<true>(walk, moves, profit);
    }
    if (walk.state.profit != profit) throw std::logic_error("a replay missed the chain's profit");
    return flags(chain.slots, walk.state.inside);
  }

 private:
  static constexpr u32 kPadding = 32;  // keeps threads' slots off each other's cache lines

  static Walk<Value> walk_of(Chain& chain) {
    return {{chain.slots.data(), nullptr}, chain.state, chain.number, chain.move};
  }

  void advance(Chain& chain, u64 moves) const {
    Walk<Value> walk = walk_of(chain);
    kernels_.advance_paper(problem_, walk, moves);
    chain.state = walk.state;
    chain.move = walk.move;
  }

  // Slots hold values, not item numbers. Of identical items, the earliest count as inside.
  std::vector<u8> flags(const std::vector<Packed<Value>>& slots, u32 inside) const {
    const u32 started_inside = problem_.start.inside;
    std::map<Packed<Value>, i64> gained;
    for (u32 slot = 0; slot < inside; ++slot) {
      if (slot < started_inside && slots[slot] == items_[slot]) continue;
      ++gained[slots[slot]];
      if (slot < started_inside) --gained[items_[slot]];
    }
    const auto settle = [&](u32 item, i64 sign) {
      const auto found = gained.find(items_[item]);
      if (found == gained.end() || found->second * sign <= 0) return false;
      found->second -= sign;
      return true;
    };
    std::vector<u8> chosen(items_.size());
    for (u32 item = started_inside; item-- > 0;) chosen[item] = !settle(item, -1);
    for (u32 item = started_inside; item < items_.size(); ++item) chosen[item] = settle(item, 1);
    return chosen;
  }

  const Kernels<Value>& kernels_;
  std::vector<Packed<Value>> items_;
  std::vector<Temperature<u32>> temperatures_;
  std::vector<float> coldnesses_;
  PaperProblem<Value> problem_;
  std::vector<std::vector<Packed<Value>>> copies_;
  std::vector<std::vector<u32>> logs_;
};

}  // namespace ksa
