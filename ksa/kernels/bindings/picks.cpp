#include <nanobind/stl/optional.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include "../picks/bin_completion.h"
#include "../picks/flip_lister.h"
#include "../picks/lister.h"
#include "../picks/matcher.h"
#include "arrays.h"

namespace ksa {

void bind_picks(nb::module_& module) {
  nb::class_<Lister>(module, "Lister")
      .def(nb::new_([](const Matrix& matrix, u32 differ, u32 most_uses, u64 most_bytes,
                       nb::callable poll) {
             return without_gil([&] {
               return std::make_unique<Lister>(matrix, differ, most_uses, most_bytes,
                                               polling(poll));
             });
           }),
           nb::keep_alive<0, 6>())
      .def("give", &Lister::give)
      .def("next", &Lister::next, WithoutGil());

  nb::class_<FlipLister>(module, "FlipLister")
      .def(nb::new_([](const Matrix& matrix, u32 differ, nb::callable poll) {
             return without_gil(
                 [&] { return std::make_unique<FlipLister>(matrix, differ, polling(poll)); });
           }),
           nb::keep_alive<0, 4>())
      .def("give", &FlipLister::give)
      .def("next", &FlipLister::next, WithoutGil());
  module.attr("FLIP_TABLE_BYTES") = FlipTable::kMostBytes + LackTable::kMostBytes;

  // The polls of these two read their best choices, so to keep them alive would make a cycle.
  nb::class_<Matcher>(module, "Matcher")
      .def(nb::new_([](Column<i64> weights, std::vector<u32> starts, u32 needed,
                       const Matrix& others, int aim, i64 low, i64 high, nb::callable poll) {
        return std::make_unique<Matcher>(Grouped{vector_of(weights), std::move(starts), needed},
                                         others, Matcher::Aim(aim), low, high, polling(poll));
      }))
      .def("begin", &Matcher::begin, WithoutGil())
      .def("advance", &Matcher::advance, WithoutGil())
      .def("demand", &Matcher::demand)
      .def("table_bytes", &Matcher::table_bytes)
      .def_ro("filter_bytes", &Matcher::filter_bytes)
      .def_ro("work", &Matcher::work)
      .def_prop_rw(
          "best", [](const Matcher& self) { return self.best; },
          [](Matcher& self, const std::optional<std::vector<u32>>& best) { self.best = best; },
          nb::arg().none());

  module.attr("MOST_COMPLETED_ITEMS") = BinCompletion::kMostItems;
  nb::class_<BinCompletion>(module, "BinCompletion")
      .def(nb::new_([](Rows<i64, 2> items, Column<u8> is_forced, std::vector<i64> capacities,
                       nb::callable poll) {
        return std::make_unique<BinCompletion>(structs_from<Item<i64>, i64, 2>(items),
                                               vector_of(is_forced), std::move(capacities),
                                               polling(poll));
      }))
      .def("begin", &BinCompletion::begin)
      .def("advance", &BinCompletion::advance, WithoutGil())
      .def_ro("work", &BinCompletion::work)
      .def_ro("retry_work", &BinCompletion::retry_work)
      .def_ro("bound", &BinCompletion::bound)
      .def_ro("best", &BinCompletion::best);
}

}  // namespace ksa
