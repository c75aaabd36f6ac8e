#include "shocks/cell_dissipation.h"

namespace residua
{
void CellDissipation::follow(const Dissipation &wanted, const DissipationMemory memory)
{
  const Pack demand = amount_of(wanted) - amount();
  if (memory == DissipationMemory::fading)
    pace = select(demand * last_demand < 0., 0.6 * pace, min(1.2 * pace, 1.));
  last_demand = demand;
  const auto next = [&](const Pack value, const Pack target)
  {
    if (memory != DissipationMemory::fading)
      return memory == DissipationMemory::none ? target : max(value, target);
    const Pack moved = value + select(target > value, pace, 0.6 * pace) * (target - value);
    constexpr double negligible = 1e-3;
    return select((target <= 0.) & (moved < negligible), Pack(0.), moved);
  };
  own = {next(own.viscosity, wanted.viscosity), next(own.blend, wanted.blend),
         memory == DissipationMemory::lasting ? max(own.shock, wanted.shock) : wanted.shock,
         next(own.subcells, wanted.subcells)};
}
} // namespace residua
