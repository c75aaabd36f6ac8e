#include "goals/thread.h"

namespace residua
{
namespace
{
/// In the units of the components' reference values.
struct ThreadCell
{
  ThreadCell(const Operator &form, const NormWeights &weights, const Vector &masses,
             const Vector &residual, const EnrichedSolution::Goal &goal, const unsigned cell)
  {
    const Space &space = form.space();
    const unsigned m = space.components();
    const double speed = weights.speed[cell];
    const std::size_t nodes = space.block_size(space.degree(cell)) / m;
    double strong_residual = 0.;
    for (std::size_t first = space.offset(cell), i = first; i < space.offset(cell + 1); ++i)
    {
      const double size = form.problem().reference[(i - first) / nodes];
      gain += std::abs(goal.derivative.entries[i]) * size;
      height = std::max(height, std::abs(goal.z[i]) * size);
      carried += std::abs(goal.z[i]) * size * masses[i] * speed / weights.length[cell];
      strong_residual = std::max(strong_residual, std::abs(residual[i]) / (masses[i] * size));
    }
    if (speed == 0.)
      return;

    const double *const eps = &weights.eps[cell * m];
    const double diffusivity = *std::max_element(eps, eps + m);
    const double spacing = weights.thickness[cell] / space.degree(cell);
    // That is the jump on a face which would leave such a residual in the nodes next to it.
    local_error =
        strong_residual * spacing / ((speed + diffusivity / spacing) * space.degree(cell));
    const double way_from_inflow = 0.25 * space.mesh().coarse->diameter();
    smearing = std::pow(1. + diffusivity * way_from_inflow / (speed * spacing * spacing), -2);
  }

  /// The most that an error of 1 in the cell does to the goal directly.
  double gain = 0.;
  /// The adjoint's greatest value, and what the stream carries of it through the cell.
  double height = 0.;
  double carried = 0.;
  double local_error = 0.;
  /// From 0 where diffusion spans the distance between the nodes, to 1 where it does not.
  double smearing = 0.;
};
} // namespace

/// Upstream of a coarse cell the smeared thread stays low and wide, also in fine cells. So it is
/// taken to pass wherever the adjoint has the least height at which a cell carries much of it.
std::vector<double> shares_along_thread(const Operator &form, const NormWeights &weights,
                                        const Vector &residual, const EnrichedSolution::Goal &goal,
                                        const std::vector<double> &of_rough_data)
{
  const Communicator &ranks = form.space().ranks();
  const Vector masses = form.mass().diagonal(form.space());
  std::vector<ThreadCell> cells;
  double gain = 0.;
  for (unsigned cell = 0; cell < of_rough_data.size(); ++cell)
    gain += cells.emplace_back(form, weights, masses, residual, goal, cell).gain;
  gain = ranks.sum(gain);

  double height = HUGE_VAL;
  double smearing = 0.;
  for (const ThreadCell &own : cells)
    if (constexpr double much = 0.25; own.carried > much * gain)
    {
      height = std::min(height, own.height);
      smearing = std::max(smearing, own.smearing);
    }
  height = ranks.min(height);
  smearing = ranks.max(smearing);

  std::vector<double> shares;
  double sum = 0.;
  double greatest = 0.;
  for (const ThreadCell &own : cells)
  {
    sum += shares.emplace_back(own.local_error * std::pow(std::min(own.height / height, 1.), 2));
    greatest = std::max(greatest, shares.back());
  }
  sum = ranks.sum(sum);
  greatest = ranks.max(greatest);

  // A plume may fade in one cell or through many, and the errors of a smooth stream cancel. So the
  // cells count by the geometric mean of their greatest error and their sum.
  const double factor = sum > 0. ? gain * std::sqrt(greatest / sum) : 0.;
  constexpr double concentration = 10.;
  for (std::size_t cell = 0; cell < shares.size(); ++cell)
    shares[cell] = smearing * (factor * shares[cell] + concentration * of_rough_data[cell]);
  return shares;
}
} // namespace residua
