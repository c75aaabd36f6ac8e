#pragma once

#include "curving/true_shape.h"

#include <residua/parameters.h>

#include <set>

namespace residua
{
/// `Mesh/Deviation`; empty for auto.
std::optional<double> read_deviation(Parameters &section);

struct CurvingWishes
{
  /// Empty for auto.
  std::optional<double> deviation = {};
  /// If so, plane walls may have to go on matching each other.
  bool is_periodic = false;
};

struct CurvedFaces
{
  /// How many lie on a surface of the shape.
  std::size_t matched = 0;
  /// The names of the groups in which some do not.
  std::set<std::string> groups_left = {};
};

/// Curves the walls of a checked description, in 2D or 3D, onto the true shape, and the cells near
/// them so that they stay valid. Notes in each cell how far its faces are left from that shape.
/// Throws InputError, naming `origin`, if a cell would be tangled.
CurvedFaces curve_onto(const TrueShape &shape, const CurvingWishes &wishes, const Location &origin,
                       MeshDescription &description);
} // namespace residua
