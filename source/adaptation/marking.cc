#include "adaptation/marking.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace residua
{
namespace
{
/// The largest threshold for which the cells at or above it hold `fraction` of the total weight.
template <typename Weight>
double threshold_for(const Communicator &ranks, const std::vector<double> &indicators,
                     const double largest, const double fraction, const Weight &weight)
{
  const auto held_from = [&](const double threshold)
  {
    double sum = 0.;
    for (std::size_t cell = 0; cell < indicators.size(); ++cell)
      sum += indicators[cell] >= threshold ? weight(cell) : 0.;
    return ranks.sum(sum);
  };
  const double wanted = fraction * held_from(0.) * (1. - 1e-12);
  double low = 1e-30 * largest;
  double high = 2. * largest;
  constexpr int bisections = 26;
  for (int step = 0; step < bisections; ++step)
  {
    const double middle = std::sqrt(low) * std::sqrt(high);
    (held_from(middle) >= wanted ? low : high) = middle;
  }
  return low;
}

/// The fraction that reaches the tolerance if each marked cell loses half of its square.
double needed(const Communicator &ranks, const std::vector<double> &indicators,
              const double tolerance)
{
  const double square =
      ranks.sum(std::inner_product(indicators.begin(), indicators.end(), indicators.begin(), 0.));
  return std::max(0.3, 2. * (1. - tolerance * tolerance / square));
}
} // namespace

std::vector<std::pair<std::string, Marking::Rule>> Marking::rules(const Regime regime)
{
  std::vector<std::pair<std::string, Rule>> all = {{"doerfler", Rule::doerfler},
                                                   {"equidistribution", Rule::equidistribution},
                                                   {"fixed-fraction", Rule::fixed_fraction}};
  if (regime == Regime::unsteady)
    std::swap(all[0], all[1]);
  return all;
}

Marking::Marking(Parameters section, const Regime regime, const bool has_goals)
  : rule(section.option<Rule>(
        "Marking", rules(regime),
        "doerfler: the fewest cells that hold Fraction of eta^2. equidistribution: those with "
        "eta_K above an even share of the tolerance. fixed-fraction: that Fraction of the cells."))
  , is_thrifty(has_goals && rule == Rule::doerfler)
  , fraction(section.positive(
        "Fraction",
        rule == Rule::fixed_fraction ? 0.3
        : has_goals                  ? 0.7
                                     : 0.9,
        "See Marking. The default is 0.9, but 0.7 with a Goal, and 0.3 for fixed-fraction."))
{
  if (fraction > 1.)
    section.reject("Fraction", "a fraction cannot be above 1.");
}

std::vector<bool> Marking::mark(const Communicator &ranks, const std::vector<double> &indicators,
                                const double tolerance, const std::vector<double> &costs) const
{
  std::vector<double> merits = indicators;
  for (std::size_t cell = 0; is_thrifty && cell < costs.size(); ++cell)
    merits[cell] /= std::sqrt(costs[cell]);
  const double largest =
      ranks.max(merits.empty() ? 0. : *std::max_element(merits.begin(), merits.end()));
  double threshold = 0.;
  if (rule == Rule::equidistribution)
    threshold = std::min(
        largest, tolerance / std::sqrt(static_cast<double>(ranks.count(indicators.size()))));
  else
    threshold = threshold_for(
        ranks, merits, largest,
        is_thrifty ? std::min(fraction, needed(ranks, indicators, tolerance)) : fraction,
        [&](const std::size_t cell)
        { return rule == Rule::doerfler ? indicators[cell] * indicators[cell] : 1.; });

  // The adjoints are solved to about a hundredth, so the threshold seeks a gap of that size.
  const double tie = is_thrifty ? 1e-2 : 1e-3;
  for (int moves = 0; is_thrifty && moves < 8; ++moves)
  {
    double least = threshold;
    for (const double merit : merits)
      least = merit > (1. - tie) * threshold ? std::min(least, merit) : least;
    threshold = ranks.min(least);
  }
  std::vector<bool> marked(indicators.size());
  for (std::size_t cell = 0; cell < marked.size(); ++cell)
    marked[cell] = merits[cell] > (1. - tie) * threshold;
  return marked;
}
} // namespace residua
