#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include "../trees/conflict_diver.h"
#include "../trees/pair_diver.h"
#include "arrays.h"

namespace ksa {
namespace {

template <class Diver>
nb::class_<Divers<Diver>> bind_divers(nb::module_& module, const char* name) {
  using Team = Divers<Diver>;
  return nb::class_<Team>(module, name)
      .def("advance", &Team::advance, WithoutGil())
      .def("bound", &Team::bound)
      .def("open_share", &Team::open_share)
      .def_rw("wanted", &Team::wanted)
      .def_ro("gain", &Team::gain)
      .def_ro("best", &Team::best)
      .def_ro("work", &Team::work);
}

template <class Diver, class... Parts>
std::unique_ptr<Divers<Diver>> team_for(Parts&&... parts) {
  const nb::gil_scoped_release released;
  auto problem = std::make_unique<typename Diver::Problem>(std::forward<Parts>(parts)...);
  return std::make_unique<Divers<Diver>>(std::move(problem));
}

SparseRows rows_from(size_t items, const Column<i64>& limits, const Rows<i64, 3>& terms) {
  return {u32(items), vector_of(limits), terms.data(), terms.shape(0)};
}

}  // namespace

void bind_trees(nb::module_& module) {
  module.attr("NO_GAIN") = kNoGain;
  bind_divers<ConflictDiver>(module, "ConflictSearch")
      .def(nb::new_([](Column<i64> gains, Column<i64> weights, i64 capacity, Rows<i64, 2> rivals,
                       Column<i64> limits, Rows<i64, 3> terms, Rows<double, 2> levels, double bonus,
                       u32 first_level) {
        const std::vector<double> prices(levels.data(), levels.data() + levels.size());
        return team_for<ConflictDiver>(
            vector_of(gains), vector_of(weights), capacity, rivals.data(), rivals.shape(0),
            rows_from(gains.size(), limits, terms), prices, bonus, first_level);
      }));
  bind_divers<PairDiver>(module, "PairSearch")
      .def(nb::new_([](Column<i64> gains, Rows<i64, 3> pairs, Column<i64> limits,
                       Rows<i64, 3> terms, i64 capacity_row, u64 most_bytes) {
        return team_for<PairDiver>(vector_of(gains), pairs.data(), pairs.shape(0),
                                   rows_from(gains.size(), limits, terms), capacity_row,
                                   most_bytes / Divers<PairDiver>::kCount);
      }));
}

}  // namespace ksa
