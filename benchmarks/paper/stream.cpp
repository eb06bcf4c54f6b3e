// The random words of the paper's chains and nothing else, as the lanes draw them.
#include "../../ksa/kernels/cpu/paper/stream.h"

using namespace ksa;

extern "C" u32 draw(u64 chains, u64 moves) {
  using Word = Vector<u32, KSA_LANES>;
  ChainWords<Word>::Memory memory(0);
  Ops<Word>::Wide sum{};
  for (u64 first = 0; first < chains; first += KSA_LANES) {
    ChainWords<Word> stream(memory, 0, first);
    for (u64 move = 0; move < moves; ++move) {
      const Parted<Word> words = stream.next();
      sum ^= words.first ^ words.second;
    }
  }
  return u32(sum[0] ^ sum[1]);
}
