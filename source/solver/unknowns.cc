#include "solver/unknowns.h"

namespace residua
{
std::size_t Unknowns::size() const
{
  if (form.continuity())
    return form.continuity()->basis.free_size();
  std::size_t sum = 0;
  for (const CellBatch &batch : form.space().batches<double>().cells)
    sum += std::size_t{batch.lanes} * form.space().unknowns(batch.degree);
  return sum;
}

Vector Unknowns::by_cells(const Vector &in, MatrixPair SimplexBasis::*const pair,
                          Matrix1D MatrixPair::*const direction) const
{
  if (are_the_entries())
    return in;
  const Space &space = form.space();
  const std::size_t m = space.components();
  Vector out(space.size());
  std::size_t read = 0;
  std::size_t written = 0;
  for (unsigned cell = 0; cell < space.mesh().owned; ++cell)
  {
    const Matrix1D &matrix =
        simplex_basis(space.dimension(), space.degree(cell) + 1).*pair.*direction;
    apply_dense(matrix, m, &in[read], &out[written]);
    read += m * matrix.columns();
    written += m * matrix.rows();
  }
  out.resize(written);
  return out;
}

Vector Unknowns::function_of(const Vector &unknowns) const
{
  if (!form.continuity())
    return by_cells(unknowns, &SimplexBasis::values, &MatrixPair::forward);
  Vector u;
  form.continuity()->basis.expand(unknowns, u);
  return u;
}

Vector Unknowns::of_function(const Vector &u) const
{
  return form.continuity() ? form.continuity()->basis.free_values(u)
                           : by_cells(u, &SimplexBasis::coefficients, &MatrixPair::forward);
}

Vector Unknowns::test(const Vector &entries) const
{
  if (!form.continuity())
    return by_cells(entries, &SimplexBasis::values, &MatrixPair::transposed);
  Vector tested = form.continuity()->basis.test(entries);
  tested.resize(size());
  return tested;
}

Vector Unknowns::represent(const Vector &tested) const
{
  if (!form.continuity())
    return by_cells(tested, &SimplexBasis::coefficients, &MatrixPair::transposed);
  Vector entries;
  form.continuity()->basis.represent(tested, entries);
  return entries;
}

LinearMap Unknowns::lift(LinearMap inverse) const
{
  if (are_the_entries())
    return inverse;
  return [own = *this, inverse = std::move(inverse)](const Vector &rhs, Vector &x)
  {
    inverse(own.test(rhs), x);
    x = own.function_of(x);
  };
}
} // namespace residua
