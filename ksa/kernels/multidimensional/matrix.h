// 0/1 items under several constraints, in exact integers.
#pragma once

#include <algorithm>
#include <vector>

#include "../runtime/watch.h"

namespace ksa {

using i128 = __int128;
using Flags = std::vector<u8>;

// Profits are not negative; weights may be. In each row, and for the profits, the absolute values
// sum to less than 2^60, and so does the capacity's.
struct Matrix {
  u32 size, rows;
  std::vector<i64> profits;
  std::vector<i64> weights;  // item by item
  std::vector<i64> capacities;
  Flags is_equality;

  const i64* weights_of(u32 item) const { return &weights[size_t(item) * rows]; }

  // The same, with a last row that holds the number of items at 0 until its capacity is moved.
  Matrix counted(Watch& watch) const {
    Matrix result{size, rows + 1, profits, {}, capacities, is_equality};
    result.weights.reserve(size_t(size) * result.rows);
    for (u32 item = 0; item < size; ++item) {
      watch.check_at(item);
      result.weights.insert(result.weights.end(), weights_of(item), weights_of(item) + rows);
      result.weights.push_back(1);
    }
    result.capacities.push_back(0);
    result.is_equality.push_back(1);
    return result;
  }

  std::vector<i64> room_of(const Flags& taken) const {
    std::vector<i64> room = capacities;
    for (u32 item = 0; item < size; ++item) {
      for (u32 row = 0; taken[item] && row < rows; ++row) room[row] -= weights_of(item)[row];
    }
    return room;
  }

  i64 profit_of(const Flags& taken) const {
    i64 profit = 0;
    for (u32 item = 0; item < size; ++item) profit += taken[item] * profits[item];
    return profit;
  }

  bool admits(const i64* room) const {
    for (u32 row = 0; row < rows; ++row) {
      if (room[row] < 0 || (room[row] > 0 && is_equality[row])) return false;
    }
    return true;
  }
};

}  // namespace ksa
