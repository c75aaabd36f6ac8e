#include "indicator/indicator.h"

#include "base/shared_failure.h"
#include "indicator/fading.h"
#include "indicator/term_sizes.h"
#include "indicator/thin_cells.h"
#include "operator/penalty_guard.h"
#include "operator/sampler.h"
#include "operator/storage.h"
#include "space/transfer.h"

#include <cmath>
#include <numeric>

namespace residua
{
namespace
{
template <typename Value>
Pack mean_of(const CellSamples &cells, const Value &value)
{
  Pack integral = 0.;
  Pack volume = 0.;
  for (unsigned q = 0; q < cells.at.size; ++q)
  {
    integral += cells.weights[q] * value(q);
    volume += cells.weights[q];
  }
  return integral / volume;
}

/// The mean size of each term of the equation on a batch of cells, in the direction where that is
/// largest.
struct MeanSizes
{
  void measure(const CellSamples &cells, TermSizes &sizes, const int dimension, const unsigned m)
  {
    const auto mean = [&](const auto &value) { return mean_of(cells, value); };
    sizes.measure(cells.at);
    *this = {std::vector<Pack>(m, 0.), {}, {}};
    const auto diffusivity_along = [&](const int d, const unsigned c)
    { return mean([&](const unsigned q) { return abs(sizes.diffusivity(d, c, q)); }); };
    const auto compare = [&](const Pack a, const Pack b)
    { is_anisotropic = is_anisotropic || !all_lanes(max(a, b) <= 1.01 * min(a, b)); };
    for (int d = 0; d < dimension; ++d)
    {
      speed = max(speed, mean([&](const unsigned q) { return abs(sizes.speed(d, q)); }));
      for (unsigned c = 0; c < m; ++c)
      {
        const Pack own = diffusivity_along(d, c);
        compare(own, d == 0 ? own : diffusivity[c]);
        diffusivity[c] = max(diffusivity[c], own);
      }
    }
    sizes.measure_obliquely(cells.at);
    for (unsigned c = 0; c < m; ++c)
    {
      compare(diffusivity_along(0, c), diffusivity[c]);
      reaction.push_back(mean([&](const unsigned q) { return abs(sizes.growth(c, q)); }));
      growth.push_back(mean([&](const unsigned q) { return sizes.growth(c, q); }));
    }
  }

