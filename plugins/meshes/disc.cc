#include "curved_blocks.h"

namespace
{
using namespace residua;

/// A square in the middle, and four cells between it and the circle.
class Disc : public BlockGenerator
{
public:
  explicit Disc(Parameters &parameters)
    : BlockGenerator(parameters, {"outer"})
    , radius(parameters.positive("Radius", 1., "Of the circle around the origin."))
  {
  }

private:
  void fill(CurvedBlocks &blocks) const override
  {
    const double half = 0.35 * radius;
    blocks.add([](const double x, const double y) { return PlanePoint(x, y); }, {-half, half},
               {-half, half}, {});
    for (const PlanePoint turn :
         {PlanePoint(1, 0), PlanePoint(0, 1), PlanePoint(-1, 0), PlanePoint(0, -1)})
      blocks.add(
          [&](const double out, const double along)
          {
            return turn * ((1. - out) * half * PlanePoint(1., along) +
                           out * std::polar(radius, M_PI_4 * along));
          },
          {0., 1.}, {-1., 1.}, {"", "outer", "", ""});
  }

  double radius;
};
} // namespace

RESIDUA_PLUGIN(Disc, "disc", "A disc in five cells, with the boundary outer.")
