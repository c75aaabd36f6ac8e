#include "space/transfer.h"

#include "space/lanes.h"
#include "space/simplex_basis.h"
#include "space/tensor_product.h"

#include <algorithm>

namespace residua
{
namespace
{
/// Applies matrix(n_from, n_to) to each cell, in the batches of `finer`.
template <typename Number, typename MatrixFor>
void change_degrees(const Space &finer, const Space &source, const BasicVector<Number> &from,
                    const Space &target, BasicVector<Number> &to, const Write write,
                    const MatrixFor &matrix)
{
  std::vector<BasicPack<Number>> in;
  std::vector<BasicPack<Number>> out;
  std::vector<BasicPack<Number>> scratch;
  to.resize(target.size());
  for (const CellBatch &batch : finer.batches<Number>().cells)
  {
    const int p_from = source.degree(batch.index[0]);
    const int p_to = target.degree(batch.index[0]);
    CellLanes<Number>::load(source, batch, from, room(in, source.block_size(p_from)));
    TensorProduct<Number>::apply_all(matrix(p_from + 1, p_to + 1), source.dimension(),
                                     source.components(), in.data(),
                                     room(out, target.block_size(p_to)), scratch);
    if (write == Write::add)
      CellLanes<Number>::add(target, batch, out.data(), to);
    else
      CellLanes<Number>::store(target, batch, out.data(), to);
  }
}

const Matrix1D &evaluation(const unsigned from, const unsigned to)
{
  return interpolation(from, to).forward;
}

const Matrix1D &testing(const unsigned high, const unsigned low)
{
  return interpolation(low, high).transposed;
}

/// Those of the Gauss rule of n points a direction, up to a factor that siblings share.
std::vector<double> weights_on(const CoarseMesh &coarse, const Cell &cell, const unsigned n)
{
  std::vector<double> weights = quadrature(coarse.dimension(), n).weights;
  if (coarse.is_affine(cell.tree))
    return weights;
  ReferenceGrid grid;
  grid.fill(basis(n).points);
  std::vector<MappedPoint> mapped;
  coarse.map(cell, grid, mapped);
  for (std::size_t q = 0; q < weights.size(); ++q)
    weights[q] *=
        coarse.girth(mapped[q].x) * std::abs(signed_measure(mapped[q].axes, coarse.dimension()));
  return weights;
}
} // namespace

template <typename Number>
void DegreeTransfer<Number>::add_embedded(const Space &low, const BasicVector<Number> &from,
                                          const Space &high, BasicVector<Number> &to)
{
  change_degrees(high, low, from, high, to, Write::add, evaluation);
}

template <typename Number>
void DegreeTransfer<Number>::restrict(const Space &high, const BasicVector<Number> &from,
                                      const Space &low, BasicVector<Number> &to)
{
  change_degrees(high, high, from, low, to, Write::set, testing);
}

template <typename Number>
void DegreeTransfer<Number>::interpolate(const Space &high, const BasicVector<Number> &from,
                                         const Space &low, BasicVector<Number> &to)
{
  change_degrees(high, high, from, low, to, Write::set, evaluation);
}

std::vector<double> to_part(const int dimension, const Cell &cell, const unsigned nodes,
                            const Cell &part, const unsigned points,
                            Matrix1D MatrixPair::*const direction, const unsigned count,
                            const double *values)
{
  if (cell.is_simplex && part.level() > cell.level())
  {
    const Matrix1D &matrix =
        to_child_simplex(dimension, nodes, points, part.child_number()).*direction;
    std::vector<double> result(count * matrix.rows());
    apply_dense(matrix, count, values, result.data());
    return result;
  }
  std::array<const Matrix1D *, 3> matrices = {};
  for (int d = 0; d < 3; ++d)
  {
    const Part half = part.position[d] % 2 == 0 ? Part::lower_half : Part::upper_half;
    matrices[d] =
        &(interpolation(nodes, points, part.levels[d] > cell.levels[d] ? half : Part::whole).*
          direction);
  }
  return apply_to_cell(matrices, dimension, count, values);
}

/// The mass matrix is lumped by the rule of the integrals, so constants are kept on any cell.
std::vector<double> values_on_new_cell(const Space &space, const Vector &u, const unsigned origin,
                                       const Cell &cell, const int degree)
{
  const int dim = space.dimension();
  const unsigned m = space.components();
  const std::vector<Cell> &old = space.mesh().cells;
  const auto values_on = [&](const Cell &part, const unsigned source, const unsigned points)
  {
    return to_part(dim, old[source], space.degree(source) + 1, part, points, &MatrixPair::forward,
                   m, &u[space.offset(source)]);
  };
  if (cell.levels == old[origin].levels && degree == space.degree(origin))
    return {&u[space.offset(origin)], &u[space.offset(origin)] + space.block_size(degree)};
  const Directions merged = old[origin].finer_than(cell);
  const bool merges = merged != 0;
  if (!merges && degree >= space.degree(origin))
    return values_on(cell, origin, degree + 1);

  // The weights follow as one more component.
  const unsigned nodes = power(degree + 1, dim);
  std::vector<double> moments((m + 1) * nodes);
  for (const unsigned source : family_of(space.mesh(), origin, merged))
  {
    const Cell &part = merges ? old[source] : cell;
    const unsigned points = std::max(degree, space.degree(source)) + 1;
    const std::vector<double> weights = weights_on(*space.mesh().coarse, part, points);
    std::vector<double> values = values_on(part, source, points);
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] *= weights[i % weights.size()];
    values.insert(values.end(), weights.begin(), weights.end());
    values =
        to_part(dim, cell, degree + 1, part, points, &MatrixPair::transposed, m + 1, values.data());
    std::transform(moments.begin(), moments.end(), values.begin(), moments.begin(), std::plus());
  }
  for (unsigned i = 0; i < m * nodes; ++i)
    moments[i] /= moments[m * nodes + i % nodes];
  moments.resize(m * nodes);
  return moments;
}

template struct DegreeTransfer<double>;
template struct DegreeTransfer<float>;
} // namespace residua
