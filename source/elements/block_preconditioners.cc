#include "elements/block_preconditioners.h"

#include "solver/block_ilu.h"
#include "solver/two_level.h"

namespace residua
{
SparseMatrix BlockPreconditioners::assemble(Jacobian<double> &jacobian) const
{
  return to_sparse(on_unknowns(BlockMatrix(jacobian)));
}

LinearMethod BlockPreconditioners::choose(const Linearisation &system) const
{
  const Space &space = system.form.space();
  if (space.dimension() == 1 || system.form.unknowns() <= few_unknowns)
    return LinearMethod::direct;
  // A few cells of many degrees leave the multigrid's packs half empty, and in a time step ILU
  // needs few iterations on them.
  constexpr std::size_t few_cells = 500;
  const auto [lowest, highest] = space.degree_range();
  if (system.jacobian->shift && system.form.problem().regime == Regime::unsteady &&
      space.dimension() == 2 && space.components() == 1 && highest > lowest + 1 &&
      space.ranks().count(space.mesh().owned) <= few_cells)
    return LinearMethod::block_ilu;
  return system.is_diffusive() ? LinearMethod::multigrid : LinearMethod::block_ilu;
}

std::optional<LinearMethod> BlockPreconditioners::fall_back(const LinearMethod failed,
                                                            const Linearisation &system) const
{
  const std::optional<LinearMethod> direct = Preconditioners::fall_back(failed, system);
  if (!direct && failed == LinearMethod::multigrid && !system.jacobian->is_symmetric)
    return LinearMethod::block_ilu;
  return direct;
}

std::unique_ptr<Preconditioner> BlockPreconditioners::make(const LinearMethod method,
                                                           const Linearisation &system,
                                                           const LinearSettings &settings) const
{
  const MakeIlu ilu = [&](BlockMatrix blocks)
  {
    return lift(system.form.trial_space(),
                as_map(std::make_shared<BlockIlu>(on_unknowns(std::move(blocks)))));
  };
  if (method == LinearMethod::block_ilu)
    return as_preconditioner(Preconditioner::Kind::incomplete, ilu(BlockMatrix(*system.jacobian)));
  if (method == LinearMethod::two_level_ilu || method == LinearMethod::multigrid)
    return as_preconditioner(
        Preconditioner::Kind::incomplete,
        two_level_ilu(system.form, system.jacobian, method == LinearMethod::multigrid, ilu));
  return Preconditioners::make(method, system, settings);
}

LinearMap BlockPreconditioners::definite_inverse(const Linearisation &system) const
{
  return lift(system.form.trial_space(), [](const Vector &in, Vector &out) { out = in; });
}
} // namespace residua
