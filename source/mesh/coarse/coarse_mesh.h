#pragma once

#include "mesh/cell.h"
#include "mesh/coarse/coarse_faces.h"
#include "mesh/coarse/multilinear_map.h"
#include "mesh/coarse/periodicity.h"

#include <residua/mesh.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>
#include <vector>

namespace residua
{
/// What becomes of triangles and tetrahedra.
enum class Simplices
{
  /// Each is cut into boxes.
  split,
  /// They stay whole, and quadrilaterals are cut into triangles.
  native,
  /// Native if the mesh has nothing else.
  native_if_all
};

/// A checked mesh description. It holds the geometry of every cell that refinement can make.
/// Cells keep their numbers, but their axes are turned so that shared edges point the same way.
class CoarseMesh
{
public:
  /// Throws InputError, naming `origin`, if the description is not a valid mesh of `dimension`,
  /// and naming the periodicity's origin if its boundaries cannot be joined.
  CoarseMesh(MeshDescription description, int dimension, const Location &origin,
             const Periodicity &periodicity = {}, Simplices simplices = Simplices::split);

  int dimension() const { return space_dimension; }
  std::size_t size() const { return cells.size(); }

  /// If so, all cells are.
  bool has_simplices() const { return cells[0].is_simplex; }
  Cell root(const std::uint32_t tree) const { return {tree, {}, {}, has_simplices()}; }

  /// As in "3 triangles".
  std::string count_of_cells(std::size_t count) const;

  /// Tetrahedra cannot.
  bool can_adapt_cells() const { return !has_simplices() || dimension() < 3; }

  /// Before any were split.
  std::size_t described_cells() const { return described; }

  /// How many cells were inverted or clockwise in the description.
  std::size_t turned_cells() const { return turned; }

  /// The number in its file of the cell that this one is, or is a part of.
  std::size_t label(const std::uint32_t tree) const { return cells[tree].label; }

  /// The cells' corners.
  const std::vector<Coordinates> &nodes() const { return positions; }
  const CornerNodes &corner_nodes(const std::uint32_t tree) const { return cells[tree].nodes; }
  Corners corners(std::uint32_t tree) const;

  /// Points of a curved cell that nearly span it; none for a straight one.
  const std::vector<Coordinates> &curve(const std::uint32_t tree) const
  {
    return cells[tree].curve;
  }

  const CoarseFace &face(const std::uint32_t tree, const unsigned number) const
  {
    return connectivity.faces[std::size_t{tree} * faces_per_cell(space_dimension) + number];
  }

  /// The parts of the surface that are not periodic. All faces of one are in the same groups.
  const std::vector<MeshDescription::Group> &boundaries() const { return connectivity.boundaries; }

  /// The groups that hold any of those. Faces without a name are `untagged`.
  const std::vector<BoundaryGroup> &boundary_groups() const { return connectivity.groups; }

  // These change the mesh, and must come before any use of it. Faces are counted cell after cell.

  const FaceGroups &face_groups() const { return connectivity.named; }

  /// Gives the faces other groups, and makes both sides of the `parted` ones a boundary.
  void regroup(FaceGroups named, const std::vector<std::size_t> &parted);

  /// On both sides of an interior face.
  void set_contact(std::size_t face, unsigned contact);

  /// Makes it a body of revolution about the x axis, and adds the group of the faces on that.
  /// Throws InputError if it reaches below the axis.
  void revolve(const Location &where);

  /// Whether it has parted faces, or contacts.
  bool has_interior_conditions() const { return has_inner_conditions; }

  bool is_axisymmetric() const { return is_revolved; }

  /// Whether a boundary lies on the axis, and so has no area.
  bool is_axis(unsigned boundary) const;

  /// The factor of all measures at a point: 2 pi y if axisymmetric, else 1. It stays above 0, so
  /// that a weight can be divided by.
  double girth(const Coordinates &x) const
  {
    return is_revolved ? 2. * M_PI * std::max(x[1], 1e-100) : 1.;
  }

  /// The diagonal of the bounding box.
  double diameter() const { return diagonal; }

  /// The least and the greatest coordinates of the cells' corners.
  std::array<Coordinates, 2> bounds() const;

  /// At least one. A description without any has the material `0`.
  const std::vector<MeshDescription::Group> &materials() const { return material_groups; }
  const MeshDescription::Group &material(const std::uint32_t tree) const
  {
    return material_groups[cells[tree].material];
  }

  /// The degree of a coarse cell's map in each direction; 1 if its sides are straight.
  int order(const std::uint32_t tree) const { return cells[tree].order; }

  int highest_order() const { return greatest_order; }

  /// How far a coarse cell's faces lie from the true shape; 0 if that is not known.
  double deviation(const std::uint32_t tree) const { return cells[tree].deviation; }
  double greatest_deviation() const { return farthest; }

  /// Whether the map of a coarse cell is affine, to round-off, and its measure constant.
  bool is_affine(const std::uint32_t tree) const { return affine[tree]; }

  /// Maps the grid, whose first direction runs fastest. On a box, the determinant of `axes` is
  /// positive.
  void map(const Cell &cell, const ReferenceGrid &grid, std::vector<MappedPoint> &points) const;

  /// Maps one point of the reference box.
  MappedPoint map(const Cell &cell, const Coordinates &reference) const;

  /// At a point of a face.
  Coordinates outward_normal(const Cell &cell, unsigned face, Coordinates reference) const;

private:
  /// The index of the other side of an interior face.
  std::size_t opposite(std::size_t face) const;

  int space_dimension;
  std::vector<Coordinates> positions;
  std::vector<CoarseCell> cells;
  std::vector<bool> affine;
  std::vector<MeshDescription::Group> material_groups;
  CoarseConnectivity connectivity;
  bool has_inner_conditions = false;
  bool is_revolved = false;
  int greatest_order = 1;
  double farthest = 0.;
  std::size_t described = 0;
  std::size_t turned = 0;
  double diagonal = 0;
  /// Of the refined, curved simplices that were mapped lately; each costs many points of the whole.
  mutable std::map<
      std::tuple<std::uint32_t, std::uint32_t, decltype(Cell::position), decltype(Cell::path)>,
      std::vector<Coordinates>>
      curved_parts;
};
} // namespace residua
