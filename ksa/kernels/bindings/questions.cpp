#include <nanobind/stl/pair.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/vector.h>

#include "../questions/asker.h"
#include "../questions/forcer.h"
#include "../questions/staircase.h"
#include "arrays.h"

namespace ksa {
namespace {

std::unique_ptr<Staircase> make_staircase(Column<i64> profits, Column<i64> weights, i64 most_weight,
                                          u64 most_sums, u64 most_work, u64 most_bytes,
                                          nb::callable poll) {
  return without_gil([&]() -> std::unique_ptr<Staircase> {
    try {
      return std::make_unique<Staircase>(vector_of(profits), vector_of(weights), most_weight,
                                         most_sums, most_work, most_bytes, polling(poll));
    } catch (const Merger::TooLarge&) {
      return nullptr;
    }
  });
}

auto each_sum(i64 Point::* part) {
  return [part](const Staircase& self) {
    std::vector<i64> values;
    for (const Point& sum : self.sums) values.push_back(sum.*part);
    return to_numpy(std::move(values));
  };
}

nb::tuple answers_of(const Forcer& forcer) {
  std::vector<i64> ends, changed;
  std::vector<u8> are_found, are_proven;
  for (const Forcer::Answer& answer : forcer.answers) {
    are_found.push_back(answer.profit != Forcer::kNone), are_proven.push_back(answer.is_proven);
    changed.insert(changed.end(), answer.changed.begin(), answer.changed.end());
    ends.push_back(i64(changed.size()));
  }
  return nb::make_tuple(to_numpy(std::move(are_found)), to_numpy(std::move(are_proven)),
                        to_numpy(std::move(ends)), to_numpy(std::move(changed)));
}

nb::tuple ask(Asker& self, const std::vector<std::pair<u32, bool>>& sides,
              const Asker::Raises& raises, i64 wanted, u64 most_work) {
  std::vector<Fixing> fixings;
  for (const auto& [item, taken] : sides) fixings.push_back({item, taken});
  Asker::Reply reply = without_gil([&] { return self.ask(fixings, raises, wanted, most_work); });
  if (!reply.best) return nb::make_tuple(reply.is_proven, nb::none());
  return nb::make_tuple(reply.is_proven, to_numpy(std::move(reply.best->taken)));
}

}  // namespace

void bind_questions(nb::module_& module) {
  nb::class_<Staircase>(module, "Staircase")
      .def("weights", each_sum(&Point::weight))
      .def("profits", each_sum(&Point::profit))
      .def_prop_ro("bytes", &Staircase::bytes)
      .def("flags", [](const Staircase& self, Column<i64> places) {
        std::vector<u8> flags(places.size() * self.items());
        for (size_t at = 0; at < places.size(); ++at) {
          self.write_flags(size_t(places(at)), flags.data() + at * self.items());
        }
        return to_numpy(std::move(flags));
      });
  module.def("staircase", make_staircase);

  nb::class_<Forcer>(module, "Forcer")
      .def(nb::new_([](Column<i64> profits, Column<i64> weights, i64 capacity, Column<u8> given,
                       Column<i64> question_of, Column<u8> forced, u32 questions) {
        return without_gil([&] {
          return std::make_unique<Forcer>(vector_of(profits), vector_of(weights), capacity,
                                          vector_of(given), vector_of(question_of),
                                          vector_of(forced), questions);
        });
      }))
      .def("run",
           [](Forcer& self, u64 most_work, u64 most_bytes, nb::callable poll) {
             Watch watch(polling(poll));
             Merger merger(most_work, most_bytes, watch);
             without_gil([&] { self.run(merger, watch); });
           })
      .def("answers", answers_of);

  nb::class_<Asker>(module, "Asker")
      .def(nb::new_([](const Matrix& matrix, nb::callable poll) {
             return without_gil([&] { return make_asker(matrix, polling(poll)); });
           }),
           nb::keep_alive<0, 3>())
      .def("ask", ask)
      .def("raise_for_good", &Asker::raise_for_good, WithoutGil())
      .def_prop_ro("bytes", &Asker::bytes);
}

}  // namespace ksa
