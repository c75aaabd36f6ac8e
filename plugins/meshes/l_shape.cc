#include "lattice.h"

#include <residua/mesh.h>

namespace
{
using namespace residua;

class LShape : public MeshGenerator
{
public:
  explicit LShape(Parameters &parameters)
    : dimension(static_cast<unsigned>(parameters.dimension()))
  {
    if (dimension == 1)
      parameters.reject("Generator", "an l-shape needs Dimension 2 or 3.");
  }

  MeshDescription generate() const override
  {
    const Lattice lattice(std::vector<std::size_t>(dimension, 2));
    MeshDescription mesh =
        lattice.fill(std::vector<double>(dimension, -1), std::vector<double>(dimension, 1));

    constexpr std::size_t outer = 0;
    constexpr std::size_t reentrant = 1;
    mesh.boundaries = {{outer, "outer"}, {reentrant, "reentrant"}};
    const unsigned removed = dimension == 3 ? 0b101 : 0b01; // x > 0, y < 0, z > 0
    for (unsigned cell = 0; cell < mesh.cells.size(); ++cell)
      for (unsigned side = 0; side < 2 * dimension; ++side)
        if (lattice.touches_side(cell, side) != (cell == removed))
          mesh.faces.push_back(
              {lattice.face_nodes(cell, side), cell == removed ? reentrant : outer});
    mesh.cells.erase(mesh.cells.begin() + removed);
    return mesh;
  }

private:
  unsigned dimension;
};
} // namespace

RESIDUA_PLUGIN(LShape, "l-shape",
               "(-1,1)^d without the part x > 0, y < 0, z > 0, with the boundaries outer and "
               "reentrant.")
