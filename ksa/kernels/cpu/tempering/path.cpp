// Compiled once for each path, as ../path.cpp is.
#include "teams.h"

namespace ksa {

void KSA_TEMPERING(const Landscape& land, const ChainMemory& own, const Plan& plan,
                   const i32* start, const Stint& stint, u64 chain) {
#if KSA_LANES == 1
  using Team = ScalarTeam;
#else
  using Team = VectorTeam<KSA_LANES>;
#endif
  // Copies of its own, which the compiler knows that no store can change.
  const Landscape own_land = land;
  const ChainMemory memory = own;
  Chain<Team> own_chain(own_land, memory, plan);
  if (stint.first == 0) own_chain.set_up_a_cycle(start, stint.cycle_start, {});
  own_chain.run(stint, chain);
}

}  // namespace ksa
