// Where a thread keeps its chain's arrangement. Slot s holds item s until a move changes it.
#pragma once

#include "block.cuh"

namespace ksa {

// A thread's own cells of shared memory. They lie a block's width apart, and each thread of a warp
// has its own bank, so a warp meets no conflict whichever cells it wants.
template <class Cell>
class Own {
 public:
  KSA_INLINE explicit Own(u32 offset) : first_(offset + place()) {}

  KSA_INLINE Cell& operator[](u32 index) const {
    return *shared_at<Cell>(first_ + index * (blockDim.x * u32(sizeof(Cell))));
  }

  KSA_INLINE void save(u8* to, u32 bytes) const {
#pragma unroll 1
    for (u32 i = 0; i < bytes / sizeof(Cell); ++i) reinterpret_cast<Cell*>(to)[i] = (*this)[i];
  }

  KSA_INLINE void load(const u8* from, u32 bytes) const {
#pragma unroll 1
    for (u32 i = 0; i < bytes / sizeof(Cell); ++i) {
      (*this)[i] = reinterpret_cast<const Cell*>(from)[i];
    }
  }

 private:
  // A word's four bytes go to four warps.
  static KSA_INLINE u32 place() {
    const u32 thread = threadIdx.x;
    if (sizeof(Cell) == 4) return 4 * thread;
    return thread / kByteRow * kByteRow + thread % kWarp * 4 + thread / kWarp % 4;
  }

  u32 first_;
};

template <class Value>
struct Entry {
  Value profit, weight;
  u32 item;
};

// What paper_move needs, from a way to `get` and `put` a slot's item.
template <class Store, class Value>
struct SlotsOver {
  const Item<Value>* items;

  KSA_INLINE Entry<Value> at(u32 slot) const {
    const u32 item = static_cast<const Store&>(*this).get(slot);
    const Item<Value> found = items[item];
    return {found.profit, found.weight, item};
  }

  static KSA_INLINE Entry<Value> either(bool is_first, Entry<Value> first, Entry<Value> second) {
    return is_first ? first : second;
  }

  KSA_INLINE void swap_if(bool condition, u32 first_slot, const Entry<Value>& first,
                          u32 second_slot, const Entry<Value>& second) {
    if (!condition) return;
    static_cast<Store&>(*this).put(first_slot, second.item);
    static_cast<Store&>(*this).put(second_slot, first.item);
  }
};

template <Storage Kind, class Value>
struct Slots;

// Up to 256 items: a byte a slot, so a move never leaves the multiprocessor.
template <class Value>
struct Slots<Storage::kBytes, Value> : SlotsOver<Slots<Storage::kBytes, Value>, Value> {
  Own<u8> own;

  KSA_INLINE Slots(const Item<Value>* items, u32 offset, u8*, u64, u32) : own(offset) {
    this->items = items;
  }

  KSA_INLINE void start(u32 bytes, u32) {
#pragma unroll 1
    for (u32 slot = 0; slot < bytes; slot += 8) {
      for (u32 i = 0; i < 8; ++i) put(slot + i, slot + i);
    }
  }

  KSA_INLINE u32 get(u32 slot) const { return own[slot]; }
  KSA_INLINE void put(u32 slot, u32 item) { own[slot] = u8(item); }
};

// A bit for each slot that has changed. Few have, so most look-ups stop here.
struct Filter : Own<u32> {
  using Own::Own;

  KSA_INLINE void clear(u32 bytes) {
#pragma unroll 1
    for (u32 word = 0; word < bytes / 4; word += 2) (*this)[word] = (*this)[word + 1] = 0;
  }

  KSA_INLINE bool has(u32 bit) const { return ((*this)[bit / 32] & 1u << bit % 32) != 0; }
  KSA_INLINE void add(u32 bit) { (*this)[bit / 32] |= 1u << bit % 32; }
};

// Up to 1024 items: the changed slots lie in a table in global memory, each at its own place. The
// filter is exact, so the table is never cleared.
template <class Value>
struct Slots<Storage::kDirect, Value> : SlotsOver<Slots<Storage::kDirect, Value>, Value> {
  Filter own;
  u16* tables;
  u32 first;  // all the tables together have under 2^32 places

  KSA_INLINE Slots(const Item<Value>* items, u32 offset, u8* tables, u64 first_place, u32)
      : own(offset), tables(reinterpret_cast<u16*>(tables)), first(u32(first_place)) {
    this->items = items;
  }

  KSA_INLINE void start(u32 bytes, u32) { own.clear(bytes); }
  KSA_INLINE u32 get(u32 slot) const { return own.has(slot) ? tables[first + slot] : slot; }

  KSA_INLINE void put(u32 slot, u32 item) {
    tables[first + slot] = u16(item);
    own.add(slot);
  }
};

// Any number of items: the table is hashed, and its size follows the moves, not the items. Entries
// carry their chain's stamp, so it needs no clearing between chains.
template <class Value>
struct Slots<Storage::kHashed, Value> : SlotsOver<Slots<Storage::kHashed, Value>, Value> {
  Filter own;
  u64* table;  // stamp : 16, slot : 24, item : 24
  u32 mask, stamp;

  KSA_INLINE Slots(const Item<Value>* items, u32 offset, u8* tables, u64 first_place, u32 places)
      : own(offset), table(reinterpret_cast<u64*>(tables) + first_place), mask(places - 1) {
    this->items = items;
  }

  KSA_INLINE void start(u32 bytes, u32 chain_stamp) {
    own.clear(bytes);
    stamp = chain_stamp;
  }

  KSA_INLINE u32 get(u32 slot) const {
    if (!own.has(slot % kFilterBits)) return slot;
    u64 entry;
    find(slot, entry);
    return entry >> 48 == stamp ? u32(entry) & 0xFFFFFFu : slot;
  }

  KSA_INLINE void put(u32 slot, u32 item) {
    u64 entry;
    table[find(slot, entry)] = u64(stamp) << 48 | u64(slot) << 24 | item;
    own.add(slot % kFilterBits);
  }

  // The slot's place, or the free one that it would take. The table has a place for every slot, or
  // half as many again as the chain can change, so the search ends.
  KSA_INLINE u32 find(u32 slot, u64& entry) const {
    for (u32 place = slot & mask;; place = (place + 1) & mask) {
      entry = table[place];
      if (entry >> 48 != stamp || (u32(entry >> 24) & 0xFFFFFFu) == slot) return place;
    }
  }
};

}  // namespace ksa
