#pragma once

#include <residua/errors.h>
#include <residua/formula.h>

#include <optional>

namespace residua
{
/// A formula of the user's, to be tried on the first mesh.
struct FormulaTrial
{
  Location where;
  /// As in `Equation/Source`.
  std::string key;
  Formula formula;
  /// The name of what must not be negative; empty if the formula must be finite.
  std::string quantity = {};
  std::vector<std::string> state_names = {};
  /// For a velocity that must have no normal jump: what to do if it has one.
  std::optional<std::string> remedy_for_jump = {};
};
} // namespace residua
