#pragma once

#include "goals/enriched_solution.h"
#include "simulation/case.h"

namespace residua
{
/// A case with another value of one of its definitions, on the same cells. All ranks must make the
/// same calls.
class NearbyCase
{
public:
  /// The mesh may move with the value. Throws InputError, whose text can follow "with that value,".
  NearbyCase(const Case &original, const std::string &name, double value, const Space &cells);

  /// EnrichedSolution::corrected_values() with these data.
  std::vector<double> goals_of(const EnrichedSolution &solution) const;

  /// The coefficients are taken at the quadrature points. Sources, most boundary data and the
  /// goals' formulas are integrated on pieces.
  enum class Data
  {
    sampled,
    integrated
  };

  /// Whether such data have a jump within a cell, and those of `other` elsewhere in it.
  bool moves_jump(const NearbyCase &other, Data kind) const;

private:
  /// With the degrees of `cells`, and the initial condition.
  State first_state(const Space &cells) const;

  /// [cell][switch][point], near each cell's corners and within it.
  std::vector<std::vector<double>> switches(Data kind) const;

  Case input;
  std::shared_ptr<LocalMesh> mesh;
};
} // namespace residua
