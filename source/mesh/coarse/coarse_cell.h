#pragma once

#include "mesh/coarse/multilinear_map.h"
#include "mesh/reference_cell.h"
#include "mesh/simplex.h"

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace residua
{
/// Node numbers in lexicographic order. Entries beyond the 2^d corners are unused.
using CornerNodes = std::array<std::uint32_t, 8>;

/// A cell of the coarse mesh. A simplex repeats the nodes of its collapsed faces.
struct CoarseCell
{
  CornerNodes nodes = {};
  /// The cell's number in its file, for messages.
  std::size_t label = 0;
  std::uint32_t material = 0;
  /// Whether it stands for its cell of the description, which may have been split.
  bool is_first_part = true;
  bool is_simplex = false;
  /// Only a simplex can stay so.
  bool is_left_handed = false;
  int order = 1;
  /// The map's values in the tensor grid of curve_points(order); empty at order 1.
  std::vector<Coordinates> curve;
  /// As in MeshDescription::Cell.
  double deviation = 0.;

  void map(const std::vector<Coordinates> &positions, int dimension, const Cell &part,
           const ReferenceGrid &grid, std::vector<MappedPoint> &points) const;

  Corners corners(const std::vector<Coordinates> &positions, int dimension) const;

  /// Each of these two changes the sign of the Jacobian determinant.
  void reverse_axis(unsigned direction);
  void swap_first_two_axes();

  bool has_face(const unsigned face) const { return !is_simplex || !is_collapsed(face); }

  /// The map of a part of a simplex, in the grid of curve_points(order). The part collapses
  /// elsewhere than the whole, so map() does not serve it.
  std::vector<Coordinates> curve_of_part(const std::vector<Coordinates> &positions, int dimension,
                                         const Cell &part) const;

private:
  Coordinates point_at(const std::vector<Coordinates> &positions, int dimension,
                       const Coordinates &y) const;
};
} // namespace residua
