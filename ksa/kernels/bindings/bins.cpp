#include <nanobind/stl/optional.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "../bins/balancer.h"
#include "../bins/completer.h"
#include "../bins/coverer.h"
#include "../bins/filler.h"
#include "../bins/loader.h"
#include "../bins/naming.h"
#include "../bins/offcuts.h"
#include "../bins/pool.h"
#include "../bins/repacker.h"
#include "../bins/splitter.h"
#include "arrays.h"

namespace ksa {
namespace {

using namespace bins;

using Matrix = nb::ndarray<const i64, nb::ndim<2>, nb::c_contig, nb::device::cpu>;

// A plan crosses the border as its kinds, times, starts, types and copies.
using Arrays = std::tuple<Column<i64>, Column<i64>, Column<i64>, Column<i64>, Column<i64>>;

Plan plan_from(const Arrays& arrays) {
  const auto& [kinds, times, starts, types, copies] = arrays;
  Plan plan(kinds.size());
  for (size_t at = 0; at < plan.size(); ++at) {
    plan[at].kind = u32(kinds(at)), plan[at].times = times(at);
    for (i64 piece = starts(at); piece < starts(at + 1); ++piece) {
      plan[at].pieces.push_back({u32(types(piece)), copies(piece)});
    }
  }
  return plan;
}

nb::tuple arrays_of(const Plan& plan) {
  std::vector<i64> kinds, times, starts{0}, types, counts;
  for (const Load& load : plan) {
    for (const auto [type, copies] : load.pieces) types.push_back(type), counts.push_back(copies);
    kinds.push_back(load.kind), times.push_back(load.times), starts.push_back(types.size());
  }
  return nb::make_tuple(to_numpy(std::move(kinds)), to_numpy(std::move(times)),
                        to_numpy(std::move(starts)), to_numpy(std::move(types)),
                        to_numpy(std::move(counts)));
}

nb::object arrays_if_any(const std::optional<Plan>& plan) {
  return plan ? nb::object(arrays_of(*plan)) : nb::none();
}

void bind_problems(nb::module_& module) {
  nb::class_<RuleTable>(module, "BinRules")
      .def(nb::new_([](Rows<i64, 4> rows, Rows<i64, 3> entries, Column<i64> starts, size_t tags) {
        return RuleTable{structs_from<RuleTable::Row, i64, 4>(rows),
                         structs_from<RuleTable::Entry, i64, 3>(entries), vector_of(starts), tags};
      }));
  nb::class_<Problem>(module, "BinProblem")
      .def(nb::new_([](Matrix sizes, Matrix capacities, u32 limits, Column<i64> demands,
                       Column<i64> costs, Column<i64> stock, std::shared_ptr<RuleTable> rules) {
        return Problem{u32(sizes.shape(0)),
                       u32(capacities.shape(0)),
                       u32(sizes.shape(1)),
                       limits,
                       {sizes.data(), sizes.data() + sizes.size()},
                       {capacities.data(), capacities.data() + capacities.size()},
                       vector_of(demands),
                       vector_of(costs),
                       vector_of(stock),
                       std::move(rules)};
      }))
      .def_prop_ro("has_rules", &Problem::has_rules)
      .def("filled",
           [](const Problem& problem, u64 effort, nb::handle poll) {
             Watch watch(polling(poll));
             Filler filler(problem, effort, watch);
             const Plan plan = without_gil([&] { return filler.plan(); });
             return nb::make_tuple(arrays_of(plan), filler.work);
           })
      .def("filled_in_order",
           [](const Problem& problem, Column<i64> order, nb::handle poll) {
             Watch watch(polling(poll));
             Filler filler(problem, 0, watch);
             return arrays_of(without_gil([&] { return filler.plan_in_order(vector_of(order)); }));
           })
      .def("with_long_offcuts", [](const Problem& problem, const Arrays& plan, u32 dimension,
                                   Column<i64> lengths, i64 least, u64 work, nb::handle poll) {
        Watch watch(polling(poll));
        const Offcuts offcuts{dimension, vector_of(lengths), least};
        return arrays_of(without_gil(
            [&] { return offcuts.gathered(problem, in_order(plan_from(plan)), work, watch); }));
      });
  module.def("named_plan", [](const Arrays& plan, Column<i64> starts, Column<i64> items,
                              Column<i64> copies) {
    return arrays_of(without_gil([&] {
      return named(in_order(plan_from(plan)), vector_of(starts), items.data(), vector_of(copies));
    }));
  });
}

void bind_columns(nb::module_& module) {
  nb::class_<PriceTable>(module, "LoadPricer")
      .def(nb::init<>())
      .def("search",
           [](PriceTable& table, const Problem& problem, Column<i64> prices, Column<i64> leasts,
              const Arrays& barred_loads, u64 levels, u64 most_work, nb::handle poll) {
             Watch watch(polling(poll));
             const Plan barred = plan_from(barred_loads);
             std::vector<i64> mosts = vector_of(leasts);
             Plan found;
             const auto [work, table_work] = without_gil([&] {
               Pricer pricer(problem, prices.data(), barred, table, levels, watch);
               for (u32 kind = 0; kind < problem.kinds; ++kind) {
                 if (problem.stock[kind])
                   mosts[kind] = pricer.search(kind, mosts[kind], most_work, found);
               }
               return std::pair(pricer.work, pricer.table_work);
             });
             return nb::make_tuple(arrays_of(found), to_numpy(std::move(mosts)), work, table_work);
           });
  nb::class_<Pool>(module, "LoadPool")
      .def(nb::init<>())
      .def("__len__", &Pool::size)
      .def("add",
           [](Pool& pool, const Arrays& plan) { return arrays_of(pool.add(plan_from(plan))); })
      .def("keep_only", [](Pool& pool, Column<u8> marks) { pool.keep_only(marks.data()); })
      .def("usable",
           [](const Pool& pool, const Problem& problem, const Arrays& barred) {
             return to_numpy(pool.usable(problem, plan_from(barred)));
           })
      .def("taken",
           [](const Pool& pool, const Problem& problem, Column<i64> places, Column<i64> times) {
             return arrays_of(pool.taken(problem, places.data(), times.data(), places.size()));
           });
}

void bind_searches(nb::module_& module) {
  nb::class_<Completer>(module, "LoadCompleter")
      .def(nb::new_([](const Problem& problem, int goal, i64 cutoff, nb::handle poll) {
             return new Completer(problem, Goal(goal), cutoff, polling(poll));
           }),
           nb::keep_alive<0, 5>())
      .def("advance", &Completer::advance, WithoutGil())
      .def("lower_the_cutoff", &Completer::lower_the_cutoff)
      .def_prop_ro("best", [](const Completer& own) { return arrays_if_any(own.best); })
      .def_ro("work", &Completer::work);
  nb::class_<Coverer>(module, "LoadCoverer")
      .def(nb::new_(
               [](const Problem& problem, Column<i64> prices, i64 most, i64 bins, nb::handle poll) {
                 return new Coverer(problem, prices.data(), most, bins, polling(poll));
               }),
           nb::keep_alive<0, 6>())
      .def("list", &Coverer::list, WithoutGil())
      .def("loads", [](const Coverer& own) { return arrays_of(own.loads()); })
      .def("advance", &Coverer::advance, WithoutGil())
      .def_prop_ro("best", [](const Coverer& own) { return arrays_if_any(own.best); })
      .def_ro("work", &Coverer::work);
  nb::class_<Repacker>(module, "Repacker")
      .def(nb::new_([](const Problem& problem, u64 seed, nb::handle poll) {
             return new Repacker(problem, seed, polling(poll));
           }),
           nb::keep_alive<0, 4>())
      .def(
          "start",
          [](Repacker& own, const Arrays& plan, i64 cutoff) { own.start(plan_from(plan), cutoff); },
          WithoutGil())
      .def("advance",
           [](Repacker& own, u64 work) {
             return arrays_if_any(without_gil([&] { return own.advance(work); }));
           })
      .def_ro("work", &Repacker::work);
  nb::class_<Loader>(module, "Loader")
      .def(nb::new_([](const Problem& problem, Column<i64> worths, const Arrays& start,
                       nb::handle poll) {
             return new Loader(problem, vector_of(worths), plan_from(start), polling(poll));
           }),
           nb::keep_alive<0, 5>())
      .def("advance",
           [](Loader& own, u64 work, double noise) {
             return arrays_if_any(without_gil([&] { return own.advance(work, noise); }));
           })
      .def_ro("work", &Loader::work);
  nb::class_<Splitter>(module, "Splitter")
      .def(nb::new_([](const Problem& problem, int goal, i64 cutoff, nb::handle poll) {
             return new Splitter(problem, Goal(goal), cutoff, polling(poll));
           }),
           nb::keep_alive<0, 5>())
      .def("list", &Splitter::list, WithoutGil())
      .def("advance", &Splitter::advance, WithoutGil())
      .def_prop_ro("best", [](const Splitter& own) { return arrays_if_any(own.best); })
      .def_ro("work", &Splitter::work);
  nb::class_<Balancer>(module, "Balancer")
      .def(nb::new_([](const Problem& problem, int goal, nb::handle poll) {
             return without_gil([&] { return new Balancer(problem, Goal(goal), polling(poll)); });
           }),
           nb::keep_alive<0, 4>())
      .def("advance",
           [](Balancer& own, u64 work, i64 cutoff, i64 bound) {
             return arrays_if_any(without_gil([&] { return own.advance(work, cutoff, bound); }));
           })
      .def_prop_ro("work", &Balancer::work);
}

}  // namespace

void bind_bins(nb::module_& module) {
  bind_problems(module);
  bind_columns(module);
  bind_searches(module);
}

}  // namespace ksa
