// The plain port that the CPU paths are measured against: scalar C++, one Philox call and one exp a
// move, and an O(1) pick from a partitioned index array.
#include <cmath>
#include <cstdint>
#include <numeric>
#include <utility>
#include <vector>

namespace {

struct Words {
  uint32_t x, y, z, w;
};

Words philox(uint64_t seed, uint64_t chain, uint64_t block) {
  Words c{uint32_t(block), uint32_t(block >> 32), uint32_t(chain), uint32_t(chain >> 32)};
  uint32_t key0 = uint32_t(seed), key1 = uint32_t(seed >> 32);
  for (int round = 0; round < 10; ++round, key0 += 0x9E3779B9u, key1 += 0xBB67AE85u) {
    const uint64_t first = uint64_t{0xD2511F53u} * c.x, second = uint64_t{0xCD9E8D57u} * c.z;
    c = {uint32_t(second >> 32) ^ c.y ^ key0, uint32_t(second), uint32_t(first >> 32) ^ c.w ^ key1,
         uint32_t(first)};
  }
  return c;
}

int pick(uint32_t random, int count) { return int(uint64_t(random) * count >> 32); }

// exp is called only when the newcomer is the worse item.
bool passes(int64_t newcomer, int64_t rival, double temperature, uint32_t random) {
  return newcomer > rival || random * 0x1p-32 < std::exp(double(newcomer - rival) / temperature);
}

}  // namespace

// Items come sorted by ratio, and not all of them fit. Returns the best profit of all chains.
extern "C" int64_t baseline(const int64_t* profits, const int64_t* weights, int size,
                            int64_t capacity, const double* temperatures, int levels,
                            int64_t moves_per_temperature, int64_t chains, uint64_t seed) {
  int start_inside = 0;
  int64_t start_profit = 0, start_slack = capacity;
  for (; weights[start_inside] <= start_slack; ++start_inside) {
    start_slack -= weights[start_inside];
    start_profit += profits[start_inside];
  }
  int64_t best = start_profit;
  std::vector<int> order(size);
  for (int64_t chain = 0; chain < chains; ++chain) {
    std::iota(order.begin(), order.end(), 0);
    int inside = start_inside;
    int64_t profit = start_profit, slack = start_slack;
    uint64_t move = 0;
    for (int level = 0; level < levels; ++level) {
      const double temperature = temperatures[level];
      for (int64_t repeat = 0; repeat < moves_per_temperature; ++repeat) {
        const Words random = philox(seed, chain, move++);
        int x = inside + pick(random.x, size - inside);
        if (weights[order[x]] <= slack) {
          int y = inside + pick(random.y, size - inside - 1);
          y += y >= x;
          if (weights[order[y]] <= slack &&
              passes(profits[order[y]], profits[order[x]], temperature, random.z)) {
            x = y;
          }
          slack -= weights[order[x]];
          profit += profits[order[x]];
          std::swap(order[x], order[inside++]);
        } else if (inside > 0) {
          const int z = pick(random.y, inside);
          if (weights[order[x]] - weights[order[z]] <= slack &&
              passes(profits[order[x]], profits[order[z]], temperature, random.z)) {
            slack -= weights[order[x]] - weights[order[z]];
            profit += profits[order[x]] - profits[order[z]];
            std::swap(order[x], order[z]);
          }
        }
        if (profit > best) best = profit;
      }
    }
  }
  return best;
}
