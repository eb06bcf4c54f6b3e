// The native module. _native.pyi describes it.
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "../cpu/dispatch.h"
#include "arrays.h"

namespace ksa {

void bind_paper(nb::module_& module);
void bind_core(nb::module_& module);
void bind_exact(nb::module_& module);
void bind_launch(nb::module_& module);
void bind_several(nb::module_& module);

namespace {

std::vector<std::string> path_names() {
  std::vector<std::string> names;
  for (const auto& [name, path] : usable_paths()) names.push_back(name);
  return names;
}

// Each key is within three roundings of its ratio, so keys further apart than that give the order.
std::vector<i64> ratio_order(const i64* profits, const i64* weights, size_t size) {
  struct Keyed {
    double ratio;
    i64 item;
  };
  std::vector<Keyed> keyed(size);
  for (size_t i = 0; i < size; ++i) keyed[i] = {double(profits[i]) / double(weights[i]), i64(i)};
  std::sort(keyed.begin(), keyed.end(), [&](const Keyed& a, const Keyed& b) {
    if (__builtin_fabs(a.ratio - b.ratio) > a.ratio * 1e-14) return a.ratio > b.ratio;
    const __int128 left = __int128(profits[a.item]) * weights[b.item];
    const __int128 right = __int128(profits[b.item]) * weights[a.item];
    return left != right ? left > right : a.item < b.item;
  });
  std::vector<i64> order(size);
  for (size_t i = 0; i < size; ++i) order[i] = keyed[i].item;
  return order;
}

}  // namespace
}  // namespace ksa

NB_MODULE(_native, module) {
  using namespace ksa;
  module.def("paths", path_names);
  module.def("ratio_order", [](Column<i64> profits, Column<i64> weights) {
    return to_numpy(
        without_gil([&] { return ratio_order(profits.data(), weights.data(), profits.size()); }));
  });
  bind_paper(module);
  bind_core(module);
  bind_exact(module);
  bind_launch(module);
  bind_several(module);
}
