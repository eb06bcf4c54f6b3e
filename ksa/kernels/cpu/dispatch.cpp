#include "dispatch.h"

#ifdef KSA_X86_PATHS
#include <cpuid.h>
#endif

namespace ksa {
namespace {

#ifdef KSA_X86_PATHS
// Whether the CPU has FMA and these features, and the system saves these registers. Under Zig,
// __builtin_cpu_supports denies everything.
bool can_use(u32 features, u32 registers) {
  u32 a, b, c, d;
  if (!__get_cpuid(1, &a, &b, &c, &d) || !(c & bit_OSXSAVE) || !(c & bit_FMA)) return false;
  asm volatile("xgetbv" : "=a"(a), "=d"(d) : "c"(0));
  if ((a & registers) != registers) return false;
  return __get_cpuid_count(7, 0, &a, &b, &c, &d) && (b & features) == features;
}
#endif

auto find_paths() {
  std::vector<std::pair<std::string, const Path*>> paths;
#ifdef KSA_X86_PATHS
  constexpr u32 kAvx2 = bit_AVX2 | bit_BMI | bit_BMI2, kYmm = 0x06, kZmm = 0xE6;
  constexpr u32 kAvx512 = bit_AVX512F | bit_AVX512BW | bit_AVX512DQ | u32(bit_AVX512VL);
  if (can_use(kAvx2 | kAvx512, kZmm)) paths.emplace_back("avx512", &kAvx512Path);
  if (can_use(kAvx2, kYmm)) paths.emplace_back("avx2", &kAvx2Path);
#endif
  paths.insert(paths.end(), {{"portable", &kPortablePath}, {"scalar", &kScalarPath}});
#ifdef KSA_TEST_PATHS
  paths.insert(paths.end(), {{"generic8", &kGeneric8Path}, {"generic16", &kGeneric16Path}});
#endif
  return paths;
}

}  // namespace

const std::vector<std::pair<std::string, const Path*>>& usable_paths() {
  static const auto paths = find_paths();
  return paths;
}

}  // namespace ksa
