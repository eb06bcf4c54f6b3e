#include <nanobind/stl/string.h>

#include <cstring>

#include "../common/launch.h"
#include "../cpu/dispatch.h"
#include "arrays.h"

namespace ksa {
namespace {

using Memory = nb::ndarray<u8, nb::ndim<2>, nb::c_contig, nb::device::cpu>;

constexpr int kPlanWords = sizeof(Plan) / sizeof(i64);
constexpr u64 kFewestTurnMoves = 256, kMostTurns = 8;

Landscape opened(const Column<u8>& landscape) {
  Landscape land;
  if (land.open(landscape.data()) != landscape.size()) {
    throw std::invalid_argument("those bytes are no landscape");
  }
  return land;
}

// The bytes of one chain, and where its best places start in them.
nb::tuple layout(Column<u8> landscape) {
  ChainMemory own;
  const u64 bytes = own.open(opened(landscape), nullptr);
  return nb::make_tuple(bytes, reinterpret_cast<u64>(own.best_places));
}

auto temper(const std::string& path, Column<u8> landscape, Memory memory,
            Rows<i64, kPlanWords> plans, Column<i32> start, u64 seed, u64 cycle_start, u64 first,
            u64 last, u32 workers) {
  const Landscape land = opened(landscape);
  const auto run = find_path(path).run_tempering;
  const std::vector<Plan> own_plans = structs_from<Plan, i64, kPlanWords>(plans);
  std::vector<i64> reports(own_plans.size() * sizeof(Report) / sizeof(i64));
  without_gil([&] {
    const u64 moves = last - first;
    const u64 turns = workers == 1 ? 1 : clamped<u64>(moves / kFewestTurnMoves, 1, kMostTurns);
    share_out_in_turns(own_plans.size(), turns, workers, [&](u64 chain, u64 turn) {
      const u64 from = first + moves * turn / turns, to = first + moves * (turn + 1) / turns;
      ChainMemory own;
      own.open(land, &memory(chain, 0));
      run(land, own, own_plans[chain], start.data(), {seed, cycle_start, from, to}, chain);
      std::memcpy(reinterpret_cast<u8*>(reports.data()) + chain * sizeof(Report), &own.head->report,
                  sizeof(Report));
    });
  });
  return to_numpy(std::move(reports));
}

}  // namespace

void bind_tempering(nb::module_& module) {
  module.def("tempering_layout", layout);
  module.def("tempering_set_up_steps",
             [](Column<u8> landscape) { return SetUpSteps::most(opened(landscape)); });
  module.def("temper", temper);
  module.attr("TEMPERING_BLOCK") = kBlock;
  module.attr("TEMPERING_STAGES") = kStages;
  module.attr("TEMPERING_SHARED_BYTES") = sizeof(TemperingShared);
  module.attr("REPORT_WORDS") = sizeof(Report) / sizeof(i64);
  module.attr("LOOK_MOVES") = kLookMoves;
  module.attr("NO_MERIT") = kNoMerit;
  module.attr("MOST_DENSE") = kMostDense;
  module.attr("MOST_SPARSE") = kMostSparse;
}

}  // namespace ksa
