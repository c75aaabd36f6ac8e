#include "goals/thread.h"

namespace residua
{
Thread::Thread(const Operator &form, const NormWeights &weights, const Vector &residual,
               const EnrichedSolution::Goal &goal)
  : cells(form.space().mesh().owned)
{
  const Space &space = form.space();
  const unsigned m = space.components();
  const Vector masses = form.mass().diagonal(space);
  // A typical way from the inflow to the point.
  const double distance = 0.25 * space.mesh().coarse->diameter();
  for (unsigned cell = 0; cell < cells.size(); ++cell)
  {
    OfCell &own = cells[cell];
    const double speed = weights.speed[cell];
    const double spacing = weights.thickness[cell] / space.degree(cell);
    const std::size_t nodes = space.block_size(space.degree(cell)) / m;
    for (std::size_t first = space.offset(cell), i = first; i < space.offset(cell + 1); ++i)
    {
      const double size = form.problem().reference[(i - first) / nodes];
      gain += std::abs(goal.derivative.entries[i]) * size;
      own.greatest = std::max(own.greatest, std::abs(goal.z[i]) * size);
      own.carried += std::abs(goal.z[i]) * size * masses[i] * speed / weights.length[cell];
      own.local_error = std::max(own.local_error, std::abs(residual[i]) / (masses[i] * size));
    }
    const double *const eps = &weights.eps[cell * m];
    const double diffusion = *std::max_element(eps, eps + m);
    const double convection = speed * spacing * spacing;
    // A jump of 1 on a face leaves a residual of about this inverse in the nodes next to it.
    own.local_error *=
        speed > 0. ? spacing / ((speed + diffusion / spacing) * space.degree(cell)) : 0.;
    own.smearing = speed > 0. ? std::pow(convection / (convection + diffusion * distance), 2) : 0.;
    peak = std::max(peak, own.greatest);
  }
  gain = space.ranks().sum(gain);
  peak = space.ranks().max(peak);
  for (const OfCell &own : cells)
    if (own.greatest > 0.5 * peak)
      smearing = std::max(smearing, own.smearing);
  smearing = space.ranks().max(smearing);
}

/// Upstream of a coarse cell the smeared thread stays low and wide, also in fine cells. In a coarse
/// cell upstream of fine ones it is far below its peak, but all of it passes through.
double Thread::share(const unsigned cell, const double of_rough_data) const
{
  if (peak == 0.)
    return 0.;
  constexpr double concentration = 10.;
  const OfCell &own = cells[cell];
  const double weight = std::max(smearing * std::pow(own.greatest / peak, 2),
                                 own.smearing * std::pow(std::min(own.carried / gain, 1.), 2));
  return weight * gain * own.local_error +
         std::max(smearing, own.smearing) * concentration * of_rough_data;
}
} // namespace residua
