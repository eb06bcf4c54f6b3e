// What the host must know of the CUDA kernels.
#include "../common/launch.h"

#include "arrays.h"

namespace ksa {

void bind_launch(nb::module_& module) {
  module.attr("MOST_BLOCK_THREADS") = kMostThreads;
  module.attr("RESIDENT_BLOCKS") = kResidentBlocks;
  module.attr("MOST_STAMP") = kMostStamp;
  module.attr("WINNER_WORDS") = sizeof(Winner) / sizeof(i64);
  module.attr("CORE_VALUES") = sizeof(Core<i32>) / sizeof(i32);
  nb::enum_<Storage>(module, "Storage")
      .value("bytes", Storage::kBytes)
      .value("direct", Storage::kDirect)
      .value("hashed", Storage::kHashed);
  nb::class_<PaperLayout>(module, "PaperLayout")
      .def_ro("storage", &PaperLayout::storage)
      .def_ro("threads", &PaperLayout::threads)
      .def_ro("own_offset", &PaperLayout::own_offset)
      .def_ro("own_bytes", &PaperLayout::own_bytes)
      .def_ro("shared_bytes", &PaperLayout::shared_bytes)
      .def_ro("table_places", &PaperLayout::table_places)
      .def_ro("table_bytes", &PaperLayout::table_bytes)
      .def_ro("paused_bytes", &PaperLayout::paused_bytes);
  module.def("paper_layout", paper_layout);
  module.attr("RESIDENT_WARPS") = kResidentWarps;
  module.def("exchange_shared_bytes", exchange_shared_bytes);
  module.def("core_shared_bytes", core_shared_bytes);
}

}  // namespace ksa
