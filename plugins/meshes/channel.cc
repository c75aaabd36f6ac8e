#include "curved_blocks.h"

namespace
{
using namespace residua;

class Channel : public BlockGenerator
{
public:
  explicit Channel(Parameters &parameters)
    : BlockGenerator(parameters, {"left", "right", "bottom", "top"})
    , start(parameters.number("Start", 0., "The least x."))
    , end(parameters.number("End", 1., "The greatest x."))
    , walls(
          Formula::join({read_wall(parameters, "Floor", "0"), read_wall(parameters, "Roof", "1")}))
    , along(parameters.integer("Cells along", 20, 1, 1000, "In x, all of one length."))
    , layers(parameters.integer("Layers", 4, 1, 1000, "From the floor to the roof."))
    , where(parameters.location("Generator"))
  {
    if (end <= start)
      parameters.reject("End", "it must exceed Start.");
  }

private:
  static Formula read_wall(Parameters &parameters, const std::string &key,
                           const std::string &fallback)
  {
    Formula wall = parameters.formula(key, fallback, "Its y, as a formula in x.");
    for (const Variable other :
         {Variable::y, Variable::z, Variable::t, Variable::material_id, Variable::material_tag})
      if (wall.depends_on(other))
        parameters.reject(key, "it can depend only on x.");
    return wall;
  }

  PlanePoint point(const double x, const double up) const
  {
    std::array<double, 2> y = {};
    walls.evaluate({1, &x}, y.data());
    if (!(y[0] < y[1] && std::isfinite(y[1] - y[0])))
      throw InputError(where, "Roof does not lie above Floor at x = " + std::to_string(x) + ".");
    return {x, (1. - up) * y[0] + up * y[1]};
  }

  void fill(CurvedBlocks &blocks) const override
  {
    blocks.add([&](const double x, const double up) { return point(x, up); },
               spaced(start, end, along), spaced(0., 1., layers),
               {"left", "right", "bottom", "top"});
    if (!blocks.rough_places.empty())
      throw InputError(where, "a wall has a kink, or turns too fast, within the cell at x = " +
                                  std::to_string(blocks.rough_places[0].real()) +
                                  ". Choose 'Cells along' so that a cell ends there, or raise it.");
  }

  double start;
  double end;
  /// The floor and the roof.
  Formula walls;
  int along;
  int layers;
  Location where;
};
} // namespace

RESIDUA_PLUGIN(Channel, "channel",
               "The region between two formulas in x, with the sides left, right, bottom and top.")
