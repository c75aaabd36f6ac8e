#pragma once

#include "binary_file.h"
#include "cell_kind.h"
#include "skipped.h"

#include <vtk_cgns.h>
#include VTK_CGNS(cgnslib.h)
#include VTK_CGNS(cgns_io.h)

namespace residua::readers::cgns
{
using Numbers = std::vector<cgsize_t>;
/// Of a node in a structured zone, from 1. Entries beyond the dimension are 1.
using Index = std::array<cgsize_t, 3>;
using ElementType = CGNS_ENUMT(ElementType_t);
using GridLocation = CGNS_ENUMT(GridLocation_t);

/// Elements with successive numbers.
struct Section
{
  std::string name;
  ElementType type = CGNS_ENUMV(ElementTypeNull);
  cgsize_t first = 0;
  std::size_t elements = 0;
  /// The nodes of each element, after its type if that is MIXED.
  Numbers entries = {};
};

/// The place of a boundary condition.
struct Patch
{
  std::string name;
  std::string family;
  bool is_wall = false;
  GridLocation location = CGNS_ENUMV(Vertex);
  /// The first and the last of each run of points.
  std::vector<std::array<Index, 2>> ranges = {};
};

struct Zone
{
  std::string name;
  std::string family;
  bool is_structured = false;
  /// The number of indices of a node.
  int directions = 1;
  Index last_node = {1, 1, 1};
  std::vector<Coordinates> nodes = {};
  std::vector<Section> sections = {};
  std::vector<Patch> patches = {};
};

/// The calls of the CGNS library that VTK brings.
class File : public BinaryFile
{
public:
  explicit File(const std::string &path)
    : BinaryFile(path)
  {
    if (!is_hdf5() && start().find("ADF Database") == std::string_view::npos)
      fail("the file is empty, cut off or not a CGNS file: it is in neither HDF5 nor ADF.");
    check(cg_open(plain_path().c_str(), CG_MODE_READ, &handle));
  }

  File(const File &) = delete;
  File &operator=(const File &) = delete;

  ~File() { cg_close(handle); }

  /// Those of the first base that has any.
  std::vector<Zone> read_zones(Skipped &skipped)
  {
    std::vector<Zone> zones;
    for (int each = 1, bases = number_of(cg_nbases); each <= bases; ++each)
    {
      Name name = {};
      int coordinates = 0;
      check(cg_base_read(handle, each, name.data(), &dimension, &coordinates));
      const int zone_count = number_of(cg_nzones, each);
      if (!zones.empty() || zone_count == 0)
      {
        skipped.add("bases", name.data());
        continue;
      }
      base = each;
      double id = 0;
      check(cg_base_id(handle, base, &id));
      list_unused_children(id, skipped);
      find_wall_families();
      for (int zone = 1; zone <= zone_count; ++zone)
        zones.push_back(read_zone(zone, skipped));
    }
    if (zones.empty())
      fail("the file holds no CGNS zone.");
    return zones;
  }

private:
  /// A family's may be a path.
  using Name = std::array<char, (CGIO_MAX_NAME_LENGTH + 1) * CG_MAX_GOTO_DEPTH + 1>;
  using ConditionType = CGNS_ENUMT(BCType_t);

  void check(const int status) const
  {
    if (status != CG_OK)
      fail_in("CGNS", cg_get_error());
  }

  template <typename Counter, typename... Parents>
  int number_of(const Counter &counter, const Parents... parents) const
  {
    int number = 0;
    check(counter(handle, parents..., &number));
    return number;
  }

  void list_unused_children(const double id, Skipped &skipped) const
  {
    static const std::set<std::string> used = {"Zone_t",   "ZoneType_t",  "GridCoordinates_t",
                                               "ZoneBC_t", "Elements_t",  "FamilyName_t",
                                               "Family_t", "Descriptor_t"};
    const int database = number_of(cg_get_cgio);
    int children = 0;
    cgio_number_children(database, id, &children);
    std::vector<double> ids(count(children));
    if (children > 0)
      cgio_children_ids(database, id, 1, children, &children, ids.data());
    for (const double child : ids)
      if (Name label = {};
          cgio_get_label(database, child, label.data()) == CG_OK && used.count(label.data()) == 0)
        skipped.add("entries of the types", label.data());
  }

  static bool is_wall(const ConditionType type)
  {
    return starts_with(cg_BCTypeName(type), "BCWall");
  }

  void find_wall_families()
  {
    for (int family = 1, families = number_of(cg_nfamilies, base); family <= families; ++family)
    {
      Name name = {};
      Name condition = {};
      int conditions = 0;
      int shapes = 0;
      ConditionType type = CGNS_ENUMV(BCTypeNull);
      check(cg_family_read(handle, base, family, name.data(), &conditions, &shapes));
      if (conditions > 0)
        check(cg_fambc_read(handle, base, family, 1, condition.data(), &type));
      if (is_wall(type))
        wall_families.insert(name.data());
    }
  }

  /// Of the entry that cg_goto has chosen. Pointwise has a word for none.
  static std::string family_here()
  {
    Name name = {};
    if (cg_famname_read(name.data()) != CG_OK || std::string_view(name.data()) == "Unspecified")
      return "";
    return std::filesystem::path(name.data()).filename();
  }

