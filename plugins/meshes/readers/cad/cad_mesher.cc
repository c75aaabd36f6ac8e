#include "cad_mesher.h"

#include "../gmsh_session.h"

#include <BRepAdaptor_Curve.hxx>
#include <BRepBndLib.hxx>
#include <BRepGProp.hxx>
#include <BRepLProp_CLProps.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <GProp_GProps.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>

#include <cmath>
#include <cstring>
#include <unordered_map>

namespace residua::cad
{
namespace
{
/// A solid, a face or an edge, with its number in Gmsh.
struct Entity
{
  int tag = 0;
  std::string name;
};

/// Gmsh gives a shape that it knows its old number.
std::vector<Entity> imported(const Part &part, const int dimension)
{
  TopTools_IndexedMapOfShape shapes;
  TopExp::MapShapes(part.shape,
                    dimension == 3   ? TopAbs_SOLID
                    : dimension == 2 ? TopAbs_FACE
                                     : TopAbs_EDGE,
                    shapes);
  std::vector<Entity> entities;
  for (int index = 1; index <= shapes.Size(); ++index)
  {
    gmsh::vectorpair tags;
    gmsh::model::occ::importShapesNativePointer(&shapes(index), tags);
    // A section lists the names of boundaries with commas, and a path has slashes.
    std::string name = part.name_of(shapes(index));
    std::replace_if(
        name.begin(), name.end(), [](const char c) { return std::strchr(",;:/\"", c) != nullptr; },
        '-');
    entities.push_back({tags.at(0).second, name});
  }
  return entities;
}

class Translation
{
public:
  Translation(const Part &part, const int dimension)
  {
    mesh.dimension = dimension;
    std::vector<std::size_t> tags;
    std::vector<double> x;
    std::vector<double> parametric;
    gmsh::model::mesh::getNodes(tags, x, parametric, -1, -1, false, false);
    for (std::size_t node = 0; node < tags.size(); ++node)
    {
      node_of_tag.emplace(tags[node], node);
      mesh.nodes.push_back(part.in_case({x[3 * node], x[3 * node + 1], x[3 * node + 2]}));
    }
  }

  /// Those of one name are one material.
  void add_regions(const std::vector<Entity> &regions)
  {
    std::map<std::string, std::size_t> materials;
    int id = 0;
    for (const auto &[tag, given] : regions)
    {
      const std::string name = given.empty() ? numbered(mesh.dimension, id + 1) : given;
      const auto [material, is_new] = materials.try_emplace(name, mesh.materials.size());
      if (++id; is_new)
        mesh.materials.push_back({id, name});
      const std::vector<std::vector<std::size_t>> cells = simplices(mesh.dimension, tag);
      if (cells.empty())
        throw std::runtime_error("it made no cells in " + name);
      for (const std::vector<std::size_t> &nodes : cells)
        mesh.cells.push_back(
            {nodes, mesh.cells.size() + 1, MeshDescription::Shape::simplex, material->second});
    }
  }

  /// A name that several have is one more group.
  void add_walls(const std::vector<Entity> &walls)
  {
    std::map<std::string, std::vector<int>> tags_of;
    for (const auto &[tag, name] : walls)
      tags_of[name].push_back(tag);
    for (const auto &[tag, name] : walls)
      add_boundary(name.empty() || tags_of[name].size() > 1
                       ? numbered(mesh.dimension - 1, static_cast<int>(mesh.boundaries.size()) + 1)
                       : name,
                   {tag});
    for (const auto &[name, tags] : tags_of)
      if (!name.empty() && tags.size() > 1)
        add_boundary(name, tags);
  }

  MeshDescription mesh;

private:
  static std::string numbered(const int dimension, const int id)
  {
    return (dimension == 3 ? "solid-" : dimension == 2 ? "face-" : "edge-") + std::to_string(id);
  }

  std::vector<std::vector<std::size_t>> simplices(const int dimension, const int tag) const
  {
    std::vector<std::size_t> labels;
    std::vector<std::size_t> tags;
    gmsh::model::mesh::getElementsByType(dimension == 3 ? 4 : dimension, labels, tags, tag);
    std::vector<std::vector<std::size_t>> all(labels.size());
    for (std::size_t i = 0; i < tags.size(); ++i)
      all[i / (dimension + 1)].push_back(node_of_tag.at(tags[i]));
    return all;
  }

