#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "../cpu/paper/chains.h"
#include "arrays.h"

namespace ksa {
namespace {

template <class Value>
void bind_chains(nb::module_& module, const char* name) {
  using Chains = PaperChains<Value>;
  using Chain = typename Chains::Chain;
  nb::class_<Chains> chains(module, name);
  nb::class_<Chain>(chains, "Chain")
      .def_ro("number", &Chain::number)
      .def_prop_ro("best", [](const Chain& chain) { return chain.state.best; });
  chains
      .def("__init__",
           [](Chains* self, const std::string& path, Rows<Value, 2> rows, u32 inside, Value slack,
              Value profit, Rows<u32, 4> temperatures, u64 moves_per_temperature, u64 seed) {
             const auto items = structs_from<Item<Value>, Value, 2>(rows);
             new (self) Chains(
                 find_path(path), items.data(), u32(items.size()), {inside, slack, profit, profit},
                 structs_from<Temperature<u32>, u32, 4>(temperatures), moves_per_temperature, seed);
           })
      .def(
          "run",
          [](Chains& self, u64 first, u64 count, u64 moves, u32 workers) {
            const Winner winner = self.run(first, count, moves, workers);
            return std::pair(winner.profit, winner.chain);
          },
          WithoutGil())
      .def("start", &Chains::start)
      .def(
          "advance",
          [](const Chains& self, std::vector<Chain> paused, u64 moves, u32 workers) {
            return self.advance(std::move(paused), moves, workers);
          },
          WithoutGil())
      .def("replay", [](const Chains& self, const Chain& chain, Value profit, u64 end) {
        return to_numpy(without_gil([&] { return self.replay(chain, profit, end); }));
      });
}

}  // namespace

void bind_paper(nb::module_& module) {
  bind_chains<i32>(module, "PaperChains32");
  bind_chains<i64>(module, "PaperChains64");
}

}  // namespace ksa
