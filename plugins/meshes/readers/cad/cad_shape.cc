#include "cad_shape.h"

#include "mesh/coarse/description_checks.h"
#include "mesh/coarse/vectors.h"

#include <BRepBndLib.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <GeomAdaptor_Curve.hxx>
#include <GeomAdaptor_Surface.hxx>
#include <Geom_Surface.hxx>
#include <ShapeAnalysis_Curve.hxx>
#include <ShapeAnalysis_Surface.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>

#include <set>

namespace residua::cad
{
namespace
{
constexpr double precision = 1e-7;

/// With its normal; for a curve, that in the plane of constant z.
struct Nearest
{
  gp_Pnt x;
  gp_Vec normal;
};

/// A face or an edge. It goes on beyond its rim as far as its formula does.
class Carrier
{
public:
  explicit Carrier(const TopoDS_Shape &shape)
  {
    BRepBndLib::AddOptimal(shape, box, false, false);
    if (shape.ShapeType() == TopAbs_FACE)
      surface = new ShapeAnalysis_Surface(BRep_Tool::Surface(TopoDS::Face(shape)));
    else
    {
      std::array<double, 2> ends = {};
      const Handle(Geom_Curve) whole = BRep_Tool::Curve(TopoDS::Edge(shape), ends[0], ends[1]);
      curve.Load(whole);
      if (curve.GetType() != GeomAbs_Line && curve.GetType() != GeomAbs_Circle)
        curve.Load(whole, ends[0], ends[1]);
    }
  }

  Nearest nearest(const gp_Pnt &x) const { return surface ? on_surface(x) : on_curve(x); }

  double distance_from_box(const gp_Pnt &x) const { return box.Distance(Bnd_Box(x, x)); }

  const Bnd_Box &bounds() const { return box; }

private:
  /// OpenCASCADE searches all of a spline, which is slow. Most points lie on the surface already,
  /// and beside the last.
  Nearest on_surface(const gp_Pnt &x) const
  {
    if (last)
      if (const Nearest found = descend(x, *last, 12);
          found.x.SquareDistance(x) < 1e-11 * box.SquareExtent() &&
          (gp_Vec(found.x, x) ^ found.normal).Magnitude() <
              1e-13 * std::sqrt(box.SquareExtent()) * found.normal.Magnitude())
        return found;
    const gp_Pnt2d start = surface->ValueOfUV(x, precision);
    return descend(x, {start.X(), start.Y()}, 4);
  }

  /// Gauss-Newton steps, which go on where OpenCASCADE's tolerance ends.
  Nearest descend(const gp_Pnt &x, std::array<double, 2> place, const int steps) const
  {
    Nearest best;
    for (int iteration = 0; iteration < steps; ++iteration)
    {
      gp_Pnt point;
      std::array<gp_Vec, 2> along;
      surface->Surface()->D1(place[0], place[1], point, along[0], along[1]);
      const gp_Vec normal = along[0] ^ along[1];
      if (iteration > 0 && !(point.Distance(x) <= best.x.Distance(x) * (1. + 1e-6)))
        break;
      if (!(normal.Magnitude() > 1e-12 * (along[0].SquareMagnitude() + along[1].SquareMagnitude())))
        return {point, normal_beside(place)};
      best = {point, normal};
      if (surface->Adaptor3d()->GetType() > GeomAbs_Torus)
        last = place;
      const gp_Vec rest(point, x);
      place[0] += (rest ^ along[1]) * normal / normal.SquareMagnitude();
      place[1] += (along[0] ^ rest) * normal / normal.SquareMagnitude();
    }
    return best;
  }

  /// At a pole or a tip.
  gp_Vec normal_beside(const std::array<double, 2> &place) const
  {
    gp_Vec largest(0., 0., 0.);
    for (const double shift : {-1e-5, 1e-5})
    {
      gp_Pnt point;
      std::array<gp_Vec, 2> along;
      surface->Surface()->D1(place[0] + shift, place[1] + shift, point, along[0], along[1]);
      if (const gp_Vec normal = along[0] ^ along[1]; normal.Magnitude() > largest.Magnitude())
        largest = normal;
    }
    return largest;
  }

  Nearest on_curve(const gp_Pnt &x) const
  {
    gp_Pnt point;
    double place = 0.;
    ShapeAnalysis_Curve().Project(curve, x, precision, point, place, false);
    Nearest best;
    for (int iteration = 0; iteration < 4; ++iteration)
    {
      gp_Vec along;
      curve.D1(place, point, along);
      if (iteration > 0 && !(point.Distance(x) < best.x.Distance(x)))
        break;
      best = {point, gp_Vec(along.Y(), -along.X(), 0.)};
      place += gp_Vec(point, x) * along / along.SquareMagnitude();
    }
    return best;
  }

  Bnd_Box box;
  /// Null for an edge.
  Handle(ShapeAnalysis_Surface) surface;
  GeomAdaptor_Curve curve;
  /// The parameters of the last point on a free-form surface.
  mutable std::optional<std::array<double, 2>> last;
};

class CadShape : public TrueShape
{
public:
  CadShape(Part part_, const int dimension_)
    : part(std::move(part_))
    , dimension(dimension_)
  {
    TopTools_IndexedMapOfShape all_edges;
    for (TopExp_Explorer edge(part.shape, TopAbs_EDGE); edge.More(); edge.Next())
      if (!BRep_Tool::Degenerated(TopoDS::Edge(edge.Current())) &&
          all_edges.Add(edge.Current()) > static_cast<int>(edges.size()))
        edges.emplace_back(edge.Current());
    TopTools_IndexedMapOfShape all_faces;
    TopExp::MapShapes(part.shape, TopAbs_FACE, all_faces);
    for (int index = 1; dimension == 3 && index <= all_faces.Size(); ++index)
    {
      faces.emplace_back(all_faces(index));
      std::set<int> &own = edges_of.emplace_back();
      for (TopExp_Explorer edge(all_faces(index), TopAbs_EDGE); edge.More(); edge.Next())
        if (all_edges.Contains(edge.Current()))
          own.insert(all_edges.FindIndex(edge.Current()) - 1);
    }
    Bnd_Box box;
    BRepBndLib::AddOptimal(part.shape, box, false, false);
    bounds = {part.in_case(box.CornerMin()), part.in_case(box.CornerMax())};
  }

