#pragma once

#include "part.h"

namespace residua::cad
{
struct Fineness
{
  /// In the case's unit; empty for a share of the part's own.
  std::optional<double> size;
  int cells_a_turn = 0;
  /// In 2D: points, with the size that the cells there must not exceed.
  std::vector<std::pair<Coordinates, double>> spots = {};
};

/// Gmsh's straight triangles or tetrahedra in the regions of a part. Each region is a material,
/// and each of their walls a boundary. Throws InputError.
MeshDescription mesh_part(const Part &part, int dimension, const Fineness &fineness);

/// About how many those would be, by the size alone.
double count_cells(const Part &part, int dimension, double size);
} // namespace residua::cad
