#include <residua/mesh.h>

/// The trapezium below y = 1 + slope x, for x from 0 to 1, as one cell.
class MyPlugin : public residua::MeshGenerator
{
public:
  explicit MyPlugin(residua::Parameters &parameters)
    : slope(parameters.positive("Slope", 1., "The slope of the roof."))
  {
  }

  residua::MeshDescription generate() const override
  {
    residua::MeshDescription mesh;
    mesh.dimension = 2;
    mesh.nodes = {{0., 0.}, {1., 0.}, {0., 1.}, {1., 1. + slope}};
    mesh.cells = {{{0, 1, 2, 3}}};
    mesh.boundaries = {{0, "walls"}, {1, "roof"}};
    mesh.faces = {{{0, 1}, 0}, {{0, 2}, 0}, {{1, 3}, 0}, {{2, 3}, 1}};
    return mesh;
  }

private:
  double slope;
};

RESIDUA_PLUGIN(MyPlugin, "my-plugin", "A trapezium, with the boundaries walls and roof.")
