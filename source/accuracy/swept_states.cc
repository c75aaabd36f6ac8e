#include "accuracy/swept_states.h"

#include "formula/terms.h"
#include "quadrature/piece.h"
#include "space/components.h"

#include <algorithm>

namespace residua
{
using formula::Enclosure;
using formula::Range;

namespace
{
std::vector<Range> ranges_of(const Space &space, const Vector &u)
{
  std::vector<Range> ranges(space.components(), {HUGE_VAL, -HUGE_VAL});
  for_each_component(space, u.data(),
                     [&](const unsigned c, const double *begin, const double *end)
                     {
                       const auto [least, greatest] = std::minmax_element(begin, end);
                       ranges[c] = ranges[c].hull({*least, *greatest});
                     });
  for (Range &range : ranges)
    range = {space.ranks().min(range.low), space.ranks().max(range.high)};
  return ranges;
}
} // namespace

SweptStates::SweptStates(const Problem &problem, const CoarseMesh &mesh)
  : terms(state_terms(problem.data.coefficients))
{
  if (terms.may_hide())
    place_anywhere(mesh, std::nullopt, terms);
}

bool SweptStates::hide_something(const Stride &stride)
{
  if (!terms.may_hide())
    return false;
  const std::vector<Range> before = ranges_of(stride.form.space(), stride.start);
  const std::vector<Range> after = ranges_of(stride.form.space(), stride.reached);
  terms.set(Variable::t, Enclosure::constant(stride.whole().at(0.5)));
  for (unsigned c = 0; c < before.size(); ++c)
  {
    const Range gap = {std::min(before[c].high, after[c].high),
                       std::max(before[c].low, after[c].low)};
    if (gap.high - gap.low <= 1e-9 * gap.magnitude())
      continue;
    for (unsigned other = 0; other < before.size(); ++other)
      terms.set(state_variable(other), Enclosure::constant(after[other].middle()));
    const double width = gap.width() / static_cast<double>(stride.steps.size());
    for (std::size_t step = 0; step < stride.steps.size(); ++step)
      if (const double low = gap.low + static_cast<double>(step) * width;
          hide_something(c, {low, low + width}))
        return true;
  }
  return false;
}

bool SweptStates::hide_something(const unsigned component, const Range states)
{
  constexpr unsigned degree = 16;
  const Variable state = state_variable(component);
  const std::vector<Range> seen = terms.ranges_at(state, {states.low, states.high});
  const std::vector<Enclosure> &between = terms.enclose_along(state, states, degree);
  for (std::size_t i = 0; i < between.size(); ++i)
    if (between[i].remainder > 4. * seen[i].width() + 1e-6 * seen[i].magnitude() + 1e-12)
      return true;
  return false;
}
} // namespace residua
