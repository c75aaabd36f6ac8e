#pragma once

#include "formula/enclosure.h"
#include "mesh/forest/mesh.h"

#include <optional>

namespace residua
{
inline constexpr std::array normal_variables = {Variable::nx, Variable::ny, Variable::nz};

/// An owned cell, or one of its faces on the boundary.
struct Region
{
  static constexpr int whole_cell = -1;

  unsigned cell = 0;
  int face = whole_cell;
  /// A direction, of the Gauss rule that serves unless the data are rough.
  unsigned points = 1;

  /// Whether it extends along that reference direction of the cell.
  bool spans(const int direction, const int dimension) const
  {
    return direction < dimension && (face == whole_cell || face / 2 != direction);
  }
};

/// A box in a cell's reference coordinates. Across a face it has no extent.
struct Piece
{
  static Piece of(const Region &region);

  Coordinates low = {};
  Coordinates high = {1., 1., 1.};
  /// The degree of a polynomial that stands for the data, in each direction.
  std::array<unsigned, 3> degrees = {};
  /// Its extent in space.
  Coordinates widths = {};

  /// The factor of its quadrature weights. Next to a pole, it also stands for what lies nearer.
  double weight = 1.;
  /// At a singularity that round-off keeps out of reach: what it may miss, per what it holds.
  double doubt = 0.;

  /// If it is cut, across which direction, and the number of the first of its two parts.
  int cut = -1;
  unsigned first_part = 0;

  bool is_leaf() const { return cut < 0; }

  /// As Cell::part.
  Piece part(unsigned number, Directions halved) const;
};

/// The pieces on which a region's data are smooth, as a binary tree. Parts follow their whole.
struct Subdivision
{
  enum class Outcome
  {
    /// To the accuracy that was asked for, or as far as a curved jump permits.
    resolved,
    /// The pieces next to a singularity have reached round-off.
    singular,
    /// Much more may hide in the pieces than their samples show.
    blind
  };

  /// Its number in the search.
  unsigned region = 0;
  std::vector<Piece> pieces;
  Outcome outcome = Outcome::resolved;
  /// What the pieces may miss, as a share of what they hold.
  double doubt = 0.;

  /// Equal shares for the directions across which it has cuts.
  std::array<double, 3> cuts() const;
};

/// Where a piece lies, as functions on the box [-1,1]^3.
struct Placement
{
  Placement(const LocalMesh &mesh, const Region &region, const Piece &piece, bool with_normal);

  std::array<formula::Enclosure, 3> x;
  std::array<formula::Enclosure, 3> normal;
  Coordinates widths = {};
  /// About its volume or area.
  double measure = 0.;
};

/// The least of the widths that are not 0; infinite for a point.
double thickness(const Coordinates &widths);

/// The volume or the area at a point of a region, per reference measure. Writes a face's normal.
double measure_at(const CoarseMesh &mesh, const MappedPoint &point, int face, Coordinates &normal);

/// Makes x, the normal and the material parameters, with any values of one boundary or of the
/// domain.
void place_anywhere(const CoarseMesh &mesh, std::optional<unsigned> boundary,
                    formula::Encloser &encloser);
} // namespace residua
