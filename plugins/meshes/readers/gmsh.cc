#include "cell_kind.h"
#include "file_types.h"
#include "gmsh_file.h"
#include "gmsh_session.h"

#include <residua/mesh.h>

#include <gmsh.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <string_view>
#include <unordered_map>
#include <unordered_set>

namespace
{
using namespace residua;
using namespace residua::readers;

/// Partitioning adds copies of cells, and the faces between partitions with the groups of cells.
bool comes_from_partitioning(const std::pair<int, int> &entity)
{
  std::string type;
  gmsh::model::getType(entity.first, entity.second, type);
  int parent_dimension = -1;
  int parent = -1;
  gmsh::model::getParent(entity.first, entity.second, parent_dimension, parent);
  return starts_with(type, "Ghost") || parent_dimension > entity.first;
}

gmsh::vectorpair entities_of(const int dimension)
{
  gmsh::vectorpair entities;
  gmsh::model::getEntities(entities, dimension);
  entities.erase(std::remove_if(entities.begin(), entities.end(), comes_from_partitioning),
                 entities.end());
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

/// Format 2 lists a cell once for each physical group that holds it. The first stays. Returns the
/// materials of the others.
std::set<int> drop_repeated_cells(std::vector<MeshDescription::Cell> &cells)
{
  const auto hash = [](const Nodes &nodes)
  {
    return std::hash<std::string_view>()(
        {reinterpret_cast<const char *>(nodes.data()), nodes.size() * sizeof(nodes[0])});
  };
  std::unordered_set<Nodes, decltype(hash)> seen(cells.size(), hash);
  std::vector<MeshDescription::Cell> distinct;
  std::set<int> dropped;
  for (MeshDescription::Cell &cell : cells)
    if (seen.insert(cell.nodes).second)
      distinct.push_back(std::move(cell));
    else
      dropped.insert(static_cast<int>(cell.material));
  cells = std::move(distinct);
  return dropped;
}

struct ElementType
{
  CellKind kind;
  MeshDescription::NodeLayout layout;
};

/// `label` is an element of this type, for messages.
ElementType element_type(const int type, const std::size_t label, const std::string &path)
{
  std::string name;
  int dimension = 0;
  int order = 0;
  int nodes = 0;
  int corners = 0;
  std::vector<double> x;
  // For prisms above order 2, Gmsh reports an error about tables that we do not use.
  double abort_on_error = 0;
  gmsh::option::getNumber("General.AbortOnError", abort_on_error);
  gmsh::option::setNumber("General.AbortOnError", 0);
  gmsh::model::mesh::getElementProperties(type, name, dimension, order, nodes, x, corners);
  gmsh::option::setNumber("General.AbortOnError", abort_on_error);
  if (starts_with(name, "Pyramid"))
    throw InputError({path}, pyramid_refusal(label));
  for (const CellKind &kind : cell_kinds)
    if (kind.dimension == dimension && static_cast<int>(kind.corners) == corners &&
        nodes >= corners)
    {
      MeshDescription::NodeLayout layout = {order, std::vector<Coordinates>(nodes)};
      for (int node = 0; node < nodes; ++node)
        for (int axis = 0; axis < dimension; ++axis)
        {
          // Gmsh's intervals are [-1, 1].
          const bool is_interval =
              kind.shape == Shape::box || (kind.shape == Shape::prism && axis == 2);
          const double position = x[node * dimension + axis];
          layout.reference_nodes[node][axis] = is_interval ? (position + 1) / 2 : position;
        }
      return {kind, layout};
    }
  throw InputError({path}, "element " + std::to_string(label) + " is a '" + name +
                               "', which is not supported.");
}

/// Copies Gmsh's model into a description.
class Translation
{
public:
  Translation(std::string path, const double version, Skipped skipped)
    : path(std::move(path))
    , lists_groups_by_element(version < 3)
    , skipped(std::move(skipped))
  {
  }

  MeshDescription run()
  {
    open_in_gmsh(path);
    mesh.dimension = mesh_dimension();
    if (mesh.dimension == 0)
      throw InputError({path}, "the mesh has no cells.");
    copy_nodes();
    copy_seams();
    list_lower_groups();
    separate_groups();
    copy_cells();
    copy_boundaries();
    mesh.skipped = skipped.phrases();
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

  void copy_seams()
  {
    for (const auto &[dimension, entity] : entities_of(mesh.dimension - 1))
    {
      int original = 0;
      std::vector<std::size_t> images;
      std::vector<std::size_t> originals;
      std::vector<double> motion;
      gmsh::model::mesh::getPeriodicNodes(dimension, entity, original, images, originals, motion);
      if (images.empty())
        continue;
      MeshDescription::Seam &seam = mesh.seams.emplace_back();
      for (std::size_t pair = 0; pair < images.size(); ++pair)
        seam.push_back({node_of_tag.at(originals[pair]), node_of_tag.at(images[pair])});
    }
  }

  void list_lower_groups()
  {
    for (int dimension = 0; dimension < mesh.dimension - 1; ++dimension)
      for (const auto &[id, entities] : groups(dimension))
        if (id != 0)
          skipped.add("physical groups of neither cells nor faces", name_or_id(dimension, id));
  }

  /// Gmsh gives an entity the groups of all its elements, and converters often put all elements in
  /// one entity. Such a file is read again, with each group as an entity of its own.
  void separate_groups()
  {
    groups_are_entities =
        lists_groups_by_element && (has_entity_in_several_groups(mesh.dimension) ||
                                    has_entity_in_several_groups(mesh.dimension - 1));
    if (!groups_are_entities)
      return;
    gmsh::option::setNumber("Mesh.SwitchElementTags", 1);
    gmsh::option::setNumber("Mesh.IgnorePeriodicity", 1);
    open_in_gmsh(path);
  }

  /// The entities of each physical group. Those in none count for 0.
  std::map<int, std::set<int>> groups(const int dimension) const
  {
    std::map<int, std::set<int>> entities;
    for (const auto &entity : entities_of(dimension))
    {
      const std::vector<int> ids =
          groups_are_entities ? std::vector{entity.second} : groups_of(dimension, entity.second);
      for (const int id : ids.empty() ? std::vector{0} : ids)
        entities[std::abs(id)].insert(entity.second);
    }
    return entities;
  }

  static MeshDescription::Group named_group(const int dimension, const int id)
  {
    std::string name;
    gmsh::model::getPhysicalName(dimension, id, name);
    return {id, std::string(trimmed(name))}; // Names from MED files are padded.
  }

  static std::string name_or_id(const int dimension, const int id)
  {
    const std::string name = named_group(dimension, id).name;
    return name.empty() ? std::to_string(id) : name;
  }

  std::optional<std::size_t> layout_of(const int number, const ElementType &type)
  {
    if (type.layout.reference_nodes.size() == type.kind.corners ||
        type.kind.dimension < mesh.dimension)
      return std::nullopt;
    const auto [entry, is_new] = layout_of_type.emplace(number, mesh.layouts.size());
    if (is_new)
      mesh.layouts.push_back(type.layout);
    return entry->second;
  }

  /// Faces get only their corners.
  std::vector<MeshDescription::Cell> elements(const int dimension, const int entity)
  {
    std::vector<int> types;
    std::vector<std::vector<std::size_t>> labels;
    std::vector<std::vector<std::size_t>> node_tags;
    gmsh::model::mesh::getElements(types, labels, node_tags, dimension, entity);

    std::vector<MeshDescription::Cell> result;
    for (std::size_t block = 0; block < types.size(); ++block)
    {
      const ElementType type = element_type(types[block], labels[block].at(0), path);
      const std::optional<std::size_t> layout = layout_of(types[block], type);
      const std::size_t stride = type.layout.reference_nodes.size();
      for (std::size_t element = 0; element < labels[block].size(); ++element)
      {
        Nodes nodes(layout ? stride : type.kind.corners);
        for (std::size_t node = 0; node < nodes.size(); ++node)
          nodes[node] = node_of_tag.at(node_tags[block].at(element * stride + node));
        result.push_back(make_cell(type.kind, std::move(nodes), labels[block][element], layout));
      }
    }
    return result;
  }

  /// A cell has one material: that of its lowest group.
  void copy_cells()
  {
    std::set<int> copied;
    std::set<int> outranked;
    for (const auto &[id, entities] : groups(mesh.dimension))
      for (const int entity : entities)
        if (!copied.insert(entity).second)
          outranked.insert(id);
        else
          for (MeshDescription::Cell &cell : elements(mesh.dimension, entity))
          {
            cell.material = static_cast<std::size_t>(id);
            mesh.cells.push_back(std::move(cell));
          }
    if (groups_are_entities)
      outranked = drop_repeated_cells(mesh.cells);
    for (const int id : outranked)
      skipped.add("physical groups, for cells that are in a lower one",
                  name_or_id(mesh.dimension, id));
    // So far, cells hold the ids of their groups, in rising order.
    for (MeshDescription::Cell &cell : mesh.cells)
    {
      const int id = static_cast<int>(cell.material);
      if (mesh.materials.empty() || mesh.materials.back().id != id)
        mesh.materials.push_back(named_group(mesh.dimension, id));
      cell.material = mesh.materials.size() - 1;
    }
  }

  void copy_boundaries()
  {
    for (const auto &[id, entities] : groups(mesh.dimension - 1))
    {
      if (id == 0)
        continue;
      for (const int entity : entities)
        for (MeshDescription::Cell &face : elements(mesh.dimension - 1, entity))
          mesh.faces.push_back({std::move(face.nodes), mesh.boundaries.size()});
      mesh.boundaries.push_back(named_group(mesh.dimension - 1, id));
    }
  }

  std::string path;
  bool lists_groups_by_element;
  Skipped skipped;
  bool groups_are_entities = false;
  std::map<int, std::size_t> layout_of_type;
  std::unordered_map<std::size_t, std::size_t> node_of_tag;
  MeshDescription mesh;
};

class Gmsh : public MeshReader
{
public:
  explicit Gmsh(Parameters & /*parameters*/) {}

  bool reads(const std::string &path) const override
  {
    const std::string extension = extension_of(path);
    std::ifstream file(path, std::ios::binary);
    skip_byte_order_mark(file);
    return (extension == ".msh" && !is_fluent(path)) || extension == ".geo" || starts_as_mesh(file);
  }

  MeshDescription read(const std::string &path) const override
  {
    Skipped skipped;
    const double version = check_gmsh_file(path, skipped);
    return with_gmsh_errors(path, path,
                            [&]
                            {
                              const GmshSession session;
                              return Translation(path, version, skipped).run();
                            });
  }
};
} // namespace

RESIDUA_PLUGIN(Gmsh, "gmsh", "Gmsh's .msh files, with curved cells and periodic pairs.")
