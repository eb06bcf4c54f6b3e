// Types that NVRTC and the host compiler both accept: NVRTC has no <stdint.h>.
#pragma once

#ifdef __CUDACC__
#define KSA_INLINE __device__ __forceinline__
#define KSA_ROLLED _Pragma("unroll 1")
#define KSA_UNROLLED _Pragma("unroll")
#else
// Always inlined, so that the linker can never hand an AVX-512 copy to the portable path.
#define KSA_INLINE inline __attribute__((always_inline))
#define KSA_ROLLED
#define KSA_UNROLLED _Pragma("GCC unroll 8")
#endif

namespace ksa {

using u8 = unsigned char;
using u16 = unsigned short;
using i32 = int;
using u32 = unsigned int;
using i64 = long long;
using u64 = unsigned long long;

template <class Value>
struct alignas(2 * sizeof(Value)) Item {
  Value profit;
  Value weight;
};

// The best profit of some chains, and the lowest-numbered chain that reached it.
struct Winner {
  i64 profit;
  u64 chain;

  static KSA_INLINE Winner none() { return {-1, ~u64{0}}; }

  KSA_INLINE void challenge(const Winner& other) {
    if (other.profit > profit || (other.profit == profit && other.chain < chain)) *this = other;
  }
};

}  // namespace ksa
