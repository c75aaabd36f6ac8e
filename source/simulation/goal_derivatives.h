#pragma once

#include "simulation/nearby_case.h"

namespace residua
{
struct GoalDerivative
{
  double value = 0.;
  /// By how much differences of several steps disagree, beyond what round-off explains.
  double doubt = HUGE_VAL;
  /// By how much that of one degree less is off; 0 if there is none.
  double change = 0.;

  bool is_settled() const { return doubt <= 1e-4 * std::abs(value); }
};

/// The goals' derivatives by one definition. J(u) - r(u) . z does not change with u, so its
/// derivative with u and z held is the whole one. That is taken by differences between nearby
/// cases, since a definition may reach any key. All ranks must make the same calls.
class GoalDerivatives
{
public:
  /// Throws InputError, as NearbyCase does, if there are none on these cells.
  GoalDerivatives(const Case &input, std::string name, double value, const Space &cells);

  /// `lower` may be null.
  std::vector<GoalDerivative> of(const EnrichedSolution &solution,
                                 const EnrichedSolution *lower) const;

private:
  std::vector<GoalDerivative> over(double length, const EnrichedSolution &solution,
                                   const EnrichedSolution *lower) const;

  const Case &input;
  std::string name;
  double value;
  /// Of the value, or 1 if that is 0.
  double size;
  double step;
  bool moves_jump = false;
};
} // namespace residua
