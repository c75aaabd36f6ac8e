#pragma once

#include "accuracy/tolerance.h"

#include <optional>
#include <string>
#include <vector>

namespace residua
{
/// What a run claims of one of its goals.
struct GoalValue
{
  /// With the adjoint's correction, and without.
  double value = 0.;
  double uncorrected = 0.;
  double error = 0.;
};

/// What a run claims of its error.
struct Accuracy
{
  enum class Basis
  {
    /// On how the solution changed between two resolutions.
    checked,
    // Otherwise it is only the indicator, for one of these reasons.
    fixed_mesh,
    shocks,
    unconfirmed
  };

  /// The claim exceeds the best guess of the error by this factor.
  static constexpr double safety = 2.;

  // Why no refinement would help.
  static constexpr const char *at_round_off = "round-off permits no smaller error";
  static constexpr const char *too_singular =
      "the data are too singular to be integrated more closely";

  double error = 0.;
  SolutionSize size;
  Basis basis = Basis::unconfirmed;
  /// Whether the run may end with it.
  bool suffices = false;
  std::optional<double> true_error = {};
  /// Where the error is largest and why, as in "near (0, 1), where the data jump".
  std::string source = {};
  /// What the mesh's distance from the true shape adds, if that is known. It is a part of a
  /// calibrated error, but not of one that only repeats the indicator.
  std::optional<double> of_geometry = {};
  /// If there are any, all of the above is of the one that is farthest from its tolerance, and the
  /// size is its value.
  std::vector<GoalValue> goals = {};
};
} // namespace residua
