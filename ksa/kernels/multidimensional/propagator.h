// Fixes the items that a single row decides, in exact integers. Under rules, such as "one of each
// group", that settles many nodes without a pivot.
#pragma once

#include "tableau.h"

namespace ksa {

// Each item's weights that are not 0. It is empty for a dense matrix, where rows decide little.
struct SparseWeights {
  struct Term {
    u32 row;
    i64 weight;
  };

  std::vector<Term> terms;
  std::vector<u32> starts;

  SparseWeights(const Matrix& matrix, Watch& watch) {
    const size_t most_terms = std::min(matrix.weights.size() / 3, kMostTerms);
    for (u32 item = 0; item < matrix.size && terms.size() <= most_terms; ++item) {
      watch.check_at(item);
      starts.push_back(u32(terms.size()));
      for (u32 row = 0; row < matrix.rows; ++row) {
        if (const i64 weight = matrix.weights_of(item)[row]) terms.push_back({row, weight});
      }
    }
    starts.push_back(u32(terms.size()));
    if (terms.size() > most_terms) terms = {}, starts = {};
  }

 private:
  static constexpr size_t kMostTerms = 1 << 16;
};

class Propagator {
 public:
  Propagator(const Matrix& matrix, const SparseWeights& weights)
      : matrix_(matrix), weights_(weights) {}

  // False if no choice keeps the rows.
  bool propagate(Tableau& t, Simplex& simplex) {
    if (weights_.terms.empty()) return true;
    most_ = t.room, least_ = t.room;
    for (const auto* variables : {&t.nonbasic, &t.basic}) {
      for (const Variable& item : *variables) {
        if (item.kind == Variable::kItem) open(item);
      }
    }
    for (u32 pass = 0; pass < kMostPasses; ++pass) {
      simplex.work += t.columns() + matrix_.rows;
      if (!rows_can_hold()) return false;
      if (!fix_the_decided(t, simplex)) break;
    }
    return true;
  }

 private:
  static constexpr u32 kMostPasses = 8;

  enum Verdict { kFree, kStays, kToggles };

  // Calls `visit` with each of the item's rows, and the room that toggling the item adds there.
  template <class Visit>
  KSA_INLINE void for_each_row(const Variable& item, Visit visit) const {
    for (u32 at = weights_.starts[item.index]; at < weights_.starts[item.index + 1]; ++at) {
      const auto [row, weight] = weights_.terms[at];
      visit(row, item.taken ? weight : -weight);
    }
  }

  void open(const Variable& item) {
    for_each_row(item, [&](u32 row, i64 change) {
      most_[row] += std::max<i64>(change, 0), least_[row] += std::min<i64>(change, 0);
    });
  }

  bool rows_can_hold() const {
    for (u32 row = 0; row < matrix_.rows; ++row) {
      if (most_[row] < 0 || (least_[row] > 0 && matrix_.is_equality[row])) return false;
    }
    return true;
  }

  // If two rows disagree, either verdict breaks the other row, which the next pass finds.
  Verdict decide(const Variable& item) {
    Verdict verdict = kFree;
    if (item.kind != Variable::kItem) return verdict;
    for_each_row(item, [&](u32 row, i64 change) {
      if (std::abs(change) > most_[row]) {
        verdict = change > 0 ? kToggles : kStays;
      } else if (std::abs(change) > -least_[row] && matrix_.is_equality[row]) {
        verdict = change < 0 ? kToggles : kStays;
      }
    });
    if (verdict == kFree) return verdict;
    for_each_row(item, [&](u32 row, i64 change) {
      const i64 made = verdict == kToggles ? change : 0;
      most_[row] += made - std::max<i64>(change, 0), least_[row] += made - std::min<i64>(change, 0);
    });
    return verdict;
  }

  bool fix_the_decided(Tableau& t, Simplex& simplex) {
    bool has_fixed = false;
    for (u32 row = 0; row < t.basic.size(); ++row) {
      const Verdict verdict = decide(t.basic[row]);
      if (verdict == kToggles) simplex.reverse(t, row);
      if (verdict != kFree) t.basic[row].kind = Variable::kFixedItem, has_fixed = true;
    }
    for (u32 c = 0; c < t.columns(); ++c) {
      const Verdict verdict = decide(t.nonbasic[c]);
      if (verdict == kToggles) simplex.flip(t, c);
      if (verdict != kFree) t.nonbasic[c].kind = Variable::kFixedItem, has_fixed = true;
    }
    return has_fixed;
  }

  const Matrix& matrix_;
  const SparseWeights& weights_;
  std::vector<i64> most_, least_;  // the room that each row can still end with
};

}  // namespace ksa
