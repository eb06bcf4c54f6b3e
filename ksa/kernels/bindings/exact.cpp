#include "../exact/easy_solver.h"
#include "../groups/multiple_choice.h"
#include "../groups/subsets.h"
#include "arrays.h"

namespace ksa {
namespace {

template <class Value>
Value from_python(nb::int_ number) {
  const u64 low = nb::cast<u64>(number & nb::int_(~u64{0}));
  return Value(i128(nb::cast<i64>(number >> nb::int_(64))) << 64 | low);
}

nb::object to_python(i128 number) {
  return nb::int_(i64(number >> 64)) << nb::int_(64) | nb::int_(u64(number));
}

// A value takes one or two words of a row, the low one first.
template <class Value, int Words = sizeof(Item<Value>) / sizeof(u64)>
void bind_solver(nb::module_& module, const char* name) {
  using Solver = ExactSolver<Value>;
  struct Polled : Solver {
    using Solver::Solver;
    nb::handle poll;  // borrowed for one call
  };
  nb::class_<Polled>(module, name)
      .def("__init__",
           [](Polled* self, Rows<u64, Words> rows, nb::int_ capacity, nb::int_ bound,
              u64 most_bytes, u32 methods) {
             new (self)
                 Polled(structs_from<Item<Value>, u64, Words>(rows), from_python<Value>(capacity),
                        from_python<Value>(bound), most_bytes, methods, [self] {
                          nb::gil_scoped_acquire held;
                          self->poll();
                        });
           })
      .def("advance",
           [](Polled& self, u64 work, u32 workers, nb::callable poll) {
             self.poll = poll;
             return without_gil([&] { return self.advance(work, workers); });
           })
      .def("offer",
           [](Polled& self, Column<u8> flags) {
             self.knapsack.offer(Flags(flags.data(), flags.data() + flags.size()));
           })
      .def("chosen", [](const Polled& self) { return to_numpy(self.knapsack.best); })
      .def_prop_ro("needs_offers", [](const Polled& self) { return self.needs_offers(); })
      .def_prop_ro("profit", [](const Polled& self) { return to_python(self.knapsack.profit); })
      .def_prop_ro("bound", [](const Polled& self) { return to_python(self.knapsack.bound); });
}

void bind_multiple_choice(nb::module_& module) {
  struct Polled : MultipleChoice {
    using MultipleChoice::MultipleChoice;
    nb::handle poll;  // borrowed for one call
  };
  nb::class_<Polled>(module, "MultipleChoice")
      .def("__init__",
           [](Polled* self, Rows<i64, 2> rows, Column<i64> starts, i64 capacity, u64 most_bytes) {
             nb::gil_scoped_release released;
             new (self) Polled(structs_from<Item<i64>, i64, 2>(rows),
                               {starts.data(), starts.data() + starts.size()}, capacity, most_bytes,
                               [self] {
                                 nb::gil_scoped_acquire held;
                                 self->poll();
                               });
           })
      .def("advance",
           [](Polled& self, u64 work, nb::callable poll) {
             self.poll = poll;
             return without_gil([&] { return self.advance(work); });
           })
      .def_prop_ro("work", [](const Polled& self) { return self.work(); })
      .def("chosen", [](const Polled& self) { return to_numpy(self.chosen()); })
      .def_prop_ro("profit", [](const Polled& self) { return self.profit; })
      .def_prop_ro("bound", [](const Polled& self) { return self.bound; });
}

void bind_subsets(nb::module_& module) {
  nb::class_<Subsets>(module, "Subsets")
      .def(nb::init<u64>())
      .def("add",
           [](Subsets& self, Rows<i64, 3> rows, Column<i64> starts, Rows<i64, 3> ranges) {
             const auto* members = reinterpret_cast<const Subsets::Member*>(rows.data());
             const auto limits = structs_from<Subsets::Limits, i64, 3>(ranges);
             nb::gil_scoped_release released;
             for (size_t i = 0; i < limits.size(); ++i) {
               if (!self.add_group(members, starts(i), starts(i + 1), limits[i])) {
                 return false;
               }
             }
             return true;
           })
      .def("sums", [](const Subsets& self) { return to_numpy(self.sums); })
      .def("starts", [](const Subsets& self) { return to_numpy(self.starts); })
      .def("items_of", [](const Subsets& self, Column<i64> options) {
        return to_numpy(self.items_of(options.data(), options.size()));
      });
}

void bind_twins(nb::module_& module) {
  module.attr("LEAST_SAVING") = Twins::kLeastSaving;
  nb::class_<Twins>(module, "Twins")
      .def("__init__",
           [](Twins* self, Rows<i64, 2> rows, i64 capacity) {
             nb::gil_scoped_release released;
             new (self) Twins(structs_from<Item<i64>, i64, 2>(rows), capacity);
           })
      .def_prop_ro("saves_much", &Twins::saves_much)
      .def("bundles",
           [](const Twins& self) {
             std::vector<i64> values;
             for (const Item<i64>& one : self.bundles)
               values.insert(values.end(), {one.profit, one.weight});
             return to_numpy(std::move(values));
           })
      .def("items_of", [](const Twins& self, Column<u8> chosen) {
        return to_numpy(self.items_of(chosen.data()));
      });
}

// Python's own buffers, which are quicker to open than nanobind's arrays.
struct Buffered : Py_buffer {
  explicit Buffered(nb::handle array) {
    if (PyObject_GetBuffer(array.ptr(), this, PyBUF_FORMAT | PyBUF_ND) == 0) return;
    PyErr_Clear(), obj = nullptr;
  }
  Buffered(const Buffered&) = delete;
  ~Buffered() { PyBuffer_Release(this); }

