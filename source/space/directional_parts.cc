#include "space/directional_parts.h"

#include "space/lanes.h"
#include "space/tensor_product.h"

namespace residua
{
DirectionalSplitter::DirectionalSplitter(const int dimension, const unsigned components)
  : dim(dimension)
  , m(components)
{
}

void DirectionalSplitter::split(const unsigned n, const int degree, const Pack *const functional,
                                const Pack *const function)
{
  const Quadrature &rule = quadrature(dim, n);
  room(densities, m * rule.size);
  for (unsigned q = 0; q < rule.size; ++q)
    for (unsigned c = 0; c < m; ++c)
      densities[c * rule.size + q] = functional[c * rule.size + q] * (1. / rule.weights[q]);
  for (const unsigned k : {0, 1})
    TensorProduct<double>::apply_all(basis(n).legendre, dim, m,
                                     k == 0 ? densities.data() : function,
                                     room(modes[k], m * rule.size), scratch);

  // By the set of directions in which a polynomial is beyond the degree.
  std::array<Pack, 8> sums = {};
  const auto highest = static_cast<unsigned>(degree);
  for (unsigned k = 0, mode = 0; k < (dim > 2 ? n : 1); ++k)
    for (unsigned j = 0; j < n; ++j)
      for (unsigned i = 0; i < n; ++i, ++mode)
      {
        const unsigned beyond =
            (i > highest ? 1 : 0) + (j > highest ? 2 : 0) + (k > highest ? 4 : 0);
        Pack term = 0.;
        for (unsigned entry = mode; beyond != 0 && entry < m * rule.size; entry += rule.size)
          term += modes[0][entry] * modes[1][entry];
        sums[beyond] += abs(term);
      }

  // A jump that is rough along a face has all degrees across it, which must not count for that
  // direction.
  constexpr double own_say = 0.05;
  parts.fill(0.);
  for (Directions beyond = 1; beyond <= all_directions(dim); ++beyond)
  {
    std::array<Pack, 3> claims = {};
    for (int d = 0; d < dim; ++d)
      if (has_direction(beyond, d))
        claims[d] = sums[1U << d] + own_say * sums[beyond];
    const Pack all = claims[0] + claims[1] + claims[2];
    for (int d = 0; d < dim; ++d)
      parts[d] += select(all > 0., sums[beyond] * (claims[d] / all), Pack(0.));
  }
}

void DirectionalSplitter::store(const CellBatch &batch, std::vector<DirectionalParts> &cells,
                                const Pack sums) const
{
  for (unsigned lane = 0; lane < batch.lanes; ++lane)
    cells[batch.index[lane]] =
        scaled_to(sums[lane], {parts[0][lane], parts[1][lane], parts[2][lane]});
}

std::vector<DirectionalParts> directional_parts(const Space &space, const int enrichment,
                                                const Vector &functional, const Vector &function)
{
  std::vector<DirectionalParts> cells = zero_parts(space.mesh());
  if (cells.empty())
    return cells;
  DirectionalSplitter splitter(space.dimension(), space.components());
  std::array<std::vector<Pack>, 2> packs;
  for (const CellBatch &batch : space.batches<double>().cells)
  {
    const unsigned size = space.block_size(batch.degree);
    CellLanes<double>::load(space, batch, functional, room(packs[0], size));
    CellLanes<double>::load(space, batch, function, room(packs[1], size));
    splitter.split(batch.degree + 1, batch.degree - enrichment, packs[0].data(), packs[1].data());
    splitter.store(batch, cells, 1.);
  }
  return cells;
}

std::vector<DirectionalParts> zero_parts(const LocalMesh &mesh)
{
  return std::vector<DirectionalParts>(
      mesh.splits == Splits::directional && mesh.dimension() > 1 ? mesh.owned : 0);
}

DirectionalParts scaled_to(const double sum, DirectionalParts parts)
{
  const double own = parts[0] + parts[1] + parts[2];
  for (double &part : parts)
    part = own > 0. ? part / own * sum : 0.;
  return parts;
}

DirectionalParts shares_of(const DirectionalParts &parts, const int dimension)
{
  const DirectionalParts equal = {1., dimension > 1 ? 1. : 0., dimension > 2 ? 1. : 0.};
  return scaled_to(1., parts[0] + parts[1] + parts[2] > 0. ? parts : equal);
}

void add_parts(DirectionalParts &sum, const DirectionalParts &parts, const double factor)
{
  for (unsigned d = 0; d < 3; ++d)
    sum[d] += factor * parts[d];
}
} // namespace residua
