#include "goals/goal_shares.h"

#include "accuracy/error_norm.h"
#include "accuracy/geometry_error.h"
#include "goals/tail.h"
#include "goals/thread.h"
#include "operator/boundary_fluxes.h"
#include "operator/loads.h"
#include "operator/penalty_guard.h"
#include "quadrature/piece_doubts.h"

#include <numeric>

namespace residua
{
namespace
{
int degrees_between(const Operator &low, const Operator &high)
{
  return high.space().degree_range()[0] - low.space().degree_range()[0];
}

Operator with_own_penalty(const Operator &low, const Operator &high)
{
  const int degrees = degrees_between(low, high);
  Operator whole = high.space().has_interior_faces()
                       ? Operator(high.problem(), high.shared_geometry(), nullptr, degrees)
                       : enrich(low, degrees);
  whole.share_loads(high);
  whole.dissipation() = high.dissipation();
  copy_guards(low, whole);
  return whole;
}

Vector residual_of(const Operator &form, const Vector &u)
{
  Vector residual;
  form.residual(u, 0., residual);
  return residual;
}

double product_on(const Space &space, const unsigned cell, const Vector &a, const Vector &b)
{
  const std::size_t first = space.offset(cell);
  return local_dot(&a[first], &b[first], space.offset(cell + 1) - first);
}

double total_of(const Communicator &ranks, const std::vector<double> &cells)
{
  return ranks.sum(std::accumulate(cells.begin(), cells.end(), 0.));
}
} // namespace

DualWeighting::DualWeighting(const Indicated &solution_, const UnseenData &data_,
                             const EnrichedSolution &enriched_)
  : solution(solution_)
  , data(data_)
  , enriched(enriched_)
  , space(enriched.form.space())
  , m(space.components())
  , whole(with_own_penalty(solution.form, enriched.form))
  , noise(round_off(solution.form, solution.u, solution.weights))
  , residual(residual_of(whole, enriched.embedded))
  , within_layers(solution, data, space, residual)
{
  if (space.mesh().coarse->greatest_deviation() > 0.)
    walls = {displaced_shares(space.mesh()), norms_of(enriched.u).gradients};

  // Fixed values miss the data between their nodes, in the higher degrees too.
  if (enriched.form.trial_space().fixes_values())
    for (const Vector *const state : {&enriched.embedded, &enriched.u})
      defects.push_back(fixed_value_defects(whole, *state, 0.));
  if (!whole.dissipation().acts_in_cells())
    return;
  whole.dissipation().remove_from_cells();
  Vector &of_viscosity = defects.emplace_back(residual_of(whole, enriched.embedded));
  combine(-1., of_viscosity, 1., residual);
}

DualWeighting::Norms DualWeighting::norms_of(const Vector &function) const
{
  const std::vector<double> none(std::size_t{space.mesh().owned} * m);
  Norms norms = {none, none};
  sample_cells(whole, function, 0.,
               [&](const CellSamples &cells)
               {
                 const CellBatch &batch = whole.space().batches<double>().cells[cells.batch];
                 const unsigned size = cells.at.size;
                 for (unsigned row = 0; row < (space.dimension() + 1) * m; ++row)
                 {
                   const Pack *const own =
                       row < m ? cells.at.u + row * size : cells.at.grad_u + (row - m) * size;
                   Pack sum = 0.;
                   for (unsigned q = 0; q < size; ++q)
                     sum += cells.weights[q] * own[q] * own[q];
                   for (unsigned lane = 0; lane < batch.lanes; ++lane)
                     (row < m ? norms.values : norms.gradients)[batch.index[lane] * m + row % m] +=
                         sum[lane];
                 }
               });
  return norms;
}

/// The norm of an adjoint that is dual to those of UnseenData.
double DualWeighting::partner_of_data(const Norms &norms, const unsigned cell) const
{
  const NormWeights &weights = solution.weights;
  const double speed = weights.speed[cell];
  const double width = weights.thickness[cell];
  double square = 0.;
  for (unsigned c = 0, i = cell * m; c < m; ++c, ++i)
    square += std::pow(whole.problem().reference[c], 2) *
              ((weights.delta[i] + speed / width) * norms.values[i] +
               (weights.eps[i] + speed * width) * norms.gradients[i]);
  return std::sqrt(square);
}

/// What sources of these amounts could do in a cell.
double DualWeighting::of_amounts(const std::vector<double> &amounts, const Vector &z,
                                 const unsigned cell) const
{
  const std::size_t nodes = space.block_size(space.degree(cell)) / m;
  double sum = 0.;
  for (unsigned c = 0; c < m; ++c)
    if (const double amount = amounts[cell * m + c]; amount > 0.)
    {
      const double *const first = &z[space.offset(cell) + c * nodes];
      const auto [least, greatest] = std::minmax_element(first, first + nodes);
      sum += amount * std::max(-*least, *greatest);
    }
  return sum;
}

/// All degrees have about the same pieces, so no change of the value shows what those miss.
std::vector<double> DualWeighting::of_rough_sources(const Vector &z) const
{
  PieceDoubts doubts(space.mesh());
  std::vector<Pack> products;
  const auto integrand = [&](PiecePoints &points)
  {
    const PointBatch<Pack> at = points.at(0., space, z);
    const Pack *const source = whole.problem().forcing.at(points.at(0.));
    products.assign(at.size, 0.);
    for (unsigned i = 0; i < m * at.size; ++i)
      products[i % at.size] += source[i] * at.u[i];
    return products.data();
  };
  for (const auto &[cell, part] : whole.loads().at(0.)->cells)
    if (part.moments && part.subdivision.outcome != Subdivision::Outcome::singular)
      doubts.add(part.region, part.subdivision, part.region.points + 1, integrand);
  return doubts.by_cells();
}

/// Data that the operator has integrated meet only what the adjoint has beyond its degrees, which
/// is taken for a share of its high part.
std::vector<double> DualWeighting::of_data(const Vector &z, const Norms &norms,
                                           const Vector &high) const
{
  constexpr double beyond_high_part = 0.1;
  std::vector<double> cells = of_rough_sources(z);
  const Norms of_high = total_of(space.ranks(), data.integrated) > 0. ? norms_of(high) : Norms();
  for (unsigned cell = 0; cell < cells.size(); ++cell)
  {
    cells[cell] += of_amounts(data.lost, z, cell);
    if (data.missed[cell] > 0.)
      cells[cell] +=
          std::sqrt(data.missed[cell] * (1. + data.barriers[cell])) * partner_of_data(norms, cell);
    if (data.integrated[cell] > 0.)
      cells[cell] +=
          beyond_high_part * std::sqrt(data.integrated[cell]) * partner_of_data(of_high, cell);
  }
  return cells;
}

/// By Hadamard's formula, a wall that moves by d changes the goal by the integral over the wall of
/// d (k |grad z| + speed |z|) |grad u|, and by what the new volume holds. On average, d is at most
/// half of the deviation.
std::optional<double> DualWeighting::of_geometry(const Norms &norms, const double value) const
{
  if (!walls)
    return std::nullopt;
  const auto &[displaced, gradients] = *walls;
  std::vector<double> sums(3);
  for (unsigned cell = 0; cell < displaced.size(); ++cell)
  {
    for (unsigned i = cell * m; i < (cell + 1) * m; ++i)
      sums[0] += displaced[cell] * std::sqrt(gradients[i]) *
                 (solution.weights.eps[i] * std::sqrt(norms.gradients[i]) +
                  solution.weights.speed[cell] * std::sqrt(norms.values[i]));
    sums[1] += displaced[cell] * whole.volume(cell);
    sums[2] += whole.volume(cell);
  }
  space.ranks().sum(sums);
  return 0.5 * (sums[0] + std::abs(value) * sums[1] / sums[2]);
}

/// That of the residual, and that of reading the goal from the state.
double DualWeighting::round_off_of(const EnrichedSolution::Goal &goal, const Norms &norms) const
{
  const NormWeights &weights = solution.weights;
  std::vector<double> sums(2);
  for (std::size_t i = 0; i < norms.values.size(); ++i)
    sums[0] += std::pow(whole.problem().reference[i % m], 2) *
               (weights.delta[i] * norms.values[i] + weights.eps[i] * norms.gradients[i]);
  for (std::size_t i = 0; i < enriched.u.size(); ++i)
    sums[1] += std::abs(goal.derivative.entries[i] * enriched.u[i]);
  space.ranks().sum(sums);
  return noise * std::sqrt(sums[0]) + 10. * std::numeric_limits<double>::epsilon() * sums[1];
}

/// The correction also holds what is quadratic in the error, and what the method adds to the form.
/// If that is most of it, the adjoint does not say where it comes from, but the residual does.
void DualWeighting::reach(const double change, GoalShares &shares) const
{
  constexpr double most_stretch = 3.;
  if (change <= shares.total)
    return;
  const double stretch =
      change < most_stretch * shares.total ? change / shares.total : most_stretch;
  const double rest = change - stretch * shares.total;
  const Estimate &estimate = solution.estimate;
  for (std::size_t cell = 0; cell < shares.cells.size(); ++cell)
    shares.cells[cell] = stretch * shares.cells[cell] +
                         (rest > 0. && estimate.total > 0.
                              ? rest * std::pow(estimate.cells[cell] / estimate.total, 2)
                              : 0.);
  shares.total = change;
}

/// Where a few singular cells hold the error, the corrected value is worse than the correction is
/// large. Elsewhere the tails are small, and of any sign.
void DualWeighting::reach_tails(const GoalShares &first, GoalShares &shares) const
{
  std::vector<double> tails(shares.cells.size());
  std::vector<double> sums(2);
  for (unsigned cell = 0; cell < tails.size(); ++cell)
  {
    // One cell's steps may be alike by chance, so only a slit's power is allowed for.
    const double before = first.products[cell];
    tails[cell] = tail_of(before, shares.products[cell] - before, space.degree(cell), 3.);
    sums[0] += tails[cell];
    sums[1] += tails[cell] * tails[cell];
  }
  space.ranks().sum(sums);
  const double rest =
      Accuracy::safety * std::max(std::abs(sums[0]), std::sqrt(sums[1])) - shares.total;
  if (rest <= 0.)
    return;
  for (unsigned cell = 0; cell < tails.size(); ++cell)
    shares.cells[cell] += rest * tails[cell] * tails[cell] / sums[1];
  shares.total += rest;
}

/// The corrected value lacks the residual tested with what z still lacks. Its high part stands for
/// that, whether or not the solution is that of this form.
GoalShares DualWeighting::shares(const std::size_t number, const double value, const double change,
                                 const GoalShares *const first) const
{
  const EnrichedSolution::Goal &goal = enriched.goals[number];
  const Communicator &ranks = space.ranks();
  const Vector z = enriched.adjoint(goal);
  const Vector high = enriched.high_part(goal);
  const Norms norms = norms_of(z);
  const Problem &problem = whole.problem();
  const QuantitySection &quantity = problem.quantities[problem.goals[number]];
  LayerParts by_faces = layer_products(whole, enriched.embedded, 0., solution.weights, z,
                                       goal.derivative.by_flux, within_layers.errors_at_faces());
  const LayerParts within = within_layers.of(quantity, {enriched.form, enriched.u});
  for (std::size_t cell = 0; cell < within.size(); ++cell)
    add_parts(by_faces[cell], within[cell]);
  const std::vector<double> layers = sums_of(by_faces);
  std::vector<double> rough = of_data(z, norms, high);
  add_multiple(rough.data(), 1., goal.derivative.doubts.data(), goal.derivative.doubts.size());

  GoalShares result = {layers};
  if (problem.traits.convective && space.dimension() > 1 &&
      quantity.traits.reduction == Quantity::Reduction::point)
  {
    std::vector<double> of_rough_data(layers.size());
    for (unsigned cell = 0; cell < layers.size(); ++cell)
      of_rough_data[cell] = std::sqrt(data.integrated[cell]) * partner_of_data(norms, cell);
    add_multiple(result.cells.data(), 1.,
                 shares_along_thread(whole, solution.weights, residual, goal, of_rough_data).data(),
                 layers.size());
  }
  for (unsigned cell = 0; cell < layers.size(); ++cell)
  {
    result.products.push_back(product_on(space, cell, residual, high));
    result.cells[cell] += std::abs(result.products[cell]) + rough[cell];
    for (const Vector &defect : defects)
      result.cells[cell] += std::abs(product_on(space, cell, defect, z));
    result.irreducible += of_amounts(data.beyond_round_off, z, cell);
  }
  const auto parts_of = [&](const unsigned cell) -> ShareParts {
    return {result.cells[cell], layers[cell], rough[cell], data.is_blind(cell)};
  };
  result.directions =
      directional_parts(space, degrees_between(solution.form, whole), residual, high);
  for (unsigned cell = 0; cell < result.directions.size(); ++cell)
    result.directions[cell] = directions_of(parts_of(cell), result.directions[cell], by_faces[cell],
                                            data.directions[cell], space.dimension());
  result.total = total_of(ranks, result.cells);
  reach(std::abs(change), result);
  if (first != nullptr)
    reach_tails(*first, result);
  result.irreducible = ranks.sum(result.irreducible);
  result.of_geometry = of_geometry(norms, value);
  result.round_off = round_off_of(goal, norms);

  result.is_blind = ranks.any(!data.blind_cells.empty());
  for (const unsigned cell : data.blind_cells)
    result.cells[cell] = std::max({result.total, result.round_off, 1e-100});
  result.largest = place_of_largest(space, result.cells, parts_of);
  return result;
}
} // namespace residua
