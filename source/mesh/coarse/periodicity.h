#pragma once

#include <residua/errors.h>

#include <array>
#include <string>
#include <vector>

namespace residua
{
/// The boundaries to join.
struct Periodicity
{
  /// Names or ids.
  std::vector<std::array<std::string, 2>> pairs;
  /// Where the user asked for it.
  Location origin;
  /// Whether to join the description's own seams.
  bool from_file = false;
};
} // namespace residua
