#include "quadrature/piece.h"

#include "mesh/reference_cell.h"
#include "mesh/simplex.h"

namespace residua
{
using formula::Enclosure;
using formula::Range;

namespace
{
/// The ends and the middle of a piece in each direction; or the middle alone.
const std::vector<MappedPoint> &map_lattice(const LocalMesh &mesh, const Region &region,
                                            const Piece &piece, const bool with_ends)
{
  static ReferenceGrid grid;
  static std::vector<MappedPoint> points;
  // A simplex has no normal in its collapsed corner.
  const double last = mesh.coarse->has_simplices() ? 1. - 1e-12 : 1.;
  for (int d = 0; d < 3; ++d)
  {
    grid[d].assign(1, 0.5 * (piece.low[d] + piece.high[d]));
    if (with_ends && region.spans(d, mesh.dimension()))
      grid[d] = {piece.low[d], grid[d][0], std::min(piece.high[d], last)};
  }
  mesh.coarse->map(mesh.cells[region.cell], grid, points);
  return points;
}

template <typename Value>
Range range_of(const std::vector<MappedPoint> &points, const Value &value)
{
  Range range = {value(points[0]), value(points[0])};
  for (const MappedPoint &point : points)
    range = range.hull({value(point), value(point)});
  return range;
}
} // namespace

Piece Piece::part(const unsigned number, const Directions halved) const
{
  Piece result = *this;
  for (unsigned d = 0; d < 3; ++d)
    if (has_direction(halved, d))
      ((number >> d) % 2 == 0 ? result.high : result.low)[d] = (low[d] + high[d]) / 2;
  return result;
}

Piece Piece::of(const Region &region)
{
  Piece piece;
  if (region.face != Region::whole_cell)
    piece.low[region.face / 2] = piece.high[region.face / 2] = region.face % 2;
  return piece;
}

Placement::Placement(const LocalMesh &mesh, const Region &region, const Piece &piece,
                     const bool with_normal)
{
  const int dim = mesh.dimension();
  const std::uint32_t tree = mesh.cells[region.cell].tree;
  const bool is_affine = mesh.coarse->is_affine(tree);
  const bool is_curved = mesh.coarse->order(tree) > 1;
  const std::vector<MappedPoint> &points = map_lattice(mesh, region, piece, !is_affine);
  const MappedPoint &middle = points[points.size() / 2];
  Coordinates outward = {};
  measure = measure_at(*mesh.coarse, middle, region.face, outward);
  for (int i = 0; i < dim; ++i)
    if (region.spans(i, dim))
    {
      const double share = piece.high[i] - piece.low[i];
      const Coordinates &axis = middle.axes[i];
      measure *= share;
      widths[i] = share * std::sqrt(axis[0] * axis[0] + axis[1] * axis[1] + axis[2] * axis[2]);
    }

  for (int j = 0; j < dim; ++j)
  {
    x[j].centre = middle.x[j];
    x[j].noise = 1e-15 * std::abs(middle.x[j]);
    // How far the piece may reach beyond the mapped points.
    double reach = 0.;
    for (int i = 0; i < dim; ++i)
    {
      const Range slopes = range_of(points, [&](const MappedPoint &at) { return at.axes[i][j]; }) *
                           (0.5 * (piece.high[i] - piece.low[i]));
      x[j].slopes[i] = slopes.middle();
      x[j].spreads[i] = (is_curved ? 0.6 : 0.5) * slopes.width();
      reach += is_affine ? x[j].variation(i) : is_curved ? 0.25 * x[j].spreads[i] : 0.;
    }
    x[j].range =
        range_of(points, [&](const MappedPoint &at) { return at.x[j]; }) + Range{-reach, reach};

    normal[j] = Enclosure::constant(outward[j]);
    if (!with_normal || is_affine)
      continue;
    normal[j].range = range_of(points,
                               [&](const MappedPoint &at)
                               {
                                 Coordinates there = {};
                                 measure_at(*mesh.coarse, at, region.face, there);
                                 return there[j];
                               });
    for (int i = 0; i < dim; ++i)
      normal[j].spreads[i] =
          normal[j].range.width() * widths[i] / std::max({widths[0], widths[1], widths[2]});
  }
}

std::array<double, 3> Subdivision::cuts() const
{
  std::array<double, 3> shares = {};
  for (const Piece &piece : pieces)
    if (!piece.is_leaf())
      shares[piece.cut] = 1.;
  const double count = std::max(shares[0] + shares[1] + shares[2], 1.);
  return {shares[0] / count, shares[1] / count, shares[2] / count};
}

double thickness(const Coordinates &widths)
{
  double least = INFINITY;
  for (const double width : widths)
    least = width > 0. ? std::min(least, width) : least;
  return least;
}

double measure_at(const CoarseMesh &mesh, const MappedPoint &point, const int face,
                  Coordinates &normal)
{
  return mesh.girth(point.x) * (face == Region::whole_cell
                                    ? std::abs(signed_measure(point.axes, mesh.dimension()))
                                    : face_measure(point.axes, face, mesh.dimension(), normal));
}

void place_anywhere(const CoarseMesh &mesh, const std::optional<unsigned> boundary,
                    formula::Encloser &encloser)
{
  std::array<Range, 3> box;
  box.fill({INFINITY, -INFINITY});
  const auto add = [&](const Coordinates &x)
  {
    for (int j = 0; j < 3; ++j)
      box[j] = box[j].hull({x[j], x[j]});
  };
  constexpr int samples = 8;
  std::vector<MappedPoint> points;
  for (std::uint32_t tree = 0; tree < mesh.size(); ++tree)
    for (unsigned number = 0; number < faces_per_cell(mesh.dimension()); ++number)
      if (const CoarseFace &face = mesh.face(tree, number);
          (!face.neighbor || face.periodic) && !(mesh.has_simplices() && is_collapsed(number)) &&
          (!boundary || (!face.neighbor && face.boundary == *boundary)))
      {
        ReferenceGrid grid;
        for (int i = 0; i <= samples; i += mesh.order(tree) > 1 ? 1 : samples)
          for (std::vector<double> &line : grid)
            line.push_back(1. * i / samples);
        grid[number / 2] = {1. * (number % 2)};
        mesh.map(mesh.root(tree), grid, points);
        for (const MappedPoint &point : points)
          add(point.x);
      }
  for (int j = 0; j < 3; ++j)
  {
    encloser.set(coordinate(j), Enclosure::anywhere_in(box[j], 0.));
    encloser.set(normal_variables[j], Enclosure::anywhere_in({-1., 1.}, 0.));
  }
  Enclosure any = Enclosure::anywhere_in(Range::between(-HUGE_VAL, HUGE_VAL), 0.);
  any.is_broken = true;
  encloser.set(Variable::material_id, any);
  encloser.set(Variable::material_tag, any);
}
} // namespace residua
