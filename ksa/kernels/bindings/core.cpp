#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>

#include "../cpu/core_planner.h"
#include "../cpu/dispatch.h"
#include "../exact/bounds/cardinality.h"
#include "arrays.h"

namespace ksa {
namespace {

template <class Value>
constexpr size_t kValuesPerCore = sizeof(Core<Value>) / sizeof(Value);

template <class Value>
auto plan(const CorePlanner& planner, u64 first, u64 count, u32 workers) {
  constexpr u64 kCoresPerPiece = 32;
  std::vector<Value> values(count * kValuesPerCore<Value>);
  auto* const cores = reinterpret_cast<Core<Value>*>(values.data());
  without_gil([&] {
    share_out((count + kCoresPerPiece - 1) / kCoresPerPiece, workers, [&](u32, u64 piece) {
      CoreDraft draft = planner.new_draft();
      for (u64 i = piece * kCoresPerPiece; i < std::min(count, (piece + 1) * kCoresPerPiece); ++i) {
        cores[i] = planner.core<Value>(first + i, draft);
      }
    });
  });
  return to_numpy(std::move(values));
}

template <class Value>
std::pair<i64, u64> run_cores(const std::string& path, Column<Value> values, u64 chains_per_core,
                              u64 seed, u64 first, u64 count, u32 workers) {
  if (chains_per_core % kChainGroup != 0 ||
      count > values.size() / kValuesPerCore<Value> * chains_per_core) {
    throw std::invalid_argument("the chains do not match the cores");
  }
  const auto run = find_path(path).kernels<Value>().run_core;
  const auto* const cores = reinterpret_cast<const Core<Value>*>(values.data());
  const auto run_groups = [&](u32, u64 start, u64 size) {
    Winner winner = Winner::none();
    for (u64 chain = start; chain < start + size; chain += kChainGroup) {
      const u64 chains = std::min<u64>(kChainGroup, start + size - chain);
      winner.challenge(run(cores[(chain - first) / chains_per_core], seed, chain, chains));
    }
    return winner;
  };
  const Winner winner = without_gil(
      [&] { return best_of_chains(first, count, 4 * kChainGroup, workers, run_groups); });
  return {winner.profit, winner.chain};
}

i64 cardinality_bound(Rows<i64, 2> rows, i64 capacity) {
  const Knapsack<i64> knapsack(structs_from<Item<i64>, i64, 2>(rows), capacity, kHuge<i64>);
  return without_gil([&] {
    return CardinalityBounds<i64>::of(knapsack, tally_of_all(knapsack), [](u64) {}).bound<i64>();
  });
}

}  // namespace

void bind_core(nb::module_& module) {
  module.attr("CHAIN_GROUP") = kChainGroup;
  module.attr("CORE_MOVES") = kCoreMoves;
  module.def("run_cores", run_cores<i32>);
  module.def("run_cores", run_cores<i64>);
  module.def("cardinality_bound", cardinality_bound);
  nb::class_<CorePlanner>(module, "CorePlanner")
      .def("__init__",
           [](CorePlanner* self, Rows<i64, 2> rows, i64 capacity, u64 seed) {
             new (self) CorePlanner(structs_from<Item<i64>, i64, 2>(rows), capacity, seed);
           })
      .def("plan32", plan<i32>)
      .def("plan64", plan<i64>)
      .def("follow", &CorePlanner::follow)
      .def("kick", &CorePlanner::kick)
      .def("offer",
           [](CorePlanner& self, Column<u8> flags) {
             self.offer({flags.data(), flags.data() + flags.size()});
           })
      .def("best", [](const CorePlanner& self) { return to_numpy(self.best()); })
      .def_prop_ro("best_profit", &CorePlanner::best_profit)
      .def_prop_ro("narrow", &CorePlanner::narrow);
}

}  // namespace ksa
