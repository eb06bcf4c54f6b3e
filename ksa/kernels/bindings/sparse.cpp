#include <nanobind/stl/unique_ptr.h>

#include "../sparse/greedy.h"
#include "arrays.h"

namespace ksa {
namespace {

Lists<Term> terms_by_item(u32 size, const Column<i64>& starts, const Column<i32>& items,
                          const Column<i64>& weights, Watch& watch) {
  return Lists<Term>(size, [&](auto add) {
    for (u32 row = 0; row + 1 < starts.size(); ++row) {
      for (i64 at = starts(row); at < starts(row + 1); ++at) {
        watch.check_at(u32(at));
        if (weights(at) != 0) add(u32(items(at)), Term{row, weights(at)});
      }
    }
  });
}

Lists<u32> partners(u32 size, const Rows<i64, 2>& pairs, bool is_mutual, Watch& watch) {
  return Lists<u32>(size, [&](auto add) {
    for (size_t at = 0; at < pairs.shape(0); ++at) {
      watch.check_at(u32(at));
      add(u32(pairs(at, 0)), u32(pairs(at, 1)));
      if (is_mutual) add(u32(pairs(at, 1)), u32(pairs(at, 0)));
    }
  });
}

std::unique_ptr<SparseModel> make_model(Column<i64> gains, Column<i64> fewest, Column<i64> most,
                                        Column<i64> starts, Column<i32> items, Column<i64> weights,
                                        Rows<i64, 2> ranges, Rows<i64, 2> needs,
                                        Rows<i64, 2> rivals, Rows<i64, 3> pairs,
                                        Column<i64> knapsack_weights, Column<i64> capacities,
                                        nb::callable poll) {
  const u32 size = u32(gains.size());
  Watch watch(polling(poll));
  return without_gil([&] {
    return std::make_unique<SparseModel>(SparseModel{
        size, vector_of(gains), vector_of(fewest), vector_of(most),
        structs_from<SparseModel::Range, i64, 2>(ranges),
        terms_by_item(size, starts, items, weights, watch), partners(size, needs, false, watch),
        partners(size, rivals, true, watch), structs_from<SparseModel::Pair, i64, 3>(pairs),
        vector_of(knapsack_weights), vector_of(capacities)});
  });
}

nb::tuple greedy(const SparseModel& model, u32 passes, nb::callable poll) {
  Watch watch(polling(poll));
  Prices prices = without_gil([&] { return Prices(model, passes, watch); });
  const auto packed = without_gil([&] { return pack_greedily(model, prices, watch); });
  nb::object loads = nb::none();
  if (packed) {
    std::vector<i64> values;
    values.reserve(3 * packed->placings.size());
    for (const auto [knapsack, item, copies] : packed->placings) {
      values.insert(values.end(), {knapsack, item, copies});
    }
    loads = nb::cast(to_numpy(std::move(values)));
  }
  return nb::make_tuple(loads, prices.bound(), to_numpy(std::move(prices.values)),
                        to_numpy(std::move(prices.reduced)));
}

}  // namespace

void bind_sparse(nb::module_& module) {
  nb::class_<SparseModel>(module, "SparseModel").def(nb::new_(&make_model)).def("greedy", &greedy);
}

}  // namespace ksa
