#include "curved_blocks.h"

namespace
{
using namespace residua;

class Bump : public BlockGenerator
{
public:
  explicit Bump(Parameters &parameters)
    : BlockGenerator(parameters, {"left", "right", "bottom", "top"})
    , height(parameters.number("Height", 0.0625, "The floor is y = Height exp(-25 x^2)."))
    , along(parameters.integer("Cells along", 20, 1, 1000, "In x."))
    , layers(parameters.integer("Layers", 4, 1, 1000, "From the floor to the roof."))
  {
    if (height >= roof)
      parameters.reject("Height", "the bump must stay below the roof at 0.8.");
  }

private:
  static constexpr double roof = 0.8;

  void fill(CurvedBlocks &blocks) const override
  {
    blocks.add([&](const double x, const double up)
               { return PlanePoint(x, (1. - up) * height * std::exp(-25. * x * x) + up * roof); },
               spaced(-1.5, 1.5, along), spaced(0., 1., layers),
               {"left", "right", "bottom", "top"});
  }

  double height;
  int along;
  int layers;
};
} // namespace

RESIDUA_PLUGIN(
    Bump, "bump",
    "The channel (-1.5, 1.5) x (0, 0.8) with a Gaussian bump, and the sides left, right, "
    "bottom and top.")
