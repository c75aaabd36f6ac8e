#include "curved_blocks.h"

namespace
{
using namespace residua;

class ForwardStep : public BlockGenerator
{
public:
  explicit ForwardStep(Parameters &parameters)
    : BlockGenerator(parameters, {"inflow", "outflow", "wall"})
  {
  }

private:
  void fill(CurvedBlocks &blocks) const override
  {
    const auto same = [](const double x, const double y) { return PlanePoint(x, y); };
    const std::vector<double> before = spaced(0., 0.6, 3);
    const std::vector<double> above = spaced(0.2, 1., 4);
    blocks.add(same, before, {0., 0.2}, {"inflow", "wall", "wall", ""});
    blocks.add(same, before, above, {"inflow", "", "", "wall"});
    blocks.add(same, spaced(0.6, 3., 12), above, {"", "outflow", "wall", "wall"});
  }
};
} // namespace

RESIDUA_PLUGIN(
    ForwardStep, "forward-step",
    "A 3 x 1 channel with a step of 0.2 from x = 0.6, in 63 squares, with the boundaries "
    "inflow, outflow and wall.")
