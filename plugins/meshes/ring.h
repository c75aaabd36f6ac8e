#pragma once

#include "curved_blocks.h"

namespace residua
{
/// A ring around the origin. A generator derives from it, and reads its own keys into it.
class RingGenerator : public BlockGenerator
{
protected:
  RingGenerator(Parameters &parameters, const std::string &inner_name,
                const std::string &outer_name)
    : BlockGenerator(parameters, {inner_name, outer_name})
    , sides({inner_name, outer_name, "", ""})
  {
  }

  void read_cells_around(Parameters &parameters, const int fallback)
  {
    angles = spaced(0., 2. * M_PI,
                    parameters.integer("Cells around", fallback, 4, 1000, "Along the circles."));
  }

  /// Of the circles between the layers, and of the two boundaries.
  std::vector<double> radii;

private:
  void fill(CurvedBlocks &blocks) const final
  {
    blocks.add([](const double r, const double angle) { return std::polar(r, angle); }, radii,
               angles, sides);
  }

  CurvedBlocks::Sides sides;
  std::vector<double> angles;
};
} // namespace residua
