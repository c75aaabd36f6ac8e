#include "curved_blocks.h"

namespace
{
using namespace residua;

class Annulus : public BlockGenerator
{
public:
  explicit Annulus(Parameters &parameters)
    : BlockGenerator(parameters, {"inner", "outer"})
    , inner(parameters.positive("Inner radius", 0.5, "Of the hole around the origin."))
    , outer(parameters.positive("Outer radius", 1., "Of the ring."))
    , around(parameters.integer("Cells around", 8, 4, 1000, "Along the circles."))
    , across(parameters.integer("Layers", 1, 1, 1000, "From circle to circle, of equal width."))
  {
    if (outer <= inner)
      parameters.reject("Outer radius", "the outer radius must exceed the inner one.");
  }

private:
  void fill(CurvedBlocks &blocks) const override
  {
    add_ring(blocks, spaced(inner, outer, across), around, "inner", "outer");
  }

  double inner;
  double outer;
  int around;
  int across;
};
} // namespace

RESIDUA_PLUGIN(Annulus, "annulus", "A ring with the boundaries inner and outer.")