  /// Its corners must lie near the carrier, and it must not stand across it.
  std::optional<unsigned> surface_of(const Face &face) const override
  {
    Coordinates centre = {};
    double size = 0.;
    for (const Coordinates &corner : face.corners)
    {
      centre = moved(centre, 1. / static_cast<double>(face.corners.size()), corner);
      size = std::max(size, distance(corner, face.corners[0]));
    }
    std::optional<unsigned> best;
    double least = INFINITY;
    for (unsigned surface = 0; surface < walls().size(); ++surface)
    {
      const auto off_box = [&](const Coordinates &x)
      { return walls()[surface].distance_from_box(placed(x)) / part.unit; };
      if (off_box(centre) > 0.5 * size)
        continue;
      double off = 0.;
      double beyond = 0.;
      for (const Coordinates &corner : face.corners)
      {
        off = std::max(off, distance(corner, foot(surface, corner).x));
        beyond = std::max(beyond, off_box(corner));
      }
      const Foot middle = foot(surface, centre);
      const double misfit = 100. * (off + 0.1 * beyond) + distance(centre, middle.x);
      if (!(off < 0.05 * size && std::abs(dot(middle.normal, face.normal)) > 0.5))
        continue;
      // Solids that touch each have the face between them.
      met.insert(surface);
      if (misfit < least)
      {
        least = misfit;
        best = surface;
      }
    }
    return best;
  }

  std::vector<std::string> unmet_within(const std::array<Coordinates, 2> &box) const override
  {
    const double margin = 1e-6 * distance(box[0], box[1]);
    std::vector<std::string> places;
    for (unsigned surface = 0; surface < walls().size(); ++surface)
    {
      const std::array own = {part.in_case(walls()[surface].bounds().CornerMin()),
                              part.in_case(walls()[surface].bounds().CornerMax())};
      bool is_within = met.count(surface) == 0;
      for (int d = 0; d < dimension; ++d)
        is_within = is_within && own[0][d] > box[0][d] - margin && own[1][d] < box[1][d] + margin;
      if (is_within)
        places.push_back(span_text(own, dimension));
    }
    return places;
  }

  Foot foot(const unsigned surface, const Coordinates &x) const override
  {
    return with_cad_errors(part.path,
                           [&]
                           {
                             const auto [point, normal] = walls()[surface].nearest(placed(x));
                             Foot found = {part.in_case(point), {}};
                             found.x[2] = dimension == 2 ? 0. : found.x[2];
                             if (normal.Magnitude() > 0.)
                               found.normal = unit({normal.X(), normal.Y(), normal.Z()});
                             return found;
                           });
  }

  Projection crease(const std::array<unsigned, 2> &surfaces,
                    const std::vector<Coordinates> &points) const override
  {
    if (dimension == 2 || points.size() < 2)
      return nullptr;
    // Two curves may pass through both ends. The middle tells which is meant.
    const Coordinates middle = moved(points[0], 0.5, difference(points[1], points[0]));
    const double size = distance(points[0], points[1]);
    const Carrier *best = nullptr;
    double least = INFINITY;
    for (const int index : edges_of[surfaces[0]])
      if (edges_of[surfaces[1]].count(index) > 0)
      {
        const auto off = [&](const Coordinates &x) { return distance(x, on(edges[index], x)); };
        const double at_ends = std::max(off(points[0]), off(points[1]));
        if (const double misfit = 100. * at_ends + off(middle);
            at_ends < 1e-3 * size && misfit < least)
        {
          least = misfit;
          best = &edges[index];
        }
      }
    if (best == nullptr)
      return nullptr;
    return [this, best](const Coordinates &x) { return on(*best, x); };
  }

  std::string extent() const override
  {
    return "The part spans " + span_text(bounds, dimension) + ". " + part.remark_on_unit;
  }

private:
  const std::vector<Carrier> &walls() const { return dimension == 3 ? faces : edges; }

  /// A 2D mesh has dropped its z.
  gp_Pnt placed(Coordinates x) const
  {
    x[2] = dimension == 2 ? 0.5 * (bounds[0][2] + bounds[1][2]) : x[2];
    return part.in_shape(x);
  }

  Coordinates on(const Carrier &edge, const Coordinates &x) const
  {
    return with_cad_errors(part.path, [&] { return part.in_case(edge.nearest(placed(x)).x); });
  }

  Part part;
  int dimension;
  std::vector<Carrier> faces;
  std::vector<Carrier> edges;
  /// For each face.
  std::vector<std::set<int>> edges_of;
  std::array<Coordinates, 2> bounds = {};
  /// The surfaces on which faces have been found.
  mutable std::set<unsigned> met;
};
} // namespace

std::unique_ptr<TrueShape> shape_of(Part part, const int dimension)
{
  return std::make_unique<CadShape>(std::move(part), dimension);
}
} // namespace residua::cad
