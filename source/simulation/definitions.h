#pragma once

#include <residua/parameters.h>

namespace residua
{
/// The key `Definitions` of a case, as text.
class DefinitionList
{
public:
  explicit DefinitionList(Parameters root);

  std::vector<std::string> names() const;

  /// What `--set` would need to give one of them another formula; empty if there is none of that
  /// name.
  std::string override_of(const std::string &name, const std::string &formula) const;

private:
  /// Each is 'name = formula'.
  std::vector<std::string> definitions;
};
} // namespace residua
