#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include "../trees/assignment/explorers.h"
#include "../trees/conflicts/diver.h"
#include "../trees/needs/diver.h"
#include "../trees/pairs/diver.h"
#include "arrays.h"

namespace ksa {
namespace {

template <class Diver>
nb::class_<Divers<Diver>> bind_divers(nb::module_& module, const char* name) {
  using Team = Divers<Diver>;
  return nb::class_<Team>(module, name)
      .def("advance", &Team::advance, WithoutGil())
      .def("is_done", &Team::is_done)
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

void bind_assignments(nb::module_& module) {
  nb::class_<AssignmentRoot>(module, "AssignmentRoot")
      .def(nb::new_([](Rows<i64, 4> rows, Column<i64> capacities, Column<i64> limits,
                       Rows<i64, 3> terms, u64 most_bytes) {
        const nb::gil_scoped_release released;
        auto problem =
            std::make_shared<Assignments>(structs_from<Option, i64, 4>(rows), vector_of(capacities),
                                          rows_from(rows.shape(0), limits, terms));
        return std::make_unique<AssignmentRoot>(std::move(problem), most_bytes);
      }))
      .def("advance", &AssignmentRoot::advance, WithoutGil())
      .def("is_ready", &AssignmentRoot::is_ready)
      .def("is_settled", &AssignmentRoot::is_settled)
      .def_ro("first_choice", &AssignmentRoot::first_choice)
      .def_ro("bound", &AssignmentRoot::bound)
      .def_ro("work", &AssignmentRoot::work);
  bind_divers<AssignmentDiver>(module, "AssignmentSearch")
      .def(nb::new_(
          [](const AssignmentRoot& root) { return team_for<AssignmentDiver>(root.start); }));
  nb::class_<AssignmentExplorers>(module, "AssignmentExplorers")
      .def(nb::init<const AssignmentRoot&>(), nb::keep_alive<1, 2>())
      .def("advance", &AssignmentExplorers::advance, WithoutGil())
      .def_rw("wanted", &AssignmentExplorers::wanted)
      .def_rw("gain", &AssignmentExplorers::gain)
      .def_rw("best", &AssignmentExplorers::best)
      .def_ro("work", &AssignmentExplorers::work);
}

}  // namespace

void bind_trees(nb::module_& module) {
  module.attr("NO_GAIN") = kNoGain;
  bind_assignments(module);
  bind_divers<ConflictDiver>(module, "ConflictSearch")
      .def(nb::new_([](Column<i64> gains, Column<i64> weights, i64 capacity, Rows<i64, 2> rivals,
                       Column<i64> limits, Rows<i64, 3> terms, Rows<double, 2> levels, double bonus,
                       u32 first_level) {
        const std::vector<double> prices(levels.data(), levels.data() + levels.size());
        return team_for<ConflictDiver>(
            vector_of(gains), vector_of(weights), capacity, rivals.data(), rivals.shape(0),
            rows_from(gains.size(), limits, terms), prices, bonus, first_level);
      }));
  bind_divers<NeedsDiver>(module, "NeedsSearch")
      .def(nb::new_([](Column<i64> gains, Column<i64> weights, i64 capacity, Column<u64> sets) {
        return team_for<NeedsDiver>(vector_of(gains), vector_of(weights), capacity,
                                    vector_of(sets));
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
