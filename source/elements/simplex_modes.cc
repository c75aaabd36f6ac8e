#include "elements/simplex_modes.h"

namespace residua
{
void SimplexModes::conform(const Operator & /*form*/, double /*time*/, Vector &u) const
{
  geometry->project_onto_cells(u);
}

const MatrixPair &SimplexModes::to_values(const int degree) const
{
  return simplex_basis(space().dimension(), degree + 1).values;
}

const MatrixPair &SimplexModes::to_coefficients(const int degree) const
{
  return simplex_basis(space().dimension(), degree + 1).coefficients;
}

LinearMethod SimplexModes::choose(const Linearisation &system) const
{
  const bool is_sparse =
      space().dimension() == 2 && space().components() == 1 && !system.jacobian->shift;
  return is_sparse && global_size() <= few_sparse_unknowns ? LinearMethod::direct
                                                           : BlockPreconditioners::choose(system);
}
} // namespace residua
