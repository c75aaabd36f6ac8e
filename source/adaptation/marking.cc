#include "adaptation/marking.h"

#include <algorithm>
#include <cmath>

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
    for (const double eta : indicators)
      sum += eta >= threshold ? weight(eta) : 0.;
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

Marking::Marking(Parameters section, const Regime regime)
  : rule(section.option<Rule>(
        "Marking", rules(regime),
        "doerfler: the fewest cells that hold Fraction of eta^2. equidistribution: those with "
        "eta_K above an even share of the tolerance. fixed-fraction: that Fraction of the cells."))
  , fraction(section.positive("Fraction", rule == Rule::fixed_fraction ? 0.3 : 0.9,
                              "See Marking. The default is 0.9, but 0.3 for fixed-fraction."))
{
  if (fraction > 1.)
    section.reject("Fraction", "a fraction cannot be above 1.");
}

std::vector<bool> Marking::mark(const Communicator &ranks, const std::vector<double> &indicators,
                                const double tolerance) const
{
  const double largest =
      ranks.max(indicators.empty() ? 0. : *std::max_element(indicators.begin(), indicators.end()));
  double threshold = 0.;
  if (rule == Rule::equidistribution)
    threshold = std::min(
        largest, tolerance / std::sqrt(static_cast<double>(ranks.count(indicators.size()))));
  else
    threshold =
        threshold_for(ranks, indicators, largest, fraction,
                      [&](const double eta) { return rule == Rule::doerfler ? eta * eta : 1.; });

  constexpr double tie = 1e-3;
  std::vector<bool> marked(indicators.size());
  for (std::size_t cell = 0; cell < marked.size(); ++cell)
    marked[cell] = indicators[cell] > (1. - tie) * threshold;
  return marked;
}
} // namespace residua
