#include "time/step_indicator.h"

#include "operator/penalty_guard.h"
#include "operator/storage.h"
#include "space/transfer.h"
#include "time/time_basis.h"

namespace residua
{
namespace
{
/// The inverse of the Gram matrix of v w + ratio^2 v' w' for the first Legendre polynomials.
DenseMatrix inverse_gram(const unsigned count, const double ratio)
{
  DenseMatrix gram = zero_matrix(count, count);
  for (unsigned i = 0; i < count; ++i)
  {
    gram[i][i] = 1.;
    for (unsigned j = 0; j < count; ++j)
      for (unsigned k = 0; k < count; ++k)
        gram[i][j] += ratio * ratio * legendre_slope(i, k) * legendre_slope(j, k);
  }
  return inverse(gram);
}
} // namespace

StepIndicator::StepIndicator(const Operator &form_, const double duration_, const int enrichment)
  : form(form_)
  , enriched(enrich(form, enrichment))
  , degrees(enrichment)
  , duration(duration_)
  , mass(enriched.mass().diagonal(enriched.space()))
{
}

void StepIndicator::take_storing(const StepResidual &residual)
{
  const auto embed = [&](const Vector &u, Vector &result)
  { DegreeTransfer<double>::interpolate(form.space(), u, enriched.space(), result); };
  moments.resize(residual.rates.size());
  if (!residual.stores.empty())
  {
    std::fill(moments.begin(), moments.end(), Vector(mass.size()));
    for (const StepResidual::Sample &store : residual.stores)
    {
      embed(store.state, work[0]);
      work[1] = enriched.storage().stored(work[0]);
      for (std::size_t j = 0; j < moments.size(); ++j)
        combine(1., moments[j], store.shares[j], work[1]);
    }
    return;
  }
  for (std::size_t j = 0; j < moments.size(); ++j)
    embed(residual.rates[j], moments[j]);
  if (!form.problem().capacity.exists())
    return;
  embed(residual.samples.back().state, work[0]);
  work[1] = enriched.storage().capacities(work[0]);
  for (Vector &moment : moments)
    multiply(moment.data(), work[1].data(), moment.size());
}

void StepIndicator::take_moments(const StepResidual &residual)
{
  copy_guards(form, enriched);
  take_storing(residual);
  for (Vector &moment : moments)
    multiply(moment.data(), mass.data(), mass.size());
  for (const auto &[time, state, shares] : residual.samples)
  {
    DegreeTransfer<double>::interpolate(form.space(), state, enriched.space(), work[0]);
    enriched.residual(work[0], time, work[1]);
    for (std::size_t j = 0; j < moments.size(); ++j)
      if (shares[j] != 0.)
        combine(1., moments[j], shares[j], work[1]);
  }
}

StepEstimate StepIndicator::estimate(const StepResidual &residual, const NormWeights &weights)
{
  take_moments(residual);
  const auto count = static_cast<unsigned>(moments.size());
  const std::array grams = {inverse_gram(count - 1, duration / residual.length),
                            inverse_gram(count, duration / residual.length)};
  std::vector<Functional> functionals;
  for (const Vector &moment : moments)
    functionals.push_back({&moment, ConstantMode::dropped});
  functionals.back().mode = ConstantMode::kept;

  std::array<std::vector<double>, 2> squares;
  squares.fill(std::vector<double>(form.space().mesh().owned));
  const std::vector<DirectionalParts> directions = dual_products(
      enriched, weights, functionals,
      [&](const CellBatch &batch, const std::vector<Pack> &products)
      {
        for (const unsigned kind : {0, 1})
        {
          Pack sum = 0.;
          for (unsigned i = 0; i < grams[kind].size(); ++i)
            for (unsigned j = 0; j < grams[kind].size(); ++j)
              sum += grams[kind][i][j] * products[i * count + j];
          for (unsigned lane = 0; lane < batch.lanes; ++lane)
            squares[kind][batch.index[lane]] = std::abs(sum[lane]);
        }
      },
      degrees);

  // Over the present degrees, the scheme leaves only the last moment.
  DegreeTransfer<double>::restrict(enriched.space(), moments.back(), form.space(), work[0]);
  std::vector<double> in_time = squared_dual_norms(form, weights, work[0], ConstantMode::kept);
  for (double &square : in_time)
    square *= grams[1].back().back();

  const Communicator &ranks = form.space().ranks();
  return {Estimate::from_squares(ranks, std::move(squares[0]), directions),
          Estimate::from_squares(ranks, std::move(in_time)),
          Estimate::from_squares(ranks, std::move(squares[1]), directions)};
}
} // namespace residua
