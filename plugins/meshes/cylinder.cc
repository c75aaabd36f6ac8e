#include "curved_blocks.h"

namespace
{
using namespace residua;

class Cylinder : public BlockGenerator
{
public:
  explicit Cylinder(Parameters &parameters)
    : BlockGenerator(parameters, {"wall", "far-field"})
    , radius(parameters.positive("Radius", 0.5, "Of the cylinder around the origin."))
    , far(parameters.positive("Far field", 50., "The radius of the outer circle."))
    , around(parameters.integer("Cells around", 16, 4, 1000, "Along the circles."))
    , layers(parameters.integer("Layers", 12, 1, 1000, "Their widths grow with the radius."))
  {
    if (far <= radius)
      parameters.reject("Far field", "the far field must lie beyond the radius.");
  }

private:
  void fill(CurvedBlocks &blocks) const override
  {
    add_ring(blocks, spaced(radius, far, layers, std::pow(far / radius, 1. / layers)), around,
             "wall", "far-field");
  }

  double radius;
  double far;
  int around;
  int layers;
};
} // namespace

RESIDUA_PLUGIN(Cylinder, "cylinder",
               "For flow past a cylinder, with the boundaries wall and far-field.")
