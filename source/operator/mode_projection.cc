#include "operator/mode_projection.h"

#include "space/simplex_basis.h"
#include "space/tensor_product.h"

namespace residua
{
ModeProjection::ModeProjection(std::shared_ptr<const Space> space_, const Mass<double> &mass)
  : space(std::move(space_))
  , curved(space->batches<double>().cells.size())
{
  const LocalMesh &mesh = space->mesh();
  for (unsigned b = 0; b < curved.size(); ++b)
  {
    const CellBatch &batch = space->batches<double>().cells[b];
    if (!mesh.coarse->is_axisymmetric() &&
        std::all_of(batch.index.begin(), batch.index.end(),
                    [&](const unsigned cell)
                    { return mesh.coarse->order(mesh.cells[cell].tree) == 1; }))
      continue;
    const Matrix1D &modes = simplex_basis(mesh.dimension(), batch.degree + 1).values.transposed;
    std::vector<Pack> masses(modes.columns());
    for (unsigned node = 0; node < masses.size(); ++node)
      masses[node] = mass.entry(b, node);
    const auto product = [&](const unsigned i, const unsigned j)
    {
      Pack sum = 0.;
      for (unsigned node = 0; node < masses.size(); ++node)
        sum += modes(i, node) * modes(j, node) * masses[node];
      return sum;
    };
    curved[b] = {masses, Cholesky(modes.rows(), product)};
  }
}

void ModeProjection::keep_modes(const unsigned batch, Pack *integrals) const
{
  const SimplexBasis &functions =
      simplex_basis(space->dimension(), space->batches<double>().cells[batch].degree + 1);
  const std::optional<Curved> &own = curved[batch];
  room(moments, functions.modes());
  for (unsigned c = 0; c < space->components(); ++c, integrals += functions.nodes())
  {
    apply_dense(functions.values.transposed, 1, integrals, moments.data());
    if (own)
      own->gram.solve(moments.data());
    apply_dense(own ? functions.values.forward : functions.coefficients.transposed, 1,
                moments.data(), integrals);
    for (unsigned node = 0; own && node < functions.nodes(); ++node)
      integrals[node] *= own->masses[node];
  }
}
} // namespace residua
