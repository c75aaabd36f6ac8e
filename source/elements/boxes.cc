#include "elements/boxes.h"

#include "base/shared_failure.h"
#include "solver/multigrid.h"

namespace residua
{
namespace
{
/// Whether the strong direction of diffusion runs obliquely through some cell: for an anisotropic
/// diffusivity that the mesh does not follow, or a thin cell with angles near 0. No line of cells
/// then holds the slow errors.
bool has_oblique_diffusion(const Jacobian<double> &jacobian)
{
  constexpr double squared_cosine = 0.97;
  const unsigned m = jacobian.space->components();
  bool is_oblique = false;
  for (const PointMatrix<double> &matrix : jacobian.cells.distinct)
    for (unsigned row = 2 * m; row < (jacobian.space->dimension() + 1) * m; ++row)
      for (unsigned other = m + row % m; other < row; other += m)
      {
        const Pack mixed = 0.5 * (matrix.integral(row, other) + matrix.integral(other, row));
        is_oblique =
            is_oblique || !all_lanes(mixed * mixed <= squared_cosine * matrix.integral(row, row) *
                                                          matrix.integral(other, other));
      }
  return jacobian.space->ranks().any(is_oblique);
}
} // namespace

LinearMethod Boxes::choose(const Linearisation &system) const
{
  const LinearMethod method = BlockPreconditioners::choose(system);
  return method == LinearMethod::multigrid && !system.jacobian->shift &&
                 is_direct_affordable(system.form.unknowns(), system.form.space().dimension()) &&
                 has_oblique_diffusion(*system.jacobian)
             ? LinearMethod::direct
             : method;
}

std::unique_ptr<Preconditioner> Boxes::make(const LinearMethod method, const Linearisation &system,
                                            const LinearSettings &settings) const
{
  if (method != LinearMethod::multigrid)
    return BlockPreconditioners::make(method, system, settings);
  const auto &[form, u, time, jacobian] = system;
  if (!jacobian->integration.viscous)
    throw SharedFailure("multigrid needs an equation with diffusion. Use Solver/Linear = auto.");
  return as_preconditioner(
      Preconditioner::Kind::symmetric,
      multigrid(form, u, time, jacobian, best_precision(*jacobian), settings.vertex_levels));
}

LinearMap Boxes::definite_inverse(const Linearisation &system) const
{
  return multigrid(system.form, system.u, system.time, system.jacobian, Precision::full);
}
} // namespace residua
