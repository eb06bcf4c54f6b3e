// Where a thread keeps its chain's arrangement. Both kinds own eight words of shared memory, stored
// a block's width apart, so a warp never meets a bank conflict whichever words it wants.
#pragma once

#include "block.cuh"

namespace ksa {

constexpr u32 kOwnWords = 8;

class OwnWords {
 public:
  KSA_INLINE explicit OwnWords(u32* first) : first_(first) {}
  KSA_INLINE u32& operator[](u32 index) const { return first_[index * kMostThreads]; }

 private:
  u32* first_;
};

template <class Value>
struct Entry {
  Value profit, weight;
  u32 item;
};

template <class Value>
KSA_INLINE Entry<Value> entry_of(const Item<Value>* items, u32 item) {
  const Item<Value> found = items[item];
  return {found.profit, found.weight, item};
}

// Up to 32 items: a byte a slot.
template <class Value>
struct ByteSlots {
  const Item<Value>* items;
  OwnWords words;

  static KSA_INLINE u32 first_word(u32 index) { return 0x03020100u + 0x04040404u * index; }

  KSA_INLINE Entry<Value> at(u32 slot) const { return entry_of(items, byte(slot)); }

  KSA_INLINE void swap_if(bool condition, u32 first_slot, const Entry<Value>& first,
                          u32 second_slot, const Entry<Value>& second) {
    if (!condition) return;
    byte(first_slot) = u8(second.item);
    byte(second_slot) = u8(first.item);
  }

  KSA_INLINE u8& byte(u32 slot) const { return reinterpret_cast<u8*>(&words[slot / 4])[slot % 4]; }
};

// Any number of items. Slot s holds item s until a move changes it, so only the changes are stored:
// in a hash table in global memory, whose size follows the moves, not the items. The own words are
// a 256-bit filter that lets a look-up of an unchanged slot mostly skip the table. Entries carry
// their launch's stamp, so the table needs no clearing between chains.
template <class Value>
struct SparseSlots {
  const Item<Value>* items;
  OwnWords words;
  u64* table;  // stamp : 16, slot : 24, item : 24
  u32 mask;
  u32 stamp;

  static KSA_INLINE u32 first_word(u32) { return 0; }

  KSA_INLINE Entry<Value> at(u32 slot) const {
    u32 item = slot;
    if (words[slot / 32 % kOwnWords] >> slot % 32 & 1u) {
      u64 entry;
      find(slot, entry);
      if (entry >> 48 == stamp) item = u32(entry) & 0xFFFFFFu;
    }
    return entry_of(items, item);
  }

  KSA_INLINE void swap_if(bool condition, u32 first_slot, const Entry<Value>& first,
                          u32 second_slot, const Entry<Value>& second) {
    if (!condition) return;
    put(first_slot, second.item);
    put(second_slot, first.item);
  }

  // The slot's place, or the free one that it would take. The table has a place for every slot, or
  // half as many again as the chain can change, so the search ends.
  KSA_INLINE u32 find(u32 slot, u64& entry) const {
    for (u32 place = slot & mask;; place = (place + 1) & mask) {
      entry = table[place];
      if (entry >> 48 != stamp || (u32(entry >> 24) & 0xFFFFFFu) == slot) return place;
    }
  }

  KSA_INLINE void put(u32 slot, u32 item) {
    u64 entry;
    table[find(slot, entry)] = u64(stamp) << 48 | u64(slot) << 24 | item;
    words[slot / 32 % kOwnWords] |= 1u << slot % 32;
  }
};

}  // namespace ksa
