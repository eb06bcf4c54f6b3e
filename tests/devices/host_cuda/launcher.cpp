// Runs an unchanged CUDA kernel on the host, with cuRAND's real headers. Each thread of a block is
// a fiber that runs until its next barrier. A block of one warp takes its threads in random order.
// KERNEL_FILE and KERNEL_NAME say which kernel.
#include <ucontext.h>

#include <algorithm>
#include <cstring>
#include <numeric>
#include <random>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#define QUALIFIERS static inline
#include <cuda_runtime.h>
#include <curand_kernel.h>

namespace races {
extern int thread;
extern unsigned barriers, found;
extern const char *stacks_from, *stacks_to;
}  // namespace races

#define UNWATCHED __attribute__((no_sanitize("thread"), noinline))

namespace host {

struct Index {
  unsigned x;
} thread, block, block_size, grid_size;

struct Fiber {
  ucontext_t context;
  bool finished;
};

ucontext_t scheduler;
std::vector<Fiber> fibers;
void** arguments;

Fiber* running;
bool has_fenced;  // a ballot makes threads meet, but promises nothing about memory

UNWATCHED void meet() {
  races::thread = -1;
  swapcontext(&running->context, &scheduler);
}

UNWATCHED void barrier() { has_fenced = true, meet(); }

UNWATCHED unsigned ballot(unsigned, bool vote) {
  static bool votes[32];
  votes[thread.x] = vote;
  meet();
  unsigned mask = 0;
  for (unsigned lane = 0; lane < 32; ++lane) mask |= unsigned(votes[lane]) << lane;
  meet();
  return mask;
}

}  // namespace host

// cuRAND declares some of these itself, so they are replaced only after it.
#undef __global__
#undef __shared__
#undef __launch_bounds__
#define __global__
#define __shared__
#define __launch_bounds__(...)
#define __syncthreads host::barrier
#define __syncwarp host::barrier  // for blocks of one warp
#define __ballot_sync host::ballot
#define threadIdx host::thread
#define blockIdx host::block
#define blockDim host::block_size
#define gridDim host::grid_size
#include KERNEL_FILE

alignas(16) ksa::u8 shared_memory[2 * ksa::kMostSharedBytes];

namespace host {

// NumPy's code for a scalar, or for the words that a struct is made of.
template <class Type>
std::string type_code() {
  if constexpr (std::is_pointer_v<Type>) {
    return "*" + type_code<std::remove_const_t<std::remove_pointer_t<Type>>>();
  } else if constexpr (std::is_integral_v<Type>) {
    return (std::is_signed_v<Type> ? "i" : "u") + std::to_string(sizeof(Type));
  } else if constexpr (std::is_same_v<Type, ksa::Item<ksa::KSA_VALUE>>) {
    return type_code<ksa::KSA_VALUE>();
  } else if constexpr (std::is_same_v<Type, ksa::Temperature<ksa::u32>>) {
    return "u4";
  } else {
    return std::is_same_v<Type, ksa::Winner> ? "i8" : "u1";
  }
}

template <class... Parameter>
std::string signature_of(void (*)(Parameter...)) {
  return ((type_code<Parameter>() + " ") + ...);
}

template <class... Parameter, size_t... Position>
void call(void (*kernel)(Parameter...), std::index_sequence<Position...>) {
  kernel(*static_cast<Parameter*>(arguments[Position])...);
}

template <class... Parameter>
void call(void (*kernel)(Parameter...)) {
  call(kernel, std::index_sequence_for<Parameter...>{});
}

__attribute__((noinline)) void run_the_kernel() { call(KERNEL_NAME); }

UNWATCHED void run_thread() {
  run_the_kernel();
  races::thread = -1, running->finished = true;
}

// False if some threads end while others wait at a barrier.
UNWATCHED bool run_block(bool backwards) {
  constexpr size_t kStackBytes = 1 << 15;
  static std::vector<char> stacks(1024 * kStackBytes);
  const unsigned size = block_size.x;
  fibers.assign(size, {});
  for (unsigned i = 0; i < size; ++i) {
    ucontext_t& context = fibers[i].context;
    getcontext(&context);
    context.uc_stack.ss_sp = &stacks[i * kStackBytes];
    context.uc_stack.ss_size = kStackBytes;
    context.uc_link = &scheduler;
    makecontext(&context, run_thread, 0);
  }
  static std::minstd_rand random;
  std::vector<unsigned> order(size);
  std::iota(order.begin(), order.end(), 0);
  if (backwards) std::reverse(order.begin(), order.end());
  races::stacks_from = stacks.data(), races::stacks_to = stacks.data() + stacks.size();
  unsigned finished = 0;
  for (has_fenced = true; finished == 0;) {
    races::barriers += std::exchange(has_fenced, false);
    if (size == 32) std::shuffle(order.begin(), order.end(), random);
    for (const unsigned next : order) {
      running = &fibers[next], races::thread = thread.x = next;
      swapcontext(&scheduler, &running->context);
      finished += running->finished;
    }
  }
  return finished == size;
}

}  // namespace host

#define EXPORTED extern "C" __attribute__((visibility("default")))

EXPORTED const char* signature() {
  static const std::string text = host::signature_of(KERNEL_NAME);
  return text.c_str();
}

// Gives 1 if threads miss a barrier, 2 if they write beyond their block's shared memory, and 3 if
// one reads what another writes with no barrier between.
EXPORTED int launch(unsigned blocks, unsigned threads, unsigned shared_bytes, int backwards,
                    void** arguments) {
  constexpr ksa::u8 kJunk = 0xA5;
  host::arguments = arguments, races::found = 0;
  host::block_size.x = threads;
  host::grid_size.x = blocks;
  for (unsigned i = 0; i < blocks; ++i) {
    host::block.x = backwards ? blocks - 1 - i : i;
    std::memset(shared_memory, kJunk, sizeof shared_memory);
    if (!host::run_block(backwards)) return races::found ? 3 : 1;
    for (size_t byte = shared_bytes; byte < sizeof shared_memory; ++byte) {
      if (shared_memory[byte] != kJunk) return 2;
    }
  }
  return races::found ? 3 : 0;
}

// Whether the kernels' stream is what cuRAND's public functions give.
EXPORTED int stream_is_curands(ksa::u64 seed, ksa::u64 chain, ksa::u64 block) {
  curandStatePhilox4_32_10_t state;
  curand_init(seed, chain, 4 * block, &state);
  ksa::DeviceStream stream(seed, chain, block);
  for (int i = 0; i < 8; ++i) {
    const uint4 theirs = curand4(&state), ours = stream.next();
    if (std::memcmp(&theirs, &ours, sizeof ours) != 0) return 0;
  }
  return 1;
}
