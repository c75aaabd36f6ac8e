#include "operator/cell_means.h"

#include "operator/sampler.h"

#include <numeric>

namespace residua
{
void cell_means(const Operator &form, const unsigned batch, const Pack *values, Pack *means)
{
  const Space &space = form.space();
  const unsigned nodes = power(space.batches<double>().cells[batch].degree + 1, space.dimension());
  const Pack per_volume = 1. / form.mass().total(batch);
  for (unsigned c = 0; c < space.components(); ++c)
  {
    Pack sum = 0.;
    for (unsigned i = 0; i < nodes; ++i)
      sum += form.mass().entry(batch, i) * values[c * nodes + i];
    means[c] = sum * per_volume;
  }
}

std::vector<double> domain_means(const Space &space, const Vector &u)
{
  const unsigned m = space.components();
  std::vector<double> sums(m + 1);
  sample_cells(space, u, 0., 0,
               [&](const CellSamples &cells)
               {
                 const std::size_t count = std::size_t{cells.at.size} * Pack::width;
                 const double *weights = numbers(cells.weights);
                 for (unsigned c = 0; c < m; ++c)
                   sums[c] += std::inner_product(weights, weights + count,
                                                 numbers(cells.at.u) + c * count, 0.);
                 sums[m] += std::accumulate(weights, weights + count, 0.);
               });
  space.ranks().sum(sums);
  for (double &sum : sums)
    sum /= sums[m];
  sums.pop_back();
  return sums;
}

CrossingRates::CrossingRates(const Operator &form_)
  : form(form_)
{
}

std::array<Pack, 3> CrossingRates::of(const unsigned batch, const Pack *means, const double time)
{
  const int dim = form.space().dimension();
  const Frame &frame = form.cell_geometry(batch);
  const Quadrature &rule = form.cell_rule(batch);
  const unsigned n = form.integration().points(form.space().batches<double>().cells[batch]);
  const unsigned middle = n / 2 * (rule.size - 1) / (n - 1);
  std::array<Pack, 3> normal = {};
  std::array<Pack, 5> place = {};
  PointBatch<Pack> at = {1, time, nullptr, normal.data(), means};
  if (!form.problem().traits.uniform)
  {
    frame.place(rule, x, at);
    for (int row = 0; row < dim + 2; ++row)
      place[row] = x[row * rule.size + middle];
    at.x = place.data();
    at.material = &place[dim];
  }

  std::array<Pack, 3> rates = {};
  for (int r = 0; r < dim; ++r)
  {
    const Pack *gradient = frame.inverse(middle) + r * dim;
    const Pack inverse_length =
        sqrt(std::inner_product(gradient, gradient + dim, gradient, Pack(0.)));
    for (int j = 0; j < dim; ++j)
      normal[j] = gradient[j] / inverse_length;
    form.problem().physics->wave_speeds(at, &rates[r]);
    rates[r] *= inverse_length;
  }
  return rates;
}
} // namespace residua