  std::vector<Pack> diffusivity;
  std::vector<Pack> reaction;
  std::vector<Pack> growth;
  Pack speed = 0.;
  /// Whether some diffusivity depends on the direction.
  bool is_anisotropic = false;
};

/// Of a batch of cells, in each reference direction; beyond the dimension, as in the first.
std::array<Pack, 3> widths_of(const MappingData &mapping, const Quadrature &rule,
                              const int dimension)
{
  std::array<Pack, 3> widths = {};
  for (int r = 0; r < dimension; ++r)
  {
    Pack square = 0.;
    const unsigned points = mapping.is_affine() ? 1 : rule.size;
    for (unsigned q = 0; q < points; ++q)
    {
      const std::array<Pack, 3> across = mapping.across(rule, q, r);
      square = std::inner_product(across.begin(), across.end(), across.begin(), square);
    }
    widths[r] = 1. / sqrt(square / points);
  }
  std::fill(widths.begin() + dimension, widths.end(), widths[0]);
  return widths;
}

/// A flow holds a cell that is thinner than this share of its length.
constexpr double thin_for_flow = 0.25;

/// Finds the anisotropies' shares, and what the flow across the cells adds to their holds.
void weigh_directions(const Operator &form, const CellSamples &samples, TermSizes &terms,
                      const std::array<Pack, 3> &widths, const bool has_shares,
                      const bool has_holds, NormWeights &weights)
{
  const Space &space = form.space();
  const unsigned m = space.components();
  const CellBatch &batch = space.batches<double>().cells[samples.batch];
  weights.anisotropies.resize(weights.delta.size());
  terms.measure_across(samples.at, form.cell_mapping(samples.batch), form.cell_rule(samples.batch));
  for (int r = 0; r < space.dimension(); ++r)
  {
    const Pack speed = mean_of(samples, [&](const unsigned q) { return abs(terms.speed(r, q)); });
    for (unsigned c = 0; c < m; ++c)
    {
      const Pack diffusivity =
          mean_of(samples, [&](const unsigned q) { return abs(terms.diffusivity(r, c, q)); });
      for (unsigned lane = 0; lane < batch.lanes; ++lane)
      {
        const unsigned cell = batch.index[lane];
        NormWeights::Anisotropy &own = weights.anisotropies[cell * m + c];
        if (const double eps = weights.eps[cell * m + c];
            has_shares && 2. * diffusivity[lane] < eps)
          own.shares[r] = 2. * diffusivity[lane] / eps;
        if (has_holds && widths[r][lane] < thin_for_flow * weights.length[cell])
          own.hold =
              std::max(own.hold, speed[lane] / widths[r][lane] -
                                     weights.speed[cell] / (thin_for_flow * weights.length[cell]));
      }
    }
  }
}

/// Empty if the formula is.
std::vector<double> greatest_in_cells(const Formula &formula, const Operator &form, const Vector &u,
                                      const double time)
{
  if (formula.size() == 0)
    return {};
  std::vector<double> greatest(form.space().mesh().owned);
  std::vector<Pack> storage;
  sample_cells(form, u, time,
               [&](const CellSamples &samples)
               {
                 const CellBatch &batch = form.space().batches<double>().cells[samples.batch];
                 const Pack *const values = evaluate(formula, samples.at, storage);
                 Pack most = values[0];
                 for (unsigned q = 1; q < samples.at.size; ++q)
                   most = max(most, values[q]);
                 for (unsigned lane = 0; lane < batch.lanes; ++lane)
                   greatest[batch.index[lane]] = most[lane];
               });
  return greatest;
}
} // namespace

double root_of_sum(const Communicator &ranks, const std::vector<double> &squares)
{
  return std::sqrt(ranks.sum(std::accumulate(squares.begin(), squares.end(), 0.)));
}

Estimate Estimate::from_squares(const Communicator &ranks, std::vector<double> squares,
                                std::vector<DirectionalParts> directions)
{
  const double total = root_of_sum(ranks, squares);
  for (double &square : squares)
    square = std::sqrt(square);
  return {std::move(squares), total, std::move(directions)};
}

DirectionalParts Estimate::directional_shares(const unsigned cell, const int dimension) const
{
  return shares_of(directions.empty() ? DirectionalParts() : directions[cell], dimension);
}

void demand_finite(const Estimate &estimate)
{
  if (!std::isfinite(estimate.total))
    throw SharedFailure("the estimate is not finite. Check that the source, the coefficients and "
                        "the boundary data are defined everywhere.");
}

IndicatorNorm::IndicatorNorm(Parameters section, const std::optional<double> duration)
  : delta(section.positive_or_auto(
        "Value weight", "delta in the indicator's norm. auto: eps / L^2 + speed / L + "
                        "reaction rate, for a domain of diameter L; in time, Capacity / End time."))
  , eps(section.positive_or_auto("Gradient weight",
                                 "eps in the indicator's norm. auto: each cell's diffusivity."))
{
  is_per_capacity = !delta && duration;
  if (is_per_capacity)
    delta = 1. / *duration;
}

NormWeights IndicatorNorm::weights(const Operator &form, const Vector &u, const double time) const
{
  const Space &space = form.space();
  const unsigned m = space.components();
  const double length = space.mesh().coarse->diameter();
  NormWeights result;
  result.delta.resize(std::size_t{space.mesh().owned} * m);
  result.eps.resize(result.delta.size());
  result.growth.resize(result.delta.size());
  result.speed.resize(space.mesh().owned);
  result.thickness = result.length = result.speed;
  result.widths.resize(space.mesh().owned);

  if (form.problem().capacity.exists())
    result.capacities = nodal_means(space, form.storage().capacities(u));
  TermSizes terms(form.problem(), space.dimension());
  MeanSizes sizes;
  const bool is_constant = form.problem().traits.linear && form.problem().traits.uniform;
  sample_cells(form, u, time,
               [&](const CellSamples &samples)
               {
                 const CellBatch &batch = space.batches<double>().cells[samples.batch];
                 if (!is_constant || samples.batch == 0)
                   sizes.measure(samples, terms, space.dimension(), m);
                 const std::array<Pack, 3> own =
                     widths_of(form.cell_mapping(samples.batch), form.cell_rule(samples.batch),
                               space.dimension());
                 const Pack least = min(own[0], min(own[1], own[2]));
                 const Pack greatest = max(own[0], max(own[1], own[2]));
                 for (unsigned lane = 0; lane < batch.lanes; ++lane)
                   for (unsigned c = 0; c < m; ++c)
                   {
                     const unsigned from = is_constant ? 0 : lane;
                     const std::size_t i = std::size_t{batch.index[lane]} * m + c;
                     result.eps[i] = eps.value_or(sizes.diffusivity[c][from]);
                     result.speed[batch.index[lane]] = sizes.speed[from];
                     result.growth[i] = sizes.growth[c][from];
                     result.thickness[batch.index[lane]] = least[lane];
                     result.widths[batch.index[lane]] = {own[0][lane], own[1][lane], own[2][lane]};
                     result.length[batch.index[lane]] = greatest[lane];
                     const double rate = result.eps[i] / (length * length) +
                                         sizes.speed[from] / length + sizes.reaction[c][from];
                     result.delta[i] = delta.value_or(rate > 0. ? rate : 1.) *
                                       (is_per_capacity ? result.capacity(i) : 1.);
                   }
                 const bool has_shares = sizes.is_anisotropic && !eps && !space.has_simplices();
                 const bool has_holds = !delta && form.problem().traits.convective &&
                                        !all_lanes(least >= thin_for_flow * greatest);
                 if (has_shares || has_holds)
                   weigh_directions(form, samples, terms, own, has_shares, has_holds, result);
               });
  if (form.problem().traits.viscous && space.dimension() > 1 && !space.has_simplices())
    weigh_thin_cells(form, result);
  result.fadings =
      greatest_in_cells(fading_at_sources(form.problem(), *space.mesh().coarse), form, u, time);
  return result;
}

std::vector<double> growth_rates(const Operator &form, const Vector &u, const double time)
{
  const Space &space = form.space();
  const unsigned m = space.components();
  std::vector<double> rates(std::size_t{space.mesh().owned} * m);
  TermSizes terms(form.problem(), space.dimension());
  MeanSizes sizes;
  sample_cells(form, u, time,
               [&](const CellSamples &samples)
               {
                 const CellBatch &batch = space.batches<double>().cells[samples.batch];
                 sizes.measure(samples, terms, space.dimension(), m);
                 for (unsigned lane = 0; lane < batch.lanes; ++lane)
                   for (unsigned c = 0; c < m; ++c)
                     rates[std::size_t{batch.index[lane]} * m + c] = sizes.growth[c][lane];
               });
  return rates;
}

Operator enrich(const Operator &form, const int degrees)
{
  Operator enriched = form.on(raised(form.space(), degrees), degrees);
  enriched.share_loads(form);
  return enriched;
}

Estimate estimate(const Operator &form, const NormWeights &weights, const Vector &u,
                  const double time, const int enrichment)
{
  const Space &space = form.space();
  Operator enriched = enrich(form, enrichment);
  copy_guards(form, enriched);
  Vector embedded(enriched.space().size());
  DegreeTransfer<double>::add_embedded(space, u, enriched.space(), embedded);
  Vector residual;
  enriched.residual(embedded, time, residual);

  std::vector<double> squares(space.mesh().owned);
  std::vector<DirectionalParts> directions = dual_products(
      enriched, weights, {{&residual, ConstantMode::dropped}},
      [&](const CellBatch &batch, const std::vector<Pack> &square)
      {
        for (unsigned lane = 0; lane < batch.lanes; ++lane)
          squares[batch.index[lane]] = std::abs(square[0][lane]);
      },
      enrichment);
  return Estimate::from_squares(space.ranks(), std::move(squares), std::move(directions));
}

double algebraic_estimate(const Operator &form, const NormWeights &weights, const Vector &residual)
{
  return root_of_sum(form.space().ranks(),
                     squared_dual_norms(form, weights, residual, ConstantMode::stiffened));
}

double algebraic_estimate_in_step(const Operator &form, const NormWeights &weights,
                                  const Vector &residual)
{
  return root_of_sum(form.space().ranks(),
                     squared_dual_norms(form, weights, residual, ConstantMode::kept));
}
} // namespace residua
