#include "solver/preconditioner.h"

#include "base/shared_failure.h"
#include "solver/assembled_preconditioner.h"

namespace residua
{
namespace
{
class MapPreconditioner : public Preconditioner
{
public:
  MapPreconditioner(const Kind kind_, LinearMap inverse_)
    : Preconditioner(kind_)
    , inverse(std::move(inverse_))
  {
  }

  void apply(const Vector &rhs, Vector &x) override { inverse(rhs, x); }

private:
  LinearMap inverse;
};
} // namespace

/// Central differences are free of wiggles up to a cell Peclet number of 2, and so far do smoothers
/// work.
bool Linearisation::is_diffusive() const
{
  const Space &space = *jacobian->space;
  const unsigned m = space.components();
  const std::vector<CellBatch> &batches = space.batches<double>().cells;
  bool diffusive = jacobian->integration.viscous && !jacobian->viscosity && !jacobian->subcells;
  for (unsigned b = 0; diffusive && b < batches.size(); ++b)
    for (unsigned c = 0; c < m; ++c)
    {
      const PointMatrix<double> &matrix = jacobian->cells[b];
      Pack diffusion = 0.;
      Pack convection = 0.;
      for (unsigned row = m + c; row < (space.dimension() + 1) * m; row += m)
      {
        diffusion += abs(matrix.integral(row, row));
        convection += abs(matrix.integral(row, c)) + abs(matrix.integral(c, row));
      }
      Pack coupling = 0.;
      for (unsigned other = 0; jacobian->shift && other < m; ++other)
        coupling += other != c ? abs(matrix.integral(c, other)) : 0.;
      const Pack mass = jacobian->added_mass(b, c);
      diffusive = diffusive &&
                  all_lanes((convection < 2. * diffusion + 2. * mass / (batches[b].degree + 1)) &
                            (coupling <= 2. * (mass + diffusion)));
    }
  return !space.ranks().any(!diffusive);
}

std::unique_ptr<Preconditioner> as_preconditioner(const Preconditioner::Kind kind,
                                                  LinearMap inverse)
{
  return std::make_unique<MapPreconditioner>(kind, std::move(inverse));
}

LinearMap lift(const Subspace &trial_space, LinearMap inverse)
{
  if (trial_space.is_whole_space())
    return inverse;
  return [&trial_space, inverse = std::move(inverse)](const Vector &rhs, Vector &x)
  {
    inverse(trial_space.test(rhs), x);
    x = trial_space.function_of(x);
  };
}

/// A factorisation takes n^1.5 operations in 2D and n^2 in 3D; these sizes take some seconds.
bool is_direct_affordable(const std::size_t rows, const int dimension)
{
  return rows <= (dimension == 3 ? 30000 : 300000);
}

LinearMethod Preconditioners::choose(const Linearisation &system) const
{
  const int dimension = system.form.space().dimension();
  return dimension == 1 || is_direct_affordable(system.form.unknowns(), dimension)
             ? LinearMethod::direct
             : LinearMethod::multigrid;
}

std::optional<LinearMethod> Preconditioners::fall_back(const LinearMethod failed,
                                                       const Linearisation &system) const
{
  if (failed != LinearMethod::direct &&
      is_direct_affordable(system.form.unknowns(), system.form.space().dimension()))
    return LinearMethod::direct;
  return std::nullopt;
}

std::unique_ptr<Preconditioner> Preconditioners::make(const LinearMethod method,
                                                      const Linearisation &system,
                                                      const LinearSettings &settings) const
{
  if (method == LinearMethod::block_ilu || method == LinearMethod::two_level_ilu)
    throw SharedFailure("this Method has no blocks for ILU. Use Solver/Linear = auto.");
  if (system.form.space().ranks().count(system.form.trial_space().size()) == 0)
    return as_preconditioner(Preconditioner::Kind::exact,
                             [](const Vector &rhs, Vector &x) { x.assign(rhs.size(), 0.); });
  return assembled_preconditioner(method, system, settings.step);
}
} // namespace residua
