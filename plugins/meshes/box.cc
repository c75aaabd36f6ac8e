#include "lattice.h"

#include <residua/mesh.h>

#include <cmath>
#include <random>

namespace
{
using namespace residua;

std::vector<std::size_t> read_cell_counts(Parameters &parameters)
{
  // Every rank holds all coarse cells, at about a kilobyte each.
  constexpr double most_cells = 2e7;
  const std::vector<double> counts =
      parameters.per_direction("Cells", 1, "The number of cells in each direction.");
  double total = 1;
  bool whole = true;
  for (const double count : counts)
  {
    total *= count;
    whole = whole && count >= 1 && count == std::floor(count);
  }
  if (whole && total <= most_cells)
    return {counts.begin(), counts.end()};

  parameters.reject("Cells", whole ? "a box can have at most 20 million cells. Use fewer, and "
                                     "raise Refinements instead."
                                   : "each count must be a whole number, at least 1.");
  std::vector<std::size_t> stand_in(counts.size(), 1);
  return stand_in;
}

class Box : public MeshGenerator
{
public:
  explicit Box(Parameters &parameters)
    : lower(parameters.per_direction("Lower corner", 0, "The least coordinates."))
    , upper(parameters.per_direction("Upper corner", 1, "The greatest coordinates."))
    , cells(read_cell_counts(parameters))
    , distortion(parameters.number("Distortion", 0,
                                   "Moves each interior node by up to this share of the cell "
                                   "size, at random but the same in every run. Below 0.5."))
  {
    for (std::size_t d = 0; d < cells.size(); ++d)
      if (upper[d] <= lower[d])
      {
        parameters.reject(parameters.is_set("Upper corner") ? "Upper corner" : "Lower corner",
                          "the upper corner must exceed the lower corner in every direction.");
        break;
      }
    if (distortion < 0 || distortion >= 0.5)
      parameters.reject("Distortion", "the share must be at least 0 and below 0.5.");
  }

  MeshDescription generate() const override
  {
    const Lattice lattice(cells);
    MeshDescription mesh = lattice.fill(lower, upper);
    if (distortion > 0)
      distort(lattice, mesh.nodes);

    const std::array names = {"left", "right", "bottom", "top", "back", "front"};
    for (unsigned side = 0; side < 2 * cells.size(); ++side)
    {
      mesh.boundaries.push_back({static_cast<int>(side), names[side]});
      for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
        if (lattice.touches_side(cell, side))
          mesh.faces.push_back({lattice.face_nodes(cell, side), side});
    }
    return mesh;
  }

private:
  void distort(const Lattice &lattice, std::vector<Coordinates> &nodes) const
  {
    // The standard fixes this generator's numbers, but not those of its distributions.
    std::mt19937 random;
    for (std::size_t node = 0; node < nodes.size(); ++node)
      if (lattice.is_interior_node(node))
      {
        Coordinates shift = {};
        do
          for (std::size_t d = 0; d < cells.size(); ++d)
            shift[d] = std::ldexp(random(), -31) - 1;
        while (std::hypot(shift[0], shift[1], shift[2]) > 1);
        for (std::size_t d = 0; d < cells.size(); ++d)
          nodes[node][d] +=
              distortion * shift[d] * (upper[d] - lower[d]) / static_cast<double>(cells[d]);
      }
  }

  std::vector<double> lower;
  std::vector<double> upper;
  std::vector<std::size_t> cells;
  double distortion;
};
} // namespace

RESIDUA_PLUGIN(Box, "box",
               "An interval, rectangle or cuboid with the sides left, right (x), bottom, top (y), "
               "back and front (z).")
