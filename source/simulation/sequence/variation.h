#pragma once

#include <residua/parameters.h>

namespace residua
{
/// `Study/Vary` and `Study/Values`.
struct Variation
{
  explicit Variation(Parameters section);

  /// Whether a case sets both keys. It declares neither.
  static bool is_asked_for(const Parameters &root);

  /// Where the run of a value, counted from 0, has its results.
  static std::string folder_name(std::size_t index);

  /// The path of a key, or the name of a definition.
  const std::string subject;
  const std::vector<std::string> values;
};
} // namespace residua
