#pragma once

#include "mesh/cell.h"

#include <optional>
#include <vector>

namespace residua
{
/// What a part of the scheme demands of the next mesh, whatever the strategy wishes. This base
/// demands nothing. Cells are the owned ones.
class RefinementLimits
{
public:
  virtual ~RefinementLimits() = default;

  /// Whether some cells keep their share of the estimate, however fine they are.
  virtual bool stalls_estimate() const { return false; }

  /// Whether a split alone helps that cell.
  virtual bool dictates_split(unsigned /*cell*/) const { return false; }

  /// Whether nothing helps that cell.
  virtual bool forbids(unsigned /*cell*/) const { return false; }

  /// That a cell of that level may have; empty for any.
  virtual std::optional<int> highest_degree(unsigned /*level*/) const { return std::nullopt; }

  /// Below which no degree is lowered.
  virtual int lowest_degree() const { return 1; }

  /// Whether the degree of a cell that must be split falls by one.
  virtual bool lowers_degree() const { return false; }

  /// The highest for each level up to `deepest`; empty for any.
  std::vector<int> highest_degrees(const unsigned deepest) const
  {
    std::vector<int> degrees;
    for (unsigned level = 0; level <= deepest; ++level)
      if (const std::optional<int> degree = highest_degree(level))
        degrees.push_back(*degree);
    return degrees;
  }

  /// For each cell, the levels that it needs for the sake of a feature within `margin` cells, or 0.
  /// Only features whose indicator is above `threshold` count. Empty if there can be none. All
  /// ranks must call it.
  virtual std::vector<Levels> levels_around(const std::vector<double> & /*indicators*/,
                                            double /*threshold*/, int /*margin*/) const
  {
    return {};
  }
};
} // namespace residua
