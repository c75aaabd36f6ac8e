#include "problem/goal_list.h"

#include "base/text.h"
#include "formula/jumps.h"
#include "mesh/coarse/vectors.h"

#include <fmt/format.h>

#include <algorithm>

namespace residua
{
namespace
{
bool lies_at(const PointSource &source, const Coordinates &point)
{
  Coordinates position = {};
  source.position.evaluate({1}, position.data());
  return distance(position, point) <= 1e-14 * distance(position, {});
}

/// Why a quantity cannot be a goal; else empty.
std::string objection_to(const QuantitySection &quantity, const std::vector<PointSource> &sources)
{
  using Reduction = Quantity::Reduction;
  if (const Reduction reduction = quantity.traits.reduction;
      reduction == Reduction::minimum || reduction == Reduction::maximum)
    return "an extreme cannot be a goal. Find its place in one run, and make the value at that "
           "Point the goal of the next.";
  if (const Formula value = quantity.plugin->formula();
      value.size() > 0 && switching_functions(value).depends_on(Variable::state))
    return "its Value may jump with the solution, so it has no derivative. Smooth the jump, as in "
           "(1 + tanh((u - 300) / 2)) / 2 for u > 300, or use min, max or abs.";
  for (const PointSource &source : sources)
    if (quantity.traits.reduction == Reduction::point && quantity.keys.dimension() > 1 &&
        lies_at(source, quantity.point))
      return "its Point lies on a point source, where the solution is infinite. Spread the source "
             "over its true size.";
  return "";
}
} // namespace

std::vector<unsigned> read_goals(Parameters section, const std::vector<QuantitySection> &quantities,
                                 const std::vector<PointSource> &sources, const Regime regime)
{
  const std::string key = "Goal";
  const std::vector<std::string> wanted =
      section.names(key, "",
                    "Quantities of a steady run, by their names. Each is corrected and gets an "
                    "error, and the tolerances apply to each of them.");
  if (!wanted.empty() && regime != Regime::steady)
  {
    section.reject(key, "only a steady run has goals. In time, Study/Refine = tolerance repeats "
                        "the run at tighter tolerances, and shows how each quantity settles.");
    return {};
  }

  std::vector<std::string> names(quantities.size());
  std::transform(quantities.begin(), quantities.end(), names.begin(),
                 [](const QuantitySection &quantity) { return quantity.name; });
  const auto number_of = [&](const std::string &name)
  { return static_cast<unsigned>(std::find(names.begin(), names.end(), name) - names.begin()); };
  std::vector<unsigned> goals;
  for (const std::string &name : wanted)
    if (const unsigned number = number_of(collapse_blanks(name)); number == names.size())
      section.reject(key, fmt::format("there is no 'subsection Quantity {}'.{}", name,
                                      suggestion(name, names)));
    else if (const std::string fault = objection_to(quantities[number], sources); !fault.empty())
      section.reject(key, fmt::format("'{}': {}", name, fault));
    else if (std::count(goals.begin(), goals.end(), number) > 0)
      section.reject(key, fmt::format("'{}' is named twice.", name));
    else if (number_of(name + "_error") < names.size())
      section.reject(key, fmt::format("the error of '{0}' and the quantity '{0}_error' would have "
                                      "the same column. Rename one.",
                                      name));
    else
      goals.push_back(number);
  return goals;
}
} // namespace residua
