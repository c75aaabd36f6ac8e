#include "gmsh_session.h"

#include <residua/mesh.h>

#include <gmsh.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <map>
#include <set>
#include <string_view>
#include <unordered_map>

namespace
{
using namespace residua;

/// Gmsh's numbers for the point, the interval, the quadrilateral and the hexahedron.
constexpr std::array<int, 4> element_type_of_dimension = {15, 1, 3, 5};

/// Gmsh goes round each layer of corners; we go row by row.
constexpr std::array<unsigned, 8> gmsh_corner = {0, 1, 3, 2, 4, 5, 7, 6};

bool starts_with(const std::string_view text, const std::string_view start)
{
  return text.substr(0, start.size()) == start;
}

/// Reads no further than the header, whatever the file holds.
bool starts_as_mesh(std::istream &file)
{
  const std::string header = "$MeshFormat";
  std::string start(header.size(), ' ');
  file.read(start.data(), static_cast<std::streamsize>(start.size()));
  return start == header;
}

/// Gmsh runs a file without the header as a script, and may crash on one that is cut off.
/// Returns the version of the format.
double check_file(const std::string &path)
{
  if (std::filesystem::path(path).extension() == ".geo")
    throw InputError({path}, "a .geo file is a script, not a mesh. Mesh it with 'gmsh -2 FILE.geo' "
                             "(-3 in 3D), and name the .msh file here.");
  std::ifstream file(path, std::ios::binary);
  if (!file)
    throw InputError({path}, "cannot open the file.");
  double version = 0;
  if (!starts_as_mesh(file) || !(file >> version))
    throw InputError({path}, "this is not a Gmsh mesh: it does not start with $MeshFormat and a "
                             "version. Save it from Gmsh in format 4.1 or 2.2.");

  bool has_elements = false;
  std::string last_line;
  for (std::string line; std::getline(file, line);)
  {
    has_elements = has_elements || starts_with(line, "$EndElements");
    if (line.find_first_not_of(" \t\r") != std::string::npos)
      last_line.swap(line);
  }
  if (!has_elements || !starts_with(last_line, "$End"))
    throw InputError({path}, has_elements ? "the file is cut off: its last section does not end."
                                          : "the file is cut off, or was saved before meshing: it "
                                            "has no complete $Elements section.");
  return version;
}

gmsh::vectorpair entities_of(const int dimension)
{
  gmsh::vectorpair entities;
  gmsh::model::getEntities(entities, dimension);
  return entities;
}

std::vector<int> groups_of(const int dimension, const int entity)
{
  std::vector<int> groups;
  gmsh::model::getPhysicalGroupsForEntity(dimension, entity, groups);
  return groups;
}

bool has_entity_in_several_groups(const int dimension)
{
  const gmsh::vectorpair entities = entities_of(dimension);
  return std::any_of(entities.begin(), entities.end(),
                     [](const auto &entity)
                     { return groups_of(entity.first, entity.second).size() > 1; });
}

/// The highest dimension that has elements.
int mesh_dimension()
{
  for (int dimension = 3; dimension > 0; --dimension)
  {
    std::vector<int> types;
    gmsh::model::mesh::getElementTypes(types, dimension);
    if (!types.empty())
      return dimension;
  }
  return 0;
}

/// Format 2 lists a cell once for each physical group that holds it.
void drop_repeated_cells(std::vector<MeshDescription::Cell> &cells)
{
  std::set<std::vector<std::size_t>> seen;
  std::vector<MeshDescription::Cell> distinct;
  for (MeshDescription::Cell &cell : cells)
    if (seen.insert(cell.nodes).second)
      distinct.push_back(std::move(cell));
  cells = std::move(distinct);
}

/// Copies Gmsh's model into a description.
class Translation
{
public:
  Translation(std::string path, const double version)
    : path(std::move(path))
    , lists_groups_by_element(version < 3)
  {
  }

  MeshDescription run()
  {
    open_in_gmsh(path);
    mesh.dimension = mesh_dimension();
    if (mesh.dimension == 0)
      throw InputError({path}, "the mesh has no cells.");
    copy_nodes();
    mesh.cells = elements(mesh.dimension, -1);
    if (lists_groups_by_element && has_entity_in_several_groups(mesh.dimension))
      drop_repeated_cells(mesh.cells);
    copy_boundaries();
    return std::move(mesh);
  }

private:
  void copy_nodes()
  {
    std::vector<std::size_t> tags;
    std::vector<double> x;
    std::vector<double> parametric;
    gmsh::model::mesh::getNodes(tags, x, parametric, -1, -1, false, false);
    node_of_tag.reserve(tags.size());
    for (std::size_t node = 0; node < tags.size(); ++node)
    {
      node_of_tag.emplace(tags[node], node);
      mesh.nodes.push_back({x[3 * node], x[3 * node + 1], x[3 * node + 2]});
    }
  }

