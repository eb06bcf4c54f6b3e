// NumPy arrays in and out of the native module.
#pragma once

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <cstdint>
#include <functional>
#include <vector>

#include "../common/types.h"

namespace ksa {

namespace nb = nanobind;

using WithoutGil = nb::call_guard<nb::gil_scoped_release>;

template <class Element>
using Column = nb::ndarray<const Element, nb::ndim<1>, nb::c_contig, nb::device::cpu>;

template <class Element, int Width>
using Rows = nb::ndarray<const Element, nb::shape<-1, Width>, nb::c_contig, nb::device::cpu>;

template <class Element>
std::vector<Element> vector_of(const Column<Element>& column) {
  return {column.data(), column.data() + column.size()};
}

// One struct from each row. Copying also gives the struct the alignment that NumPy does not
// promise.
template <class Struct, class Element, int Width>
std::vector<Struct> structs_from(const Rows<Element, Width>& rows) {
  static_assert(sizeof(Struct) == Width * sizeof(Element));
  std::vector<Struct> structs(rows.shape(0));
  if (!structs.empty()) __builtin_memcpy(structs.data(), rows.data(), rows.nbytes());
  return structs;
}

template <class Element>
nb::ndarray<nb::numpy, Element, nb::ndim<1>> to_numpy(std::vector<Element> values) {
  auto* owned = new std::vector<Element>(std::move(values));
  nb::capsule owner(owned, [](void* p) noexcept { delete static_cast<std::vector<Element>*>(p); });
  return {owned->data(), {owned->size()}, owner};
}

template <class Function>
auto without_gil(Function function) {
  nb::gil_scoped_release released;
  return function();
}

// For a Watch. The caller keeps `poll` alive.
inline std::function<void()> polling(nb::handle poll) {
  return [poll] {
    nb::gil_scoped_acquire held;
    poll();
  };
}

}  // namespace ksa
