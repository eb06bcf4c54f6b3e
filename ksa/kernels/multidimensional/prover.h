// The exact search for several constraints, one plane "exactly k items" at a time.
//
// It goes in rounds. In each, a fixed number of divers do a fixed amount of work, and only between
// rounds do they trade choices and nodes. So the result does not depend on the threads.
#pragma once

#include <list>
#include <memory>
#include <utility>

#include "../runtime/threads.h"
#include "diver.h"

namespace ksa {

class Prover {
 public:
  virtual ~Prover() = default;

  // One round. Once its poll has thrown, the prover is of no use.
  virtual void advance(u32 workers) = 0;
  virtual u64 bytes_after_a_round() const = 0;  // at the most
  virtual i64 bound() const = 0;  // of all that is left to search; below `wanted` once nothing is

  i64 wanted = 0;
  u64 work = 0;
  std::vector<Solution> found;
};

template <class Sum>
class PlaneProver : public Prover {
 public:
  PlaneProver(const Matrix& matrix, bool is_relaxed, std::function<void()> poll)
      : watch_(std::move(poll)),
        matrix_(matrix.counted(watch_)),
        scales_(matrix_, watch_),
        weights_(matrix_, watch_),
        is_relaxed_(is_relaxed),
        own_(matrix_, scales_, weights_, is_relaxed, watch_) {
    // The count starts as a slack that nothing limits, and the relaxation then shows its value.
    const u32 row = matrix.rows;
    Tableau t = own_.simplex.start();
    t.basic[row].kind = Variable::kSlack;
    own_.simplex.raise(t, row, matrix.size + 1);
    // On the way, items may lie far outside 0 to 1. Hidden, the slack cannot leave its row then.
    const Variable counter = t.basic.back();
    t.basic.pop_back();
    if (row > 0) own_.simplex.solve(t, -1, kMostRootPivots);
    t.basic.push_back(counter);
    watch_.check();
    const double spare = std::clamp(t.values[row], 1.0, matrix.size + 1.0);
    const i64 count = matrix.size + 1 - i64(std::ceil(spare == spare ? spare : 1));
    t.basic[row].kind = Variable::kEquality;
    own_.simplex.raise(t, row, count - (matrix.size + 1));
    std::vector<double> prices = own_.simplex.prices();
    prices[row] = 0;
    const i64 bound = own_.certificate.bound(t, prices);
    watch_.check();
    tails_[0] = {t, count, -1, bound};
    own_.simplex.raise(t, row, 1);
    tails_[1] = {std::move(t), count + 1, 1, count < matrix.size ? bound : -1};
  }

  void advance(u32 workers) override {
    const u64 before = own_.simplex.work;
    hand_out();
    work += own_.simplex.work - before;
    std::vector<Diver<Sum>*> busy;
    for (auto& diver : divers_) {
      if (!diver.is_idle()) busy.push_back(&diver);
    }
    // A short first turn finishes the small tasks before any thread is started.
    for (Diver<Sum>* diver : busy) diver->dive(kRoundWork / 64);
    busy.erase(std::remove_if(busy.begin(), busy.end(), [](auto* d) { return d->is_idle(); }),
               busy.end());
    std::atomic<bool> failed{false};
    share_out(
        busy.size(), workers,
        [&](u32, u64 index) {
          try {
            busy[index]->dive(kRoundWork);
          } catch (const std::bad_alloc&) {
            failed = true;
          }
        },
        [&] { watch_.says_stop(); });
    watch_.check();
    if (failed) throw std::bad_alloc();
    bytes_ = collect();
  }

  // A round may give each diver another node, and open a plane.
  u64 bytes_after_a_round() const override {
    const u64 node_bytes = tails_[0].tableau.bytes();
    return std::max(bytes_, 2 * node_bytes) + (2 * divers_wanted() + 1) * node_bytes;
  }

  i64 bound() const override {
    i64 bound = std::max(tails_[0].bound, tails_[1].bound);
    for (const Shared& shared : pool_) bound = std::max(bound, shared.node.open_bound());
    for (const auto& diver : divers_) bound = std::max(bound, diver.open_bound());
    return bound;
  }

 private:
  static constexpr u32 kMostDivers = 32;
  static constexpr u64 kRoundWork = 1 << 19;

  struct Shared {
    Node node;
    Flags taken;
  };

