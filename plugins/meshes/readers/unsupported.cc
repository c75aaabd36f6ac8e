#include "file_types.h"

#include <residua/mesh.h>

namespace
{
using namespace residua;
using namespace residua::readers;

#ifdef RESIDUA_WITH_VTK
constexpr bool has_vtk = true;
#else
constexpr bool has_vtk = false;
#endif

bool is_med(const std::string &path)
{
  return has_extension(path, {".med", ".mmed", ".rmed"});
}

std::string advice_for(const std::string &path)
{
  if (is_fluent(path))
    return "this is a file of Ansys Fluent, which cannot be read. Export the mesh as CGNS from "
           "Ansys Meshing, ICEM CFD or Fluent, without polyhedra or pyramids, and name the .cgns "
           "file here.";
  if (is_med(path))
    return "this is a MED file, which cannot be read. Export the mesh from Salome as UNV, which "
           "keeps its groups, and name the .unv file here. Or convert it with 'gmsh FILE.med -save "
           "-o FILE.msh', by a Gmsh that has MED, as Debian's has not.";
  return "this format is read with VTK's libraries, and this Residua was built without them. "
         "Install VTK 9.1 or later (Debian's libvtk9-dev) and build again, or save the mesh as "
         "Gmsh's .msh, .unv or Abaqus .inp.";
}

class Unsupported : public MeshReader
{
public:
  explicit Unsupported(Parameters & /*parameters*/) {}

  bool reads(const std::string &path) const override
  {
    return is_fluent(path) || is_med(path) ||
           (!has_vtk && (is_vtk(path) || is_cgns(path) || is_exodus(path)));
  }

  MeshDescription read(const std::string &path) const override
  {
    throw InputError({path}, advice_for(path));
  }
};
} // namespace

RESIDUA_PLUGIN(Unsupported, "unsupported", "Says how to convert Fluent's and MED files.")
