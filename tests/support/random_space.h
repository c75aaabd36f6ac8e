#pragma once

#include "space/space.h"

#include <functional>

namespace residua
{
enum class CellShapes
{
  cubes,
  /// Affine, but without right angles.
  sheared,
  distorted,
  /// Distorted on the left, cubes on the right.
  mixed,
  /// Distorted, and then bent by a map of order 3.
  curved
};

struct RandomSpaceSettings
{
  int dimension = 2;
  unsigned components = 1;
  CellShapes shapes = CellShapes::distorted;
  int lowest_degree = 1;
  int highest_degree = 4;
  /// Each splits about a fifth of the cells.
  unsigned refinement_rounds = 1;
  unsigned seed = 1;
  bool has_simplices = false;
  Splits splits = Splits::isotropic;
  /// The factors of the coordinates.
  Coordinates stretch = {1., 1., 1.};
};

/// A random_box of rotated cells with hanging faces and mixed degrees, all the same on any number
/// of ranks. In 1D each rank has the whole of it.
struct RandomSpace
{
  explicit RandomSpace(const RandomSpaceSettings &settings, MPI_Comm ranks = MPI_COMM_WORLD);

  Mesh mesh;
  std::shared_ptr<const Space> space;
};

/// A number that depends only on the cell and the seed.
unsigned random_number(const Cell &cell, unsigned seed);

/// Entries in [-1,1) that do not depend on the partition.
Vector random_vector(const Space &space, unsigned seed);

using PointFunction = std::function<double(const Coordinates &x, unsigned component)>;

/// A function's values in the nodes that `cell` has at `degree`.
std::vector<double> nodal_values(const Space &space, const Cell &cell, int degree,
                                 const PointFunction &function);
} // namespace residua
