#pragma once

#include "reader_test.h"

#include <vtk_cgns.h>
#include VTK_CGNS(cgnslib.h)

namespace residua
{
/// Writes a CGNS file, zone by zone.
class CgnsWriter
{
public:
  using Numbers = std::vector<cgsize_t>;

  CgnsWriter(const ScratchFolder &folder, const int dimension, const int format = CG_FILE_HDF5)
    : path(folder.path() / "a.cgns")
    , dimension(dimension)
  {
    cg_set_file_type(format);
    check(cg_open(path.c_str(), CG_MODE_WRITE, &file));
    check(cg_base_write(file, "Base", dimension, dimension, &base));
  }

  /// A structured zone has the numbers of its nodes in each direction.
  CgnsWriter &zone(const std::string &name, const std::string &nodes, const Numbers &lengths = {},
                   const std::string &family = "")
  {
    const Points points = points_named(nodes);
    Numbers sizes = lengths.empty() ? Numbers{static_cast<cgsize_t>(points.size()), 1} : lengths;
    for (const cgsize_t length : lengths)
      sizes.push_back(length - 1);
    sizes.resize(9);
    directions = std::max<cgsize_t>(lengths.size(), 1);
    elements = 0;
    check(cg_zone_write(file, base, name.c_str(), sizes.data(),
                        lengths.empty() ? CGNS_ENUMV(Unstructured) : CGNS_ENUMV(Structured),
                        &last_zone));
    for (int axis = 0; axis < dimension; ++axis)
      check(cg_coord_write(file, base, last_zone, CGNS_ENUMV(RealDouble),
                           (std::string("Coordinate") + "XYZ"[axis]).c_str(),
                           along(axis, points).data(), &last));
    check(cg_goto(file, base, "Zone_t", last_zone, "end"));
    return in_family(family);
  }

  /// With one element, unless there are offsets.
  CgnsWriter &section(const std::string &name, const CGNS_ENUMT(ElementType_t) type,
                      const Numbers &entries, const Numbers &offsets = {})
  {
    const cgsize_t first = elements + 1;
    elements += std::max<cgsize_t>(offsets.size(), 2) - 1;
    check(offsets.empty()
              ? cg_section_write(file, base, last_zone, name.c_str(), type, first, elements, 0,
                                 entries.data(), &last)
              : cg_poly_section_write(file, base, last_zone, name.c_str(), type, first, elements, 0,
                                      entries.data(), offsets.data(), &last));
    return *this;
  }

  CgnsWriter &patch(const std::string &name, const CGNS_ENUMT(PointSetType_t) form,
                    const Numbers &points,
                    const CGNS_ENUMT(GridLocation_t) location = CGNS_ENUMV(Vertex),
                    const std::string &family = "")
  {
    const auto type = family.empty() ? CGNS_ENUMV(BCGeneral) : CGNS_ENUMV(FamilySpecified);
    check(cg_boco_write(file, base, last_zone, name.c_str(), type, form, points.size() / directions,
                        points.data(), &last));
    check(cg_boco_gridlocation_write(file, base, last_zone, last, location));
    check(cg_goto(file, base, "Zone_t", last_zone, "ZoneBC_t", 1, "BC_t", last, "end"));
    return in_family(family);
  }

  CgnsWriter &wall_family(const std::string &name)
  {
    check(cg_family_write(file, base, name.c_str(), &last));
    check(cg_fambc_write(file, base, last, "FamBC", CGNS_ENUMV(BCWallViscous), &last));
    return *this;
  }

  CgnsWriter &solution()
  {
    check(cg_sol_write(file, base, last_zone, "Flow", CGNS_ENUMV(Vertex), &last));
    return *this;
  }

  /// Returns the path.
  std::string close()
  {
    check(cg_close(file));
    return path;
  }

private:
  static void check(const int status) { EXPECT_EQ(status, CG_OK) << cg_get_error(); }

  CgnsWriter &in_family(const std::string &family)
  {
    if (!family.empty())
      check(cg_famname_write(family.c_str()));
    return *this;
  }

  std::string path;
  int dimension;
  int file = 0;
  int base = 0;
  int last_zone = 0;
  int last = 0;
  cgsize_t directions = 1;
  cgsize_t elements = 0;
};
} // namespace residua
