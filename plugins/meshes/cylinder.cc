#include "ring.h"

namespace
{
using namespace residua;

class Cylinder : public RingGenerator
{
public:
  explicit Cylinder(Parameters &parameters)
    : RingGenerator(parameters, "wall", "far-field")
  {
    const double radius = parameters.positive("Radius", 0.5, "Of the cylinder around the origin.");
    const double far = parameters.positive("Far field", 50., "The radius of the outer circle.");
    read_cells_around(parameters, 16);
    const int layers =
        parameters.integer("Layers", 12, 1, 1000, "Their widths grow with the radius.");
    radii = spaced(radius, far, layers, std::pow(far / radius, 1. / layers));
    if (far <= radius)
      parameters.reject("Far field", "the far field must lie beyond the radius.");
  }
};
} // namespace

RESIDUA_PLUGIN(Cylinder, "cylinder",
               "For flow past a cylinder, with the boundaries wall and far-field.")