  Zone read_zone(const int number, Skipped &skipped) const
  {
    Name name = {};
    std::array<cgsize_t, 9> sizes = {};
    CGNS_ENUMT(ZoneType_t) type = CGNS_ENUMV(ZoneTypeNull);
    double id = 0;
    check(cg_zone_read(handle, base, number, name.data(), sizes.data()));
    check(cg_zone_type(handle, base, number, &type));
    check(cg_zone_id(handle, base, number, &id));
    list_unused_children(id, skipped);
    check(cg_goto(handle, base, "Zone_t", number, "end"));

    Zone zone = {name.data(), family_here(), type == CGNS_ENUMV(Structured)};
    zone.directions = zone.is_structured ? std::clamp(dimension, 1, 3) : 1;
    std::copy_n(sizes.begin(), zone.directions, zone.last_node.begin());
    read_nodes(number, zone);
    for (int each = 1, all = number_of(cg_nsections, base, number); each <= all; ++each)
      zone.sections.push_back(read_section(number, each));
    for (int each = 1, all = number_of(cg_nbocos, base, number); each <= all; ++each)
      zone.patches.push_back(read_patch(number, each, zone.directions));
    return zone;
  }

  void read_nodes(const int number, Zone &zone) const
  {
    std::set<std::string> present;
    for (int each = 1, all = number_of(cg_ncoords, base, number); each <= all; ++each)
    {
      Name name = {};
      CGNS_ENUMT(DataType_t) type = CGNS_ENUMV(DataTypeNull);
      check(cg_coord_info(handle, base, number, each, &type, name.data()));
      present.insert(name.data());
    }
    std::size_t nodes = 1;
    for (const cgsize_t length : zone.last_node)
      nodes = count(static_cast<std::int64_t>(nodes * count(length)));
    zone.nodes.resize(nodes);
    std::vector<double> x(nodes);
    const Index first = {1, 1, 1};
    for (int axis = 0; axis < 3; ++axis)
    {
      const std::string name = std::string("Coordinate") + "XYZ"[axis];
      if (present.count(name) == 0 && axis >= dimension)
        continue;
      if (present.count(name) == 0)
        fail("zone " + excerpt(zone.name) + " has no " + name +
             ". Only Cartesian coordinates are supported.");
      check(cg_coord_read(handle, base, number, name.c_str(), CGNS_ENUMV(RealDouble), first.data(),
                          zone.last_node.data(), x.data()));
      for (std::size_t node = 0; node < nodes; ++node)
        if (zone.nodes[node][axis] = x[node]; !std::isfinite(x[node]))
          fail("zone " + excerpt(zone.name) + " has a coordinate that is not a finite number.");
    }
  }

  Section read_section(const int zone, const int number) const
  {
    Name name = {};
    Section section;
    cgsize_t last = 0;
    cgsize_t entries = 0;
    int on_boundary = 0;
    int has_parents = 0;
    check(cg_section_read(handle, base, zone, number, name.data(), &section.type, &section.first,
                          &last, &on_boundary, &has_parents));
    section.name = name.data();
    if (section.type == CGNS_ENUMV(NGON_n) || section.type == CGNS_ENUMV(NFACE_n))
      fail(polyhedra_refusal("section " + excerpt(section.name)));
    section.elements = count(std::int64_t{last} - section.first + 1);
    check(cg_ElementDataSize(handle, base, zone, number, &entries));
    section.entries.resize(count(entries));
    if (section.type == CGNS_ENUMV(MIXED))
      check(cg_poly_elements_read(handle, base, zone, number, section.entries.data(),
                                  Numbers(section.elements + 1).data(), nullptr));
    else if (section.elements > 0)
      check(cg_elements_read(handle, base, zone, number, section.entries.data(), nullptr));
    return section;
  }

  Patch read_patch(const int zone, const int number, const int directions) const
  {
    Name name = {};
    ConditionType type = CGNS_ENUMV(BCTypeNull);
    CGNS_ENUMT(PointSetType_t) form = CGNS_ENUMV(PointSetTypeNull);
    CGNS_ENUMT(DataType_t) normal_type = CGNS_ENUMV(DataTypeNull);
    std::array<int, 3> normal = {};
    cgsize_t points = 0;
    cgsize_t normals = 0;
    int data_sets = 0;
    check(cg_boco_info(handle, base, zone, number, name.data(), &type, &form, &points,
                       normal.data(), &normals, &normal_type, &data_sets));
    Numbers indices(count(points) * directions);
    if (points > 0)
      check(cg_boco_read(handle, base, zone, number, indices.data(), nullptr));
    check(cg_goto(handle, base, "Zone_t", zone, "ZoneBC_t", 1, "BC_t", number, "end"));

    Patch patch = {name.data(), family_here()};
    patch.is_wall = is_wall(type) || wall_families.count(patch.family) > 0;
    check(cg_boco_gridlocation_read(handle, base, zone, number, &patch.location));
    const bool of_elements = form == CGNS_ENUMV(ElementRange) || form == CGNS_ENUMV(ElementList);
    if (of_elements && patch.location == CGNS_ENUMV(Vertex))
      patch.location = CGNS_ENUMV(FaceCenter);
    const cgsize_t step =
        form == CGNS_ENUMV(PointRange) || form == CGNS_ENUMV(ElementRange) ? 2 : 1;
    for (cgsize_t point = 0; point + step <= points; point += step)
    {
      std::array<Index, 2> range = {{{1, 1, 1}, {1, 1, 1}}};
      for (int axis = 0; axis < directions; ++axis)
        std::tie(range[0][axis], range[1][axis]) = std::minmax(
            indices[point * directions + axis], indices[(point + step - 1) * directions + axis]);
      patch.ranges.push_back(range);
    }
    return patch;
  }

  int handle = 0;
  int base = 0;
  /// Of the cells.
  int dimension = 0;
  std::set<std::string> wall_families;
};
} // namespace residua::readers::cgns
