#pragma once

#include <residua/mesh.h>

/// These take a checked description, and the plane x[direction] = position.
namespace residua
{
/// A distance from the faces that some refinements would give.
struct Clearance
{
  unsigned refinements = 0;
  /// Of the cells' width.
  double share = 0.;
  double length = 0.;
};

/// Whether the plane passes through a cell, with more than that clearance.
bool crosses_cells(const MeshDescription &description, int direction, double position,
                   const Clearance &clearance);

/// Returns whether it has cut any cell. It cuts none if the plane crosses one that is no straight
/// box parallel to it.
bool cut_along_plane(MeshDescription &description, int direction, double position);
} // namespace residua