  [[noreturn]] void refuse(const int type, const std::size_t label) const
  {
    std::string name;
    int dimension = 0;
    int order = 0;
    int nodes = 0;
    int corners = 0;
    std::vector<double> reference_nodes;
    gmsh::model::mesh::getElementProperties(type, name, dimension, order, nodes, reference_nodes,
                                            corners);
    throw InputError({path}, "element " + std::to_string(label) + " is a '" + name +
                                 "', but only straight-sided intervals, quadrilaterals and "
                                 "hexahedra are supported. Mesh again with " +
                                 (nodes > corners ? "Mesh.ElementOrder = 1."
                                                  : "Mesh.SubdivisionAlgorithm = " +
                                                        std::to_string(mesh.dimension - 1) + "."));
  }

  /// Those of one entity, or of all for -1.
  std::vector<MeshDescription::Cell> elements(const int dimension, const int entity) const
  {
    std::vector<int> types;
    std::vector<std::vector<std::size_t>> labels;
    std::vector<std::vector<std::size_t>> node_tags;
    gmsh::model::mesh::getElements(types, labels, node_tags, dimension, entity);

    const std::size_t corners = 1U << dimension;
    std::vector<MeshDescription::Cell> result;
    for (std::size_t block = 0; block < types.size(); ++block)
      for (std::size_t element = 0; element < labels[block].size(); ++element)
      {
        if (types[block] != element_type_of_dimension[dimension])
          refuse(types[block], labels[block][element]);
        std::vector<std::size_t> nodes(corners);
        for (std::size_t corner = 0; corner < corners; ++corner)
          nodes[corner] = node_of_tag.at(node_tags[block][element * corners + gmsh_corner[corner]]);
        result.push_back({std::move(nodes), labels[block][element]});
      }
    return result;
  }

  /// The entities of each physical group of faces.
  std::map<int, std::vector<int>> face_groups() const
  {
    const int dimension = mesh.dimension - 1;
    // Gmsh gives an entity the groups of all its elements, and converters often put all faces in
    // one entity. Read again, with each group as an entity of its own.
    const bool groups_are_entities =
        lists_groups_by_element && has_entity_in_several_groups(dimension);
    if (groups_are_entities)
    {
      gmsh::option::setNumber("Mesh.SwitchElementTags", 1);
      open_in_gmsh(path);
    }

    std::map<int, std::vector<int>> groups;
    for (const auto &entity : entities_of(dimension))
      for (const int group :
           groups_are_entities ? std::vector{entity.second} : groups_of(dimension, entity.second))
        if (group != 0)
          groups[std::abs(group)].push_back(entity.second);
    return groups;
  }

  void copy_boundaries()
  {
    for (const auto &[id, entities] : face_groups())
    {
      for (const int entity : entities)
        for (MeshDescription::Cell &face : elements(mesh.dimension - 1, entity))
          mesh.faces.push_back({std::move(face.nodes), mesh.boundaries.size()});
      std::string name;
      gmsh::model::getPhysicalName(mesh.dimension - 1, id, name);
      mesh.boundaries.push_back({id, name});
    }
  }

  std::string path;
  bool lists_groups_by_element;
  std::unordered_map<std::size_t, std::size_t> node_of_tag;
  MeshDescription mesh;
};

class Gmsh : public MeshReader
{
public:
  explicit Gmsh(Parameters & /*parameters*/) {}

  bool reads(const std::string &path) const override
  {
    const std::filesystem::path extension = std::filesystem::path(path).extension();
    std::ifstream file(path, std::ios::binary);
    return extension == ".msh" || extension == ".geo" || starts_as_mesh(file);
  }

  MeshDescription read(const std::string &path) const override
  {
    const double version = check_file(path);
    try
    {
      const GmshSession session;
      return Translation(path, version).run();
    }
    catch (const InputError &)
    {
      throw;
    }
    catch (const std::string &message)
    {
      throw InputError({path}, "Gmsh cannot read the file: " + message + ".");
    }
    catch (const std::exception &error)
    {
      throw InputError({path}, std::string("Gmsh cannot read the file: ") + error.what() + ".");
    }
  }
};
} // namespace

RESIDUA_PLUGIN(Gmsh, "gmsh",
               "Gmsh's .msh files of straight-sided intervals, quadrilaterals or hexahedra.")
