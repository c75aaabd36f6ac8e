#include "ring.h"

namespace
{
using namespace residua;

class Annulus : public RingGenerator
{
public:
  explicit Annulus(Parameters &parameters)
    : RingGenerator(parameters, "inner", "outer")
  {
    const double inner = parameters.positive("Inner radius", 0.5, "Of the hole around the origin.");
    const double outer = parameters.positive("Outer radius", 1., "Of the ring.");
    read_cells_around(parameters, 8);
    radii =
        spaced(inner, outer,
               parameters.integer("Layers", 1, 1, 1000, "From circle to circle, of equal width."));
    if (outer <= inner)
      parameters.reject("Outer radius", "the outer radius must exceed the inner one.");
  }
};
} // namespace

RESIDUA_PLUGIN(Annulus, "annulus", "A ring with the boundaries inner and outer.")
