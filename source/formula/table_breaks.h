#pragma once

#include "formula/table.h"

#include <optional>

namespace residua::formula
{
/// Where a table is not smooth along one axis, in rising order.
struct TableBreaks
{
  TableBreaks(const Table &table, std::size_t axis);

  /// The corner that is nearest to the middle of the range, if any lies within.
  std::optional<double> corner_in(Range range) const;
  bool jumps_in(Range range) const;

  /// The distance between the corners about a position, if lesser kinks make a curve there.
  std::optional<double> length_of_curve(double position) const;

  /// The kinks and jumps; of a long table, only those that end a smooth curve.
  std::vector<double> corners;
  /// Whether the piece that ends in each corner is such a curve.
  std::vector<bool> ends_curve;
  std::vector<double> jumps;
};
} // namespace residua::formula
