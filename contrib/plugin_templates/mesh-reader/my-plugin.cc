#include <residua/mesh.h>

#include <filesystem>
#include <fstream>
#include <sstream>

/// Reads a 1D mesh: each line of the file has the next node's coordinate.
class MyPlugin : public residua::MeshReader
{
public:
  explicit MyPlugin(residua::Parameters & /*parameters*/) {}

  bool reads(const std::string &path) const override
  {
    return std::filesystem::path(path).extension() == ".nodes";
  }

  residua::MeshDescription read(const std::string &path) const override
  {
    residua::MeshDescription mesh;
    mesh.dimension = 1;
    std::ifstream file(path);
    unsigned number = 0;
    for (std::string line; std::getline(file, line); ++number)
    {
      double x = 0.;
      if (!(std::istringstream(line) >> x))
        throw residua::InputError({path, number + 1}, "expected a coordinate.");
      mesh.nodes.push_back({x});
      if (number > 0)
        mesh.cells.push_back({{number - 1, number}, number});
    }
    return mesh;
  }
};

RESIDUA_PLUGIN(MyPlugin, "my-plugin", "1D meshes as lists of coordinates, in .nodes files.")
