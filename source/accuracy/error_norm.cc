#include "accuracy/error_norm.h"

#include "accuracy/geometry_error.h"
#include "indicator/fading.h"
#include "operator/error_samples.h"
#include "space/components.h"
#include "space/lanes.h"

#include <limits>

namespace residua
{
namespace
{
/// A term may be undefined at single points, as the p-Laplacian's K is where the gradient is 0.
Pack defined(const Pack value)
{
  return select(abs(value) < HUGE_VAL, value, Pack(0.));
}
} // namespace

ErrorNorm::ErrorNorm(const Problem &problem_, const CoarseMesh &mesh,
                     const IndicatorNorm &indicator)
  : problem(problem_)
  , dim(mesh.dimension())
  , m(static_cast<unsigned>(problem.components.size()))
  , diameter(mesh.diameter())
  , given_delta(indicator.value_weight())
  , given_eps(indicator.gradient_weight())
  , capacity(indicator.weighs_by_capacity() ? problem.capacity.formula : Formula())
  , fading(fading_at_sources(problem, mesh))
  , is_constant(problem.traits.linear && problem.traits.uniform && problem.traits.autonomous &&
                capacity.is_constant())
  , sizes(problem, dim)
{
}

const Pack *ErrorNorm::faded(const PointBatch<Pack> &at, const Pack *weights)
{
  if (fading.size() == 0)
    return weights;
  Pack *const factors = evaluate(fading, at, faded_weights);
  for (unsigned q = 0; q < at.size; ++q)
    factors[q] *= weights[q];
  return factors;
}

void ErrorNorm::set_deltas(const PointBatch<Pack> &at)
{
  const unsigned size = at.size;
  deltas.resize(std::size_t{m} * size);
  for (unsigned c = 0; c < m; ++c)
    for (unsigned q = 0; q < size; ++q)
    {
      Pack eps = given_eps.value_or(0.);
      Pack speed = 0.;
      for (int d = 0; !given_delta && d < dim; ++d)
      {
        eps = given_eps ? eps : max(eps, abs(sizes.diffusivity(d, c, q)));
        speed = max(speed, sizes.speed(d, q));
      }
      deltas[c * size + q] = (given_delta ? Pack(*given_delta)
                                          : defined(eps / (diameter * diameter) + speed / diameter +
                                                    abs(sizes.growth(c, q)))) /
                             std::pow(problem.reference[c], 2);
    }
  if (capacity.size() == 0)
    return;
  evaluate_at_state(capacity, at, capacities);
  for (std::size_t i = 0; i < deltas.size(); ++i)
    deltas[i] *= defined(abs(capacities[i]));
}

void ErrorNorm::take_constants(const PointBatch<Pack> &at)
{
  const std::size_t rows = std::size_t{m} * dim;
  const std::vector<Pack> zero(rows, 0.);
  PointBatch<Pack> one = at.with(zero.data(), zero.data());
  one.size = 1;
  sizes.measure(one);
  set_deltas(one);
  tensor.assign(rows * rows, 0.);
  std::vector<Dual> flux(rows);
  for (std::size_t column = 0; column < rows; ++column)
  {
    std::vector<Dual> state(rows + m, Dual(0.));
    state[m + column].slope = 1.;
    problem.physics->volume_terms(one.with(state.data(), &state[m]), flux.data(), nullptr);
    for (std::size_t row = 0; row < rows; ++row)
      tensor[row * rows + column] =
          (given_eps ? (row == column ? *given_eps : 0.) : flux[row].slope[0]) /
          std::pow(problem.reference[row % m], 2);
  }
}

Pack ErrorNorm::by_whole_tensor(const PointBatch<Pack> &at, const Pack *weights, const Pack *grad_e)
{
  const std::size_t field = std::size_t{m} * at.size;
  Dual *const state = room(duals, (2 * dim + 1) * field);
  Dual *const flux = state + (dim + 1) * field;
  std::copy_n(at.u, field, state);
  for (std::size_t i = 0; i < dim * field; ++i)
    state[field + i] = {at.grad_u[i], grad_e[i]};
  problem.physics->volume_terms(at.with(state, state + field), flux, nullptr);
  Pack sum = 0.;
  for (unsigned q = 0; q < at.size; ++q)
  {
    Pack energy = 0.;
    for (unsigned row = 0; row < dim * m; ++row)
      energy += flux[row * at.size + q].slope * grad_e[row * at.size + q] /
                (problem.reference[row % m] * problem.reference[row % m]);
    sum += weights[q] * defined(abs(energy));
  }
  return sum;
}

/// A gas has no diffusion of its density, and its K is not definite. So each of its components
/// takes the diffusivity's size.
Pack ErrorNorm::gradient_part(const PointBatch<Pack> &at, const Pack *weights, const Pack *grad_e)
{
  const unsigned rows = dim * m;
  Pack sum = 0.;
  if (is_constant)
  {
    if (tensor.empty())
      take_constants(at);
    for (unsigned i = 0; i < rows * rows; ++i)
      for (unsigned q = 0; tensor[i] != 0. && q < at.size; ++q)
        sum += tensor[i] * weights[q] *
               defined(grad_e[i / rows * at.size + q] * grad_e[i % rows * at.size + q]);
    return abs(sum);
  }
  const bool viscous = problem.physics->traits().viscous;
  const bool by_sizes = viscous && !problem.positives.empty();
  if (!given_delta || by_sizes)
    sizes.measure(at);
  set_deltas(at);
  if (!given_eps && !by_sizes)
    return viscous ? by_whole_tensor(at, weights, grad_e) : sum;
  for (unsigned row = 0; row < rows; ++row)
    for (unsigned q = 0; q < at.size; ++q)
    {
      const Pack slope = grad_e[row * at.size + q] / problem.reference[row % m];
      sum += weights[q] *
             defined(slope * slope *
                     (given_eps ? *given_eps
                                : sizes.diffusivity(static_cast<int>(row / m), row % m, q)));
    }
  return sum;
}

double ErrorNorm::square(const PointBatch<Pack> &at, const Pack *weights, const Pack *e,
                         const Pack *grad_e)
{
  weights = faded(at, weights);
  const double first = sum_of_lanes(gradient_part(at, weights, grad_e));
  return first + value_part(at.size, weights, e);
}

double ErrorNorm::value_part(const unsigned size, const Pack *weights, const Pack *e) const
{
  Pack sum = 0.;
  for (unsigned c = 0; c < m; ++c)
    for (unsigned q = 0, i = c * size; q < size; ++q, ++i)
      sum += weights[q] * deltas[is_constant ? c : i] * defined(e[i] * e[i]);
  return sum_of_lanes(sum);
}

double ErrorNorm::of(const Operator &form, const Vector &u, const Vector &e, const double time)
{
  const Space &space = form.space();
  Evaluator<double> evaluator(space, {true, form.integration().extra_points});
  double sum = 0.;
  sample_cells(form, e, time,
               [&](const CellSamples &cells)
               {
                 PointBatch<Pack> at = cells.at;
                 if (!problem.traits.linear || problem.capacity.depends_on_state())
                 {
                   const CellBatch &batch = space.batches<double>().cells[cells.batch];
                   CellLanes<double>::load(space, batch, u, evaluator.begin(batch));
                   Pack *const values = evaluator.evaluate();
                   Pack *const gradient = values + m * at.size;
                   form.cell_mapping(cells.batch)
                       .gradient(form.cell_rule(cells.batch), m, gradient, gradient);
                   at = at.with<Pack>(values, gradient);
                 }
                 sum += square(at, cells.weights, cells.at.u, cells.at.grad_u);
               });
  return std::sqrt(space.ranks().sum(sum));
}

double ErrorNorm::squared_error(const PointBatch<Pack> &at, const Pack *weights)
{
  const std::size_t field = std::size_t{m} * at.size;
  Pack *const e = evaluate(problem.exact_with_gradient, at, difference);
  for (std::size_t i = 0; i < (dim + 1) * field; ++i)
    e[i] -= i < field ? at.u[i] : at.grad_u[i - field];
  return square(at, weights, e, e + field);
}

double ErrorNorm::of_error(const Space &space, const Vector &u, const double time)
{
  double sum = 0.;
  sample_errors(problem, space, u, time,
                [&](const PointBatch<Pack> &at, const Pack *weights)
                { sum += squared_error(at, weights); });
  return std::sqrt(space.ranks().sum(sum));
}

double ErrorNorm::weighted_square(const CellBatch &batch, const std::vector<double> &factors,
                                  const CellSamples &cells, const Pack *e)
{
  Pack factor = 0.;
  for (unsigned lane = 0; lane < batch.lanes; ++lane)
    numbers(&factor)[lane] = factors[batch.index[lane]];
  if (sum_of_lanes(factor) == 0.)
    return 0.;
  std::vector<Pack> weights(cells.weights, cells.weights + cells.at.size);
  for (Pack &weight : weights)
    weight *= factor;
  return square(cells.at, weights.data(), e, cells.at.grad_u);
}

ErrorNorm::Spread ErrorNorm::spread_of(const Operator &form, const Vector &u, const double time)
{
  const Space &space = form.space();
  Vector moments = form.mass().diagonal(space);
  const double measure = component_sums(space, moments.data())[0];
  multiply(moments.data(), u.data(), u.size());
  Spread spread = {0., component_sums(space, moments.data()), std::vector<double>(m)};
  for (double &mean : spread.means)
    mean /= measure;
  const std::vector<double> factors = geometry_factors(space.mesh());
  double at_walls = 0.;
  sample_cells(form, u, time,
               [&](const CellSamples &cells)
               {
                 const unsigned size = cells.at.size;
                 const Pack *const weights = faded(cells.at, cells.weights);
                 Pack *const e = room(difference, m * size);
                 for (unsigned c = 0; c < m; ++c)
                   for (unsigned i = c * size; i < (c + 1) * size; ++i)
                     e[i] = cells.at.u[i] - spread.means[c];
                 spread.variation +=
                     sum_of_lanes(gradient_part(cells.at, weights, cells.at.grad_u));
                 spread.variation_of_values += value_part(size, weights, e);
                 for (unsigned c = 0; c < m; ++c)
                 {
                   Pack unit = 0.;
                   for (unsigned q = 0; q < size; ++q)
                     unit += weights[q] * deltas[is_constant ? c : c * size + q];
                   spread.units[c] += sum_of_lanes(unit);
                 }
                 if (!factors.empty())
                   at_walls += weighted_square(space.batches<double>().cells[cells.batch], factors,
                                               cells, e);
               });
  spread.variation = std::sqrt(space.ranks().sum(spread.variation + spread.variation_of_values));
  spread.variation_of_values = std::sqrt(space.ranks().sum(spread.variation_of_values));
  space.ranks().sum(spread.units);
  if (space.mesh().coarse->greatest_deviation() > 0.)
    spread.error_of_geometry = std::sqrt(space.ranks().sum(at_walls));
  return spread;
}

double ErrorNorm::Spread::whole() const
{
  double sum = variation * variation;
  for (std::size_t c = 0; c < means.size(); ++c)
    sum += units[c] * means[c] * means[c];
  return std::sqrt(sum);
}

/// The residual's noise is that of u times the operator's largest rate, and its dual norm divides
/// by the root of the norm's own.
double round_off(const Operator &form, const Vector &u, const NormWeights &weights)
{
  const Space &space = form.space();
  const unsigned m = space.components();
  double sum = 0.;
  const double *value = u.data();
  for (unsigned cell = 0; cell < space.mesh().owned; ++cell)
    for (unsigned c = 0; c < m; ++c)
    {
      const unsigned n = space.degree(cell) + 1;
      double largest = 0.;
      for (unsigned node = power(n, space.dimension()); node > 0; --node)
        largest = std::max(largest, std::abs(*value++));
      const double slope = n * n / weights.thickness[cell];
      const double rate = weights.eps[cell * m + c] * slope * slope + weights.delta[cell * m + c];
      sum += weights.fading(cell) * form.volume(cell) *
             std::pow(largest / form.problem().reference[c], 2) *
             std::pow(rate + weights.speed[cell] * slope, 2) / rate;
    }
  constexpr double operations = 10.;
  return operations * std::numeric_limits<double>::epsilon() * std::sqrt(space.ranks().sum(sum));
}
} // namespace residua
