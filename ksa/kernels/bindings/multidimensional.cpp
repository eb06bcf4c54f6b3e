#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include "../cpu/dispatch.h"
#include "../multidimensional/exchange_planner.h"
#include "../multidimensional/prover.h"
#include "arrays.h"

namespace ksa {
namespace {

std::unique_ptr<Matrix> make_matrix(Column<i64> profits, const std::vector<Column<i64>>& rows,
                                    Column<i64> capacities, Column<u8> is_equality,
                                    nb::callable poll) {
  const auto fits = [&](const Column<i64>& row) { return row.size() == profits.size(); };
  if (rows.empty() || !std::all_of(rows.begin(), rows.end(), fits) ||
      capacities.size() != rows.size() || is_equality.size() != rows.size()) {
    throw std::invalid_argument("the rows do not match the items");
  }
  auto matrix = std::make_unique<Matrix>(Matrix{u32(profits.size()),
                                                u32(rows.size()),
                                                vector_of(profits),
                                                {},
                                                vector_of(capacities),
                                                vector_of(is_equality)});
  Watch watch(polling(poll));
  without_gil([&] {
    matrix->weights.reserve(profits.size() * rows.size());
    for (u32 item = 0; item < matrix->size; ++item) {
      watch.check_at(item);
      for (const Column<i64>& row : rows) matrix->weights.push_back(row(item));
    }
  });
  return matrix;
}

struct Planner : ExchangePlanner {
  Planner(std::shared_ptr<const Matrix> matrix, u64 seed, Watch& watch)
      : ExchangePlanner(std::move(matrix), seed, watch), seed(seed) {}

  u64 seed;
};

// `first` is a core's first chain.
std::vector<i64> run_chains(const Planner& planner, const Path& path, const u8* cores, u64 first,
                            u64 count, u32 workers) {
  constexpr u64 kPiece = 4, kPieces = kExchangeChains / kPiece;
  const ExactItems items{planner.values().data(), planner.rows(), planner.priced()};
  std::vector<Winner> winners((count + kPiece - 1) / kPiece);
  share_out(winners.size(), workers, [&](u32, u64 piece) {
    const u8* core = cores + piece / kPieces * planner.core_bytes();
    winners[piece] =
        path.run_exchanges(items, CoreView::of(core, core, items.priced), planner.seed,
                           first + piece * kPiece, std::min(kPiece, count - piece * kPiece));
  });
  std::vector<i64> by_core;
  for (size_t start = 0; start < winners.size(); start += kPieces) {
    for (size_t i = start; i < std::min<size_t>(start + kPieces, winners.size()); ++i) {
      winners[start].challenge(winners[i]);
    }
    by_core.insert(by_core.end(), {winners[start].profit, i64(winners[start].chain)});
  }
  return by_core;
}

void bind_planner(nb::module_& module) {
  module.attr("EXCHANGE_MOVES") = kExchangeMoves;
  module.attr("EXCHANGE_CHAINS") = kExchangeChains;
  nb::class_<Planner>(module, "ExchangePlanner")
      .def("__init__",
           [](Planner* self, std::shared_ptr<const Matrix> matrix, u64 seed, nb::callable poll) {
             Watch watch(polling(poll));
             without_gil([&] { new (self) Planner(matrix, seed, watch); });
           })
      .def("values", [](const Planner& self) { return to_numpy(self.values()); })
      .def("plan",
           [](const Planner& self, u64 first, u64 count) {
             std::vector<u8> cores(count * self.core_bytes());
             without_gil([&] {
               for (u64 i = 0; i < count; ++i) self.draw(first + i, &cores[i * self.core_bytes()]);
             });
             return to_numpy(std::move(cores));
           })
      .def("run",
           [](const Planner& self, const std::string& path, Column<u8> cores, u64 first, u64 count,
              u32 workers) {
             if (count > cores.size() / self.core_bytes() * kExchangeChains) {
               throw std::invalid_argument("the chains do not match the cores");
             }
             return to_numpy(without_gil([&] {
               return run_chains(self, find_path(path), cores.data(), first, count, workers);
             }));
           })
      .def(
          "follow", [](Planner& self, u64 chain) { return self.follow(chain); }, WithoutGil())
      .def("offer", [](Planner& self, Column<u8> flags) { self.offer(vector_of(flags)); })
      .def("best", [](const Planner& self) { return to_numpy(self.best()); })
      .def_prop_ro("rows", [](const Planner& self) { return self.rows(); })
      .def_prop_ro("priced", [](const Planner& self) { return self.priced(); })
      .def_prop_ro("bound", [](const Planner& self) { return self.bound(); })
      .def_prop_ro("relaxed_profit", [](const Planner& self) { return self.relaxed_profit(); })
      .def_prop_ro("best_profit", [](const Planner& self) { return self.best_profit(); });
}

}  // namespace

void bind_multidimensional(nb::module_& module) {
  nb::class_<Matrix>(module, "Matrix").def(nb::new_(&make_matrix));
  nb::class_<Prover>(module, "Prover")
      .def(nb::new_([](const Matrix& matrix, bool is_relaxed, nb::callable poll) {
             return without_gil([&] { return make_prover(matrix, is_relaxed, polling(poll)); });
           }),
           nb::keep_alive<0, 4>())
      .def("advance", &Prover::advance, WithoutGil())
      .def_prop_ro("bytes_after_a_round", &Prover::bytes_after_a_round)
      .def("take_found",
           [](Prover& self) {
             nb::list found;
             for (Solution& one : std::exchange(self.found, {}))
               found.append(to_numpy(std::move(one.taken)));
             return found;
           })
      .def_rw("wanted", &Prover::wanted)
      .def_ro("work", &Prover::work)
      .def_prop_ro("bound", &Prover::bound);
  module.def("decisions", [](const Matrix& matrix, i64 profit, nb::callable poll) {
    Watch watch(polling(poll));
    return to_numpy(without_gil([&] { return decisions(matrix, profit, watch); }));
  });
  bind_planner(module);
}

}  // namespace ksa
