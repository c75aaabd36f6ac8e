#include "problem/physics_lists.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace residua
{
std::string fault_in_reference(const std::vector<double> &values, const std::size_t components)
{
  if (values.size() == components &&
      std::all_of(values.begin(), values.end(),
                  [](const double size) { return size > 0. && std::isfinite(size); }))
    return "";
  return fmt::format("its reference values are ({}), but each of its {} components needs a "
                     "positive one.",
                     fmt::join(values, ", "), components);
}

std::string fault_in_lists(const Physics &physics)
{
  const std::size_t m = physics.components().size();
  if (m == 0)
    return "it has no components.";
  const Variables variables = physics.variables();
  const bool converts = variables.to_components.size() + variables.from_components.size() > 0;
  const unsigned ambient = physics.ambient_state().size();
  for (const auto &[list, size] :
       {std::pair<const char *, std::size_t>("variables().names", variables.names.size()),
        {"variables().to_components", converts ? variables.to_components.size() : m},
        {"variables().from_components", converts ? variables.from_components.size() : m},
        {"ambient_state()", ambient > 0 ? ambient : m}})
    if (size != m)
      return fmt::format("it has {} components, but {} has {} entries.", m, list, size);

  const std::vector<std::string> positives = physics.positive_quantities();
  for (const std::string &name : physics.carried_quantities())
    if (std::find(positives.begin(), positives.end(), name) == positives.end())
      return fmt::format("'{}' is in carried_quantities(), but not in positive_quantities().",
                         name);
  return fault_in_reference(physics.reference_values(), m);
}
} // namespace residua