  void add_boundary(const std::string &name, const std::vector<int> &tags)
  {
    for (const int tag : tags)
      for (const std::vector<std::size_t> &nodes : simplices(mesh.dimension - 1, tag))
        mesh.faces.push_back({nodes, mesh.boundaries.size()});
    mesh.boundaries.push_back({static_cast<int>(mesh.boundaries.size()) + 1, name});
  }

  std::unordered_map<std::size_t, std::size_t> node_of_tag;
};

/// Half the circumference of the tightest bend in an edge.
double least_size(const TopoDS_Shape &shape, const double diameter)
{
  double curvature = 4. * M_PI / diameter;
  for (TopExp_Explorer edge(shape, TopAbs_EDGE); edge.More(); edge.Next())
    if (!BRep_Tool::Degenerated(TopoDS::Edge(edge.Current())))
    {
      const BRepAdaptor_Curve curve(TopoDS::Edge(edge.Current()));
      for (double share = 0.; share <= 1.; share += 1. / 32.)
        if (BRepLProp_CLProps at(
                curve, (1. - share) * curve.FirstParameter() + share * curve.LastParameter(), 2,
                1e-7);
            at.IsTangentDefined())
          curvature = std::max(curvature, at.Curvature());
    }
  return M_PI / std::min(curvature, 1e4 / diameter);
}

void set_options(const Part &part, const Fineness &fineness)
{
  Bnd_Box box;
  BRepBndLib::AddOptimal(part.shape, box, false, false);
  const double diameter = std::sqrt(box.SquareExtent());
  const double size = fineness.size ? *fineness.size * part.unit : 0.25 * diameter;
  // At the tip of a cone, the curvature has no bound.
  double least = std::min(least_size(part.shape, diameter) / fineness.cells_a_turn, 0.5 * size);
  for (const auto &[centre, own] : fineness.spots)
    least = std::min(least, own * part.unit);
  gmsh::model::mesh::setSizeCallback(
      [&part, &fineness, size](int /*dimension*/, int /*tag*/, const double x, const double y,
                               double /*z*/)
      {
        double wanted = size;
        for (const auto &[centre, own] : fineness.spots)
          wanted =
              std::min(wanted, own * part.unit + 0.3 * std::hypot(part.in_shape(centre).X() - x,
                                                                  part.in_shape(centre).Y() - y));
        return wanted;
      });
  for (const auto &[name, value] :
       std::map<std::string, double>{{"General.NumThreads", 1.},
                                     {"Mesh.MeshSizeMax", size},
                                     {"Mesh.MeshSizeMin", least},
                                     {"Mesh.MeshSizeFromPoints", 0.},
                                     {"Mesh.MeshSizeFromCurvature", 1. * fineness.cells_a_turn},
                                     {"Mesh.MinimumCirclePoints", fineness.cells_a_turn + 1.}})
    gmsh::option::setNumber(name, value);
}
} // namespace

MeshDescription mesh_part(const Part &part, const int dimension, const Fineness &fineness)
{
  const readers::GmshSession session;
  std::string cause;
  try
  {
    const std::vector<Entity> regions = imported(part, dimension);
    const std::vector<Entity> walls = imported(part, dimension - 1);
    gmsh::model::occ::synchronize();
    set_options(part, fineness);
    // Its mesher cannot pass an exception on.
    gmsh::option::setNumber("General.AbortOnError", 1);
    gmsh::model::mesh::generate(dimension);
    gmsh::logger::getLastError(cause);
    Translation translation(part, dimension);
    translation.add_regions(regions);
    translation.add_walls(walls);
    if (cause.empty())
      return std::move(translation.mesh);
  }
  catch (const std::string &text)
  {
    cause = text;
  }
  catch (const std::runtime_error &error)
  {
    cause = cause.empty() ? error.what() : cause;
  }
  throw InputError({part.path}, "Gmsh cannot mesh the part: " + cause +
                                    ". Try another Mesh/Size. If the file has loose faces of "
                                    "several bodies, export solids instead.");
}

double count_cells(const Part &part, const int dimension, const double size)
{
  GProp_GProps properties;
  if (dimension == 3)
    BRepGProp::VolumeProperties(part.shape, properties);
  else
    BRepGProp::SurfaceProperties(part.shape, properties);
  return (dimension == 3 ? 5. : 2.3) * std::abs(properties.Mass()) /
         std::pow(size * part.unit, dimension);
}
} // namespace residua::cad
