// Gives a hot function a second copy for AVX2, which is chosen at run time.
#pragma once

// Wider vectors must change no result, and the function must not throw.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#define KSA_CLONED __attribute__((target_clones("avx2", "default")))
#else
#define KSA_CLONED
#endif
