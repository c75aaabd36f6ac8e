#include "curved_blocks.h"

namespace
{
using namespace residua;

class ForwardStep : public BlockGenerator
{
public:
  explicit ForwardStep(Parameters &parameters)
    : BlockGenerator(parameters, {"inflow", "outflow", "wall"})
    , along(parameters.integer("Cells along", 3, 1, 1000,
                               "In x before the step; there are four times as many on it."))
    , layers(
          parameters.integer("Layers", 1, 1, 1000,
                             "In the height of the step; there are four times as many above it."))
  {
  }

private:
  void fill(CurvedBlocks &blocks) const override
  {
    const auto same = [](const double x, const double y) { return PlanePoint(x, y); };
    const std::vector<double> before = spaced(0., 0.6, along);
    const std::vector<double> above = spaced(0.2, 1., 4 * layers);
    blocks.add(same, before, spaced(0., 0.2, layers), {"inflow", "wall", "wall", ""});
    blocks.add(same, before, above, {"inflow", "", "", "wall"});
    blocks.add(same, spaced(0.6, 3., 4 * along), above, {"", "outflow", "wall", "wall"});
  }

  int along;
  int layers;
};
} // namespace

RESIDUA_PLUGIN(ForwardStep, "forward-step",
               "A 3 x 1 channel with a step of 0.2 from x = 0.6, by default in 63 squares, with "
               "the boundaries "
               "inflow, outflow and wall.")
