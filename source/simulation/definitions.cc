#include "simulation/definitions.h"

#include "base/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace residua
{
DefinitionList::DefinitionList(Parameters root)
  : definitions(split(root.text("Definitions", "", ""), ';'))
{
}

std::vector<std::string> DefinitionList::names() const
{
  std::vector<std::string> result(definitions.size());
  std::transform(definitions.begin(), definitions.end(), result.begin(),
                 [](const std::string &text) { return trim(text.substr(0, text.find('='))); });
  return result;
}

std::string DefinitionList::override_of(const std::string &name, const std::string &formula) const
{
  const std::vector<std::string> all = names();
  const auto own = std::find(all.begin(), all.end(), name);
  if (own == all.end())
    return "";
  std::vector<std::string> changed = definitions;
  changed[own - all.begin()] = name + " = " + formula;
  return fmt::format("Definitions={}", fmt::join(changed, "; "));
}
} // namespace residua
