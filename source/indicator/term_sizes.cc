#include "indicator/term_sizes.h"

#include "space/tensor_product.h"

#include <algorithm>

namespace residua
{
TermSizes::TermSizes(const Problem &problem_, const int dimension)
  : problem(problem_)
  , dim(dimension)
  , m(static_cast<unsigned>(problem.components.size()))
{
}

void TermSizes::measure(const PointBatch<Pack> &at)
{
  size = at.size;
  room(speeds, dim * size);
  room(diffusivities, dim * size * m);
  growths.assign(m * size, 0.);
  for (int d = 0; d < dim; ++d)
  {
    normal.assign(dim * size, 0.);
    std::fill_n(&normal[d * size], size, 1.);
    measure_along(at, d);
  }
  for (unsigned c = 0; problem.traits.reactive && c < m; ++c)
    measure_growth(at, c);
}

void TermSizes::measure_across(const PointBatch<Pack> &at, const MappingData &mapping,
                               const Quadrature &rule)
{
  size = at.size;
  room(speeds, dim * size);
  room(diffusivities, dim * size * m);
  room(normal, dim * size);
  for (int r = 0; r < dim; ++r)
  {
    for (unsigned q = 0; q < size; ++q)
    {
      const auto [x, y, z] = mapping.across(rule, q, r);
      const Pack length = sqrt(x * x + y * y + z * z);
      for (int j = 0; j < dim; ++j)
        normal[j * size + q] = (j == 0 ? x : j == 1 ? y : z) / length;
    }
    measure_along(at, r);
  }
}

void TermSizes::measure_obliquely(const PointBatch<Pack> &at)
{
  constexpr std::array<Coordinates, 3> directions = {
      {{1., 0., 0.}, {0.6, 0.8, 0.}, {2. / 7., 3. / 7., 6. / 7.}}};
  for (int j = 0; j < dim; ++j)
    std::fill_n(&normal[j * size], size, directions[dim - 1][j]);
  measure_along(at, 0);
}

void TermSizes::measure_along(PointBatch<Pack> at, const int direction)
{
  at.normal = normal.data();
  problem.physics->wave_speeds(at, &speeds[direction * size]);
  Pack *unused = room(packs, size * m * (dim + 1));
  problem.physics->viscous_terms(at, at.u,
                                 {unused, unused + m * size, &diffusivities[direction * size * m]});
}

void TermSizes::measure_growth(const PointBatch<Pack> &at, const unsigned c)
{
  const std::size_t field = m * size;
  Dual *state = room(duals, field * (dim + 1) * 2);
  Dual *source = state + (dim + 1) * field;
  std::copy_n(at.u, field, state);
  std::copy_n(at.grad_u, dim * field, state + field);
  for (unsigned q = 0; q < size; ++q)
    state[c * size + q].slope = 1.;
  problem.forcing.volume_terms(at.with(state, state + field), source + field, source);
  for (unsigned q = 0; q < size; ++q)
    growths[c * size + q] = source[c * size + q].slope;
}
} // namespace residua