  const i64* numbers() const {
    const bool is_whole = obj && itemsize == sizeof(i64) && (*format == 'l' || *format == 'q');
    return is_whole ? static_cast<const i64*>(buf) : nullptr;
  }
};

// It is over in some microseconds, so it keeps the GIL, and little is lost where it fails.
nb::object solve_few(nb::handle profit_array, nb::handle weight_array, nb::handle limit) {
  constexpr u64 kMostWork = 1 << 13, kMostBytes = 1 << 20;
  const Buffered profit_buffer(profit_array), weight_buffer(weight_array);
  const i64 *const profits = profit_buffer.numbers(), *const weights = weight_buffer.numbers();
  i64 capacity;
  if (!profits || !weights || !nb::try_cast(limit, capacity, false)) return nb::none();
  const size_t size = size_t(profit_buffer.len) / sizeof(i64);
  if (size > EasySolver::kFewItems || weight_buffer.len != profit_buffer.len) return nb::none();
  EasySolver solver(profits, weights, size, std::min(capacity, i64{1} << 62), kMostBytes);
  if (!solver.applies() || !solver.solve(kMostWork)) return nb::none();
  nb::list items;
  i64 profit = 0, weight = 0;
  for (size_t item = 0; item < size; ++item) {
    if (solver.best[item]) items.append(item), profit += profits[item], weight += weights[item];
  }
  return nb::make_tuple(nb::steal(PyList_AsTuple(items.ptr())), solver.profit, profit, weight);
}

}  // namespace

void bind_exact(nb::module_& module) {
  module.attr("FIRST_WORK") = kFirstWork;
  module.attr("ALL_METHODS") = u32(kAllMethods);
  module.def("solve_easy",
             [](Column<i64> profits, Column<i64> weights, i64 capacity, u64 most_work,
                u64 most_bytes, nb::ndarray<i64, nb::ndim<1>, nb::c_contig> counts) -> nb::object {
               EasySolver solver(profits.data(), weights.data(), profits.size(), capacity,
                                 most_bytes);
               if (!without_gil([&] { return solver.applies() && solver.solve(most_work); }))
                 return nb::none();
               std::copy_n(solver.best.begin(), std::min(solver.best.size(), counts.size()),
                           counts.data());
               return nb::int_(solver.profit);
             });
  module.def("solve_few", solve_few);
  module.def("guess", [](Column<i64> profits, Column<i64> weights, i64 capacity) -> nb::object {
    EasySolver solver(profits.data(), weights.data(), profits.size(), capacity, 1 << 24);
    const i64 bound = without_gil([&] { return solver.applies() ? solver.guess() : -1; });
    if (bound < 0) return nb::none();
    return nb::make_tuple(to_numpy(std::move(solver.best)), bound);
  });
  bind_multiple_choice(module);
  bind_subsets(module);
  bind_twins(module);
  bind_solver<i64>(module, "ExactSolver64");
  bind_solver<i128>(module, "ExactSolver128");
}

}  // namespace ksa