  // The planes from `count` on, in one direction, that have not been opened.
  struct Tail {
    Tableau tableau;
    i64 count, step, bound;
  };

  u64 divers_wanted() const { return std::min<u64>(kMostDivers, 1 + work / kRoundWork); }

  // Idle divers take the children with the best bounds. There are more divers as time passes.
  void hand_out() {
    while (divers_.size() < divers_wanted()) {
      divers_.emplace_back(matrix_, scales_, weights_, is_relaxed_, watch_);
    }
    for (auto& diver : divers_) diver.wanted = wanted;
    const u64 end = own_.simplex.work + kRoundWork;
    for (auto& diver : divers_) {
      const u64 diver_end = diver.simplex.work + kRoundWork / 8;
      while (diver.is_idle() && diver.found.empty() && diver.simplex.work < diver_end &&
             own_.simplex.work < end) {
        watch_.check();
        pool_.remove_if([&](const Shared& shared) { return shared.node.open_bound() < wanted; });
        const auto best = std::max_element(pool_.begin(), pool_.end(), [](auto& a, auto& b) {
          return a.node.open_bound() < b.node.open_bound();
        });
        Tail& tail = tails_[tails_[1].bound > tails_[0].bound];
        if (tail.bound >= wanted && (pool_.empty() || tail.bound > best->node.open_bound())) {
          open_plane(tail);
        } else if (!pool_.empty()) {
          diver.adopt(best->node, best->taken);
          diver.simplex.work += matrix_.size / 16;
        } else if (!steal()) {
          return;
        }
      }
    }
  }

  // A plane's prices also bound those beyond it, if the count's price has the right sign.
  void open_plane(Tail& tail) {
    const u32 row = matrix_.rows - 1;
    Shared plane{{tail.tableau, {matrix_.size, false}, tail.bound, {}, {}, 0, 0, 0},
                 Flags(matrix_.size)};
    own_.wanted = wanted;
    const bool matters = own_.expand(plane.node);
    watch_.check();
    std::vector<double> prices = own_.simplex.prices();
    if (prices[row] * double(tail.step) > 0) prices[row] = 0;

    tail.tableau = plane.node.tableau;
    tail.count += tail.step;
    own_.simplex.raise(tail.tableau, row, tail.step);
    const bool exists = tail.count >= 0 && tail.count <= matrix_.size;
    tail.bound = exists ? std::min(tail.bound, own_.certificate.bound(tail.tableau, prices)) : -1;
    if (!matters) return;
    plane.node.write_values(plane.taken);
    pool_.push_back(std::move(plane));
  }

  bool steal() {
    Shared shared;
    for (size_t tries = 0; tries < divers_.size(); ++tries) {
      if (divers_[++victim_ % divers_.size()].give_away(shared.node, shared.taken)) {
        pool_.push_back(std::move(shared));
        return true;
      }
    }
    return false;
  }

  // Gives the bytes in use.
  u64 collect() {
    u64 bytes = 2 * tails_[0].tableau.bytes();
    for (const Shared& shared : pool_) bytes += shared.node.tableau.bytes();
    for (auto& diver : divers_) {
      for (Solution& solution : diver.found) {
        if (solution.profit < wanted) continue;
        if (!is_relaxed_) wanted = solution.profit + 1, found.clear();
        found.push_back(std::move(solution));
      }
      diver.found.clear();
      work += std::exchange(diver.simplex.work, 0);
      bytes += diver.bytes();
    }
    return bytes;
  }

  Watch watch_;
  const Matrix matrix_;
  const Scales scales_;
  const SparseWeights weights_;
  const bool is_relaxed_;
  Diver<Sum> own_;  // opens the planes
  Tail tails_[2];
  std::list<Shared> pool_;
  std::vector<Diver<Sum>> divers_;
  size_t victim_ = 0;
  u64 bytes_ = 0;
};

inline std::unique_ptr<Prover> make_prover(const Matrix& matrix, bool is_relaxed,
                                           std::function<void()> poll) {
  Watch watch(poll);
  if (Scales(matrix, watch).suit_64_bits()) {
    return std::make_unique<PlaneProver<i64>>(matrix, is_relaxed, poll);
  }
  return std::make_unique<PlaneProver<i128>>(matrix, is_relaxed, poll);
}

}  // namespace ksa
