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

// A tuple of numbers or names is in no cycle, so the collector need never walk it.
template <class Place>
nb::object tuple_of(const nb::tuple& labels, const Place* places, size_t size) {
  nb::object tuple = nb::steal(PyTuple_New(Py_ssize_t(size)));
  if (!tuple) throw nb::python_error();
  for (size_t at = 0; at < size; ++at) {
    PyObject* const label = NB_TUPLE_GET_ITEM(labels.ptr(), places[at]);
    Py_INCREF(label);
    NB_TUPLE_SET_ITEM(tuple.ptr(), at, label);
  }
  if (size > 0) PyObject_GC_UnTrack(tuple.ptr());
  return tuple;
}

nb::list split_labels(Column<i64> places, Column<i64> ends, nb::tuple labels) {
  const i64 count = i64(labels.size());
  const auto is_known = [count](i64 place) { return 0 <= place && place < count; };
  if (!std::all_of(places.data(), places.data() + places.size(), is_known)) {
    throw std::invalid_argument("a place has no label");
  }
  nb::list tuples;
  for (size_t at = 0, first = 0; at < ends.size(); first = size_t(ends(at++))) {
    const size_t end = size_t(ends(at));
    if (end < first || end > places.size()) throw std::invalid_argument("the ends do not rise");
    tuples.append(tuple_of(labels, places.data() + first, end - first));
  }
  return tuples;
}

// Lists the items of each row of flags, and adds up two columns over them.
nb::tuple list_chosen(Column<u8> flags, Column<i64> first, Column<i64> second) {
  const size_t items = first.size(), rows = items ? flags.size() / items : 0;
  if (second.size() != items) throw std::invalid_argument("the columns differ in length");
  std::vector<i64> places(flags.size() + 1), ends(rows), firsts(rows), seconds(rows);
  size_t size = 0;
  for (size_t row = 0; row < rows; ++row) {
    const u8* const own = flags.data() + row * items;
    const size_t start = size;
    for (size_t item = 0; item < items; ++item) places[size] = i64(item), size += own[item] != 0;
    i64 one = 0, other = 0;
    for (size_t at = start; at < size; ++at) one += first(places[at]), other += second(places[at]);
    ends[row] = i64(size), firsts[row] = one, seconds[row] = other;
  }
  places.resize(size);
  return nb::make_tuple(to_numpy(std::move(places)), to_numpy(std::move(ends)),
                        to_numpy(std::move(firsts)), to_numpy(std::move(seconds)));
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
  module.def("split_labels", split_labels);
  module.def("list_chosen", list_chosen);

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
