// Finds a read and a write of one byte by two threads, with no barrier between them.
//
// The kernel is compiled with -fsanitize=thread, which calls these functions at each access.
#include <cstdint>
#include <cstring>

namespace races {

int thread = -1;  // that is running, or -1 for the host
unsigned barriers = 0, found = 0;
const char *stacks_from, *stacks_to;  // which are private

// Who has touched each byte of a word since the last barrier. Words that collide forget each other.
struct Word {
  uintptr_t address;
  unsigned barriers;
  short writers[8], readers[8];
};

constexpr short kNobody = -1, kSeveral = -2;
Word words[1 << 14];

void touch(const void* first, size_t size, bool writes) {
  if (thread < 0 || (first >= stacks_from && first < stacks_to)) return;
  for (uintptr_t byte = uintptr_t(first); byte < uintptr_t(first) + size; ++byte) {
    Word& word = words[(byte / 8) * 0x9E3779B97F4A7C15u >> 50];
    if (word.address != byte / 8 || word.barriers != barriers) {
      std::memset(&word, 0xFF, sizeof word);
      word.address = byte / 8, word.barriers = barriers;
    }
    short& own = (writes ? word.writers : word.readers)[byte % 8];
    const short other = (writes ? word.readers : word.writers)[byte % 8];
    found += other != kNobody && other != thread;
    own = own == kNobody || own == thread ? thread : kSeveral;
  }
}

}  // namespace races

#define HOOKS(kind, size)                                                     \
  void __tsan_##kind##read##size(void* at) { races::touch(at, size, false); } \
  void __tsan_##kind##write##size(void* at) { races::touch(at, size, true); }

extern "C" {
// clang-format off
HOOKS(, 1) HOOKS(, 2) HOOKS(, 4) HOOKS(, 8) HOOKS(, 16)
HOOKS(unaligned_, 2) HOOKS(unaligned_, 4) HOOKS(unaligned_, 8) HOOKS(unaligned_, 16)
void __tsan_init() {}
// clang-format on
void __tsan_func_entry(void*) {}
void __tsan_func_exit() {}
void __tsan_vptr_update(void*, void*) {}
void __tsan_vptr_read(void*) {}
void __tsan_read_range(void* at, size_t size) { races::touch(at, size, false); }
void __tsan_write_range(void* at, size_t size) { races::touch(at, size, true); }
char __tsan_atomic8_load(const volatile char* at, int) { return *at; }

void* __tsan_memset(void* to, int byte, size_t size) {
  return races::touch(to, size, true), std::memset(to, byte, size);
}

void* __tsan_memmove(void* to, const void* from, size_t size) {
  races::touch(from, size, false), races::touch(to, size, true);
  return std::memmove(to, from, size);
}

void* __tsan_memcpy(void* to, const void* from, size_t size) {
  return __tsan_memmove(to, from, size);
}
}
