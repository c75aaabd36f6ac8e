#include "indicator/indicator.h"

#include "base/shared_failure.h"
#include "indicator/fading.h"
#include "indicator/term_sizes.h"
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
/// The mean size of each term of the equation on a batch of cells, in the direction where that is
/// largest.
struct MeanSizes
{
  void measure(const CellSamples &cells, TermSizes &sizes, const int dimension, const unsigned m)
  {
    const auto mean = [&](const auto &value)
    {
      Pack integral = 0.;
      Pack volume = 0.;
      for (unsigned q = 0; q < cells.at.size; ++q)
      {
        integral += cells.weights[q] * value(q);
        volume += cells.weights[q];
      }
      return integral / volume;
    };
    sizes.measure(cells.at);
    *this = {std::vector<Pack>(m, 0.), {}, {}};
    for (int d = 0; d < dimension; ++d)
    {
      speed = max(speed, mean([&](const unsigned q) { return abs(sizes.speed(d, q)); }));
      for (unsigned c = 0; c < m; ++c)
        diffusivity[c] = max(diffusivity[c], mean([&](const unsigned q)
                                                  { return abs(sizes.diffusivity(d, c, q)); }));
    }
    for (unsigned c = 0; c < m; ++c)
    {
      reaction.push_back(mean([&](const unsigned q) { return abs(sizes.growth(c, q)); }));
      growth.push_back(mean([&](const unsigned q) { return sizes.growth(c, q); }));
    }
  }

  std::vector<Pack> diffusivity;
  std::vector<Pack> reaction;
  std::vector<Pack> growth;
  Pack speed = 0.;
};

/// The least and the greatest 1 / width of a batch of cells.
std::array<Pack, 2> inverse_widths(const MappingData &mapping, const Quadrature &rule,
                                   const int dimension)
{
  Pack least = INFINITY;
  Pack greatest = 0.;
  for (int r = 0; r < dimension; ++r)
  {
    Pack square = 0.;
    const unsigned points = mapping.is_affine() ? 1 : rule.size;
    for (unsigned q = 0; q < points; ++q)
    {
      const std::array<Pack, 3> across = mapping.across(rule, q, r);
      square = std::inner_product(across.begin(), across.end(), across.begin(), square);
    }
    const Pack size = sqrt(square / points);
    least = min(least, size);
    greatest = max(greatest, size);
  }
  return {least, greatest};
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

Estimate Estimate::from_squares(const Communicator &ranks, std::vector<double> squares)
{
  const double total = root_of_sum(ranks, squares);
  for (double &square : squares)
    square = std::sqrt(square);
  return {std::move(squares), total};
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
                 const auto [least, greatest] =
                     inverse_widths(form.cell_mapping(samples.batch), form.cell_rule(samples.batch),
                                    space.dimension());
                 // On a thin cell, what is constant across it has hardly a gradient, but feels the
                 // fluxes through the long faces.
                 const Pack thin = max(greatest - 4. * least, 0.);
                 for (unsigned lane = 0; lane < batch.lanes; ++lane)
                   for (unsigned c = 0; c < m; ++c)
                   {
                     const unsigned from = is_constant ? 0 : lane;
                     const std::size_t i = std::size_t{batch.index[lane]} * m + c;
                     result.eps[i] = eps.value_or(sizes.diffusivity[c][from]);
                     result.speed[batch.index[lane]] = sizes.speed[from];
                     result.growth[i] = sizes.growth[c][from];
                     result.thickness[batch.index[lane]] = 1. / greatest[lane];
                     result.length[batch.index[lane]] = 1. / least[lane];
                     const double rate = result.eps[i] / (length * length) +
                                         sizes.speed[from] * (1. / length + thin[lane]) +
                                         sizes.reaction[c][from];
                     result.delta[i] = delta.value_or(rate > 0. ? rate : 1.) *
                                       (is_per_capacity ? result.capacity(i) : 1.);
                   }
               });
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

  return Estimate::from_squares(
      space.ranks(), squared_dual_norms(enriched, weights, residual, ConstantMode::dropped));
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
