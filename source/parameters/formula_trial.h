#pragma once

#include <residua/errors.h>
#include <residua/formula.h>

namespace residua
{
/// A formula of the user's, to be tried on the first mesh.
struct FormulaTrial
{
  enum class Demand
  {
    finite,
    not_negative,
    no_normal_jump
  };

  Location where;
  /// As in `Equation/Source`.
  std::string key;
  Formula formula;
  Demand demand = Demand::finite;
  /// For the refusal: the name of what is negative, or the remedy for a jump.
  std::string wording = {};
  std::vector<std::string> state_names = {};
};
} // namespace residua
