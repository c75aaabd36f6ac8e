#pragma once

#include "formula/range.h"

#include <array>
#include <cstdint>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

namespace residua::formula
{
class TableBounds;
struct TableBreaks;

/// A function of one to three arguments that is multilinear between the knots of a grid, and keeps
/// its last value beyond them. At a knot that is given twice it jumps, and has the second value.
class Table
{
public:
  static constexpr std::size_t most_axes = 3;
  using Arguments = std::array<double, most_axes>;
  using Box = std::array<Range, most_axes>;

  /// On one axis: between the knots `cell` and `cell + 1`.
  struct Place
  {
    std::size_t cell = 0;
    double share = 0.;
  };
  using Places = std::array<Place, most_axes>;

  /// Each axis has two or more knots, which do not fall. The last axis runs fastest in `values`.
  Table(std::vector<std::vector<double>> knots, std::vector<double> values, std::string name = "");

  /// It is -1 before the first of these rising positions, and changes its sign at each.
  static std::shared_ptr<const Table> alternating_at(const std::vector<double> &positions);

  /// Empty unless it is the user's.
  const std::string &name() const { return title; }
  std::size_t axes() const { return grid.size(); }
  const std::vector<double> &knots(const std::size_t axis) const { return grid[axis]; }
  Range span(const std::size_t axis) const { return {grid[axis].front(), grid[axis].back()}; }
  const std::vector<double> &values() const { return data; }
  std::size_t stride(const std::size_t axis) const { return strides[axis]; }

  /// For each row of knots along the axis, where it starts in values().
  std::vector<std::size_t> lines_along(std::size_t axis) const;

  Place locate(std::size_t axis, double argument) const;
  double at(const Places &places) const;
  double operator()(const Arguments &arguments) const;

  /// Of the knots and values.
  std::uint32_t checksum() const;

  // These are made when they are first asked for.
  /// Null if it vanishes. Jumps contribute nothing.
  const std::shared_ptr<const Table> &derivative(std::size_t axis) const;
  const TableBreaks &breaks(std::size_t axis) const;
  /// Holds all values in the box.
  Range range_on(const Box &box) const;

private:
  template <typename Value>
  struct Lazy
  {
    template <typename Make>
    const std::shared_ptr<const Value> &get(const Make &make) const
    {
      std::call_once(is_made, [&] { value = make(); });
      return value;
    }

    mutable std::once_flag is_made;
    mutable std::shared_ptr<const Value> value;
  };

  std::shared_ptr<const Table> differentiate(std::size_t axis) const;

  std::vector<std::vector<double>> grid;
  std::vector<double> data;
  std::string title;
  std::array<std::size_t, most_axes> strides = {};
  std::array<double, most_axes> cells_per_length = {};
  std::array<Lazy<Table>, most_axes> derivatives;
  std::array<Lazy<TableBreaks>, most_axes> all_breaks;
  Lazy<TableBounds> bounds;
};
} // namespace residua::formula
