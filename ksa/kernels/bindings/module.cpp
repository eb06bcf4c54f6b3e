// The native module. _native.pyi describes it.
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <memory>

#include "../cpu/dispatch.h"
#include "../exact/ratio_order.h"
#include "arrays.h"

namespace ksa {

void bind_bins(nb::module_& module);
void bind_paper(nb::module_& module);
void bind_core(nb::module_& module);
void bind_exact(nb::module_& module);
void bind_launch(nb::module_& module);
void bind_multidimensional(nb::module_& module);
void bind_picks(nb::module_& module);
void bind_questions(nb::module_& module);
void bind_sparse(nb::module_& module);
void bind_tempering(nb::module_& module);
void bind_trees(nb::module_& module);

namespace {

std::vector<std::string> path_names() {
  std::vector<std::string> names;
  for (const auto& [name, path] : usable_paths()) names.push_back(name);
  return names;
}

// Sharing the numbers' objects is several times as fast as making them.
nb::tuple chosen_of(Column<i64> counts, nb::tuple numbers) {
  if (counts.size() > numbers.size()) throw std::invalid_argument("the numbers are too few");
  const std::unique_ptr<u32[]> chosen(new u32[counts.size() + 1]);
  size_t size = 0;
  for (size_t item = 0; item < counts.size(); ++item) {
    chosen[size] = u32(item), size += counts.data()[item] != 0;
  }
  PyObject* const found = PyTuple_New(Py_ssize_t(size));
  if (!found) throw nb::python_error();
  for (size_t at = 0; at < size; ++at) {
    PyObject* const number = NB_TUPLE_GET_ITEM(numbers.ptr(), chosen[at]);
    Py_INCREF(number);
    NB_TUPLE_SET_ITEM(found, at, number);
  }
  return nb::steal<nb::tuple>(found);
}

}  // namespace
}  // namespace ksa

NB_MODULE(_native, module) {
  using namespace ksa;
  module.def("paths", path_names);
  module.def("chosen_of", chosen_of);
  module.def("ratio_order", [](Column<i64> profits, Column<i64> weights) {
    return to_numpy(without_gil([&] {
      const std::vector<u32> order = ratio_order(profits.data(), weights.data(), profits.size());
      return std::vector<i64>(order.begin(), order.end());
    }));
  });
  bind_bins(module);
  bind_paper(module);
  bind_core(module);
  bind_exact(module);
  bind_launch(module);
  bind_multidimensional(module);
  bind_picks(module);
  bind_questions(module);
  bind_sparse(module);
  bind_tempering(module);
  bind_trees(module);
}
