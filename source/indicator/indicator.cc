#include "indicator/indicator.h"

#include "operator/penalty_guard.h"
#include "operator/sampler.h"
#include "space/transfer.h"

#include <cmath>
#include <numeric>

namespace residua
{
namespace
{
/// The mean size of each term of the equation on a batch of cells.
class TermSizes
{
public:
  TermSizes(const Problem &problem_, const int dimension)
    : problem(problem_)
    , dim(dimension)
    , m(static_cast<unsigned>(problem.components.size()))
  {
  }

  void measure(const CellSamples &samples, const bool with_reaction)
  {
    cells = &samples;
    diffusivity.assign(m, 0.);
    reaction.assign(m, 0.);
    speed = 0.;
    for (int d = 0; d < dim; ++d)
      measure_along(d);
    for (unsigned c = 0; with_reaction && c < m; ++c)
      measure_reaction(c);
  }

  std::vector<Pack> diffusivity;
  std::vector<Pack> reaction;
  Pack speed = 0.;

private:
  template <typename Function>
  Pack mean(const Function &value) const
  {
    Pack integral = 0.;
    Pack volume = 0.;
    for (unsigned q = 0; q < cells->at.size; ++q)
    {
      integral += cells->weights[q] * abs(value(q));
      volume += cells->weights[q];
    }
    return integral / volume;
  }

  void measure_along(const int direction)
  {
    PointBatch<Pack> at = cells->at;
    const std::size_t size = at.size;
    normal.assign(dim * size, 0.);
    std::fill_n(&normal[direction * size], size, 1.);
    at.normal = normal.data();

    Pack *terms = room(packs, size * m * (dim + 2));
    problem.physics->wave_speeds(at, terms);
    speed = max(speed, mean([&](const unsigned q) { return terms[q]; }));
    problem.physics->viscous_terms(at, at.u, {terms + m * size, terms + size * m * 2, terms});
    for (unsigned c = 0; c < m; ++c)
      diffusivity[c] =
          max(diffusivity[c], mean([&](const unsigned q) { return terms[c * size + q]; }));
  }

  /// dS_c / du_c
  void measure_reaction(const unsigned c)
  {
    const PointBatch<Pack> &at = cells->at;
    const std::size_t field = std::size_t{m} * at.size;
    Dual *state = room(duals, field * (dim + 1) * 2);
    Dual *source = state + (dim + 1) * field;
    std::copy_n(at.u, field, state);
    std::copy_n(at.grad_u, dim * field, state + field);
    for (unsigned q = 0; q < at.size; ++q)
      state[c * at.size + q].slope = 1.;
    problem.forcing.volume_terms(at.with(state, state + field), source + field, source);
    reaction[c] = mean([&](const unsigned q) { return source[c * at.size + q].slope; });
  }

  const Problem &problem;
  int dim;
  unsigned m;
  const CellSamples *cells = nullptr;
  std::vector<Pack> normal;
  std::vector<Pack> packs;
  std::vector<Dual> duals;
};

/// 1 / thickness - 4 / length, where that is positive. On a thin cell, what is constant across it
/// has hardly a gradient, but feels the fluxes through the long faces.
Pack thinness(const Frame &frame, const Quadrature &rule, const int dimension)
{
  Pack least = INFINITY;
  Pack greatest = 0.;
  for (int r = 0; r < dimension; ++r)
  {
    Pack square = 0.;
    const unsigned points = frame.is_affine() ? 1 : rule.size;
    for (unsigned q = 0; q < points; ++q)
    {
      const std::array<Pack, 3> across = frame.across(rule, q, r);
      square = std::inner_product(across.begin(), across.end(), across.begin(), square);
    }
    const Pack size = sqrt(square / points);
    least = min(least, size);
    greatest = max(greatest, size);
  }
  return max(greatest - 4. * least, 0.);
}
} // namespace

Estimate Estimate::from_squares(const Communicator &ranks, std::vector<double> squares)
{
  const double sum = ranks.sum(std::accumulate(squares.begin(), squares.end(), 0.));
  for (double &square : squares)
    square = std::sqrt(square);
  return {std::move(squares), std::sqrt(sum)};
}

Indicator::Indicator(Parameters section, const std::optional<double> duration)
  : delta(section.positive_or_auto(
        "Value weight", "delta in the indicator's norm. auto: eps / L^2 + speed / L + "
                        "reaction rate, for a domain of diameter L; in time, 1 / End time."))
  , eps(section.positive_or_auto("Gradient weight",
                                 "eps in the indicator's norm. auto: each cell's diffusivity."))
{
  if (!delta && duration)
    delta = 1. / *duration;
}

NormWeights Indicator::weights(const Operator &form, const Vector &u, const double time) const
{
  const Space &space = form.space();
  const unsigned m = space.components();
  const double length = space.mesh().coarse->diameter();
  NormWeights result;
  result.delta.resize(std::size_t{space.mesh().owned} * m);
  result.eps.resize(result.delta.size());
  result.speed.resize(space.mesh().owned);

  TermSizes sizes(form.problem(), space.dimension());
  const bool is_constant = form.problem().traits.linear && form.problem().traits.uniform;
  sample_cells(form, u, time,
               [&](const CellSamples &samples)
               {
                 const CellBatch &batch = space.batches<double>().cells[samples.batch];
                 if (!is_constant || samples.batch == 0)
                   sizes.measure(samples, !delta && form.problem().traits.reactive);
                 const Pack thin = thinness(form.cell_geometry(samples.batch),
                                            form.cell_rule(samples.batch), space.dimension());
                 for (unsigned lane = 0; lane < batch.lanes; ++lane)
                   for (unsigned c = 0; c < m; ++c)
                   {
                     const unsigned from = is_constant ? 0 : lane;
                     const std::size_t i = std::size_t{batch.index[lane]} * m + c;
                     result.eps[i] = eps.value_or(sizes.diffusivity[c][from]);
                     result.speed[batch.index[lane]] = sizes.speed[from];
                     const double rate = result.eps[i] / (length * length) +
                                         sizes.speed[from] * (1. / length + thin[lane]) +
                                         sizes.reaction[c][from];
                     result.delta[i] = delta.value_or(rate > 0. ? rate : 1.);
                   }
               });
  return result;
}

Operator enrich(const Operator &form, const int degrees)
{
  return {
      form.problem(),
      std::make_shared<Space>(form.space().with_degrees([&](const int p) { return p + degrees; })),
      degrees};
}

Estimate estimate(const Operator &form, const NormWeights &weights, const Vector &u,
                  const double time, const int enrichment)
{
  const Space &space = form.space();
  const Operator enriched = enrich(form, enrichment);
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
  return Estimate::from_squares(form.space().ranks(), squared_dual_norms(form, weights, residual,
                                                                         ConstantMode::stiffened))
      .total;
}
} // namespace residua
