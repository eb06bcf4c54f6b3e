// The native module. _native.pyi describes it.
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "../cpu/dispatch.h"
#include "../exact/ratio_order.h"
#include "arrays.h"

namespace ksa {

void bind_paper(nb::module_& module);
void bind_core(nb::module_& module);
void bind_exact(nb::module_& module);
void bind_launch(nb::module_& module);
void bind_multidimensional(nb::module_& module);
void bind_picks(nb::module_& module);
void bind_sparse(nb::module_& module);
void bind_tempering(nb::module_& module);

namespace {

std::vector<std::string> path_names() {
  std::vector<std::string> names;
  for (const auto& [name, path] : usable_paths()) names.push_back(name);
  return names;
}

}  // namespace
}  // namespace ksa

NB_MODULE(_native, module) {
  using namespace ksa;
  module.def("paths", path_names);
  module.def("ratio_order", [](Column<i64> profits, Column<i64> weights) {
    return to_numpy(without_gil([&] {
      const std::vector<u32> order = ratio_order(profits.data(), weights.data(), profits.size());
      return std::vector<i64>(order.begin(), order.end());
    }));
  });
  bind_paper(module);
  bind_core(module);
  bind_exact(module);
  bind_launch(module);
  bind_multidimensional(module);
  bind_picks(module);
  bind_sparse(module);
  bind_tempering(module);
}
