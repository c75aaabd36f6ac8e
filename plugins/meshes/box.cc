#include "lattice.h"
#include "spacing.h"

#include <residua/mesh.h>

#include <cmath>
#include <numeric>
#include <random>
#include <utility>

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
  using Shape = MeshDescription::Shape;

public:
  explicit Box(Parameters &parameters)
    : lower(parameters.per_direction("Lower corner", 0, "The least coordinates."))
    , upper(parameters.per_direction("Upper corner", 1, "The greatest coordinates."))
    , cells(read_cell_counts(parameters))
    , distortion(parameters.number("Distortion", 0,
                                   "Moves each interior node by up to this share of the cell "
                                   "size, at random but the same in every run. Below 0.5."))
    , grading(parameters.per_direction(
          "Grading", 1, "The length of the last cell over that of the first, in each direction."))
    , shape(parameters.option<Shape>("Cell shape",
                                     {{"box", Shape::box}, {"simplex", Shape::simplex}},
                                     "simplex cuts each cell into 2 triangles or 6 tetrahedra."))
    , falls(parameters.choice("Diagonal", {"rising", "falling"},
                              "Whether y rises with x along the diagonal of those cuts.") ==
            "falling")
  {
    if (*std::min_element(grading.begin(), grading.end()) <= 0)
      parameters.reject("Grading", "a ratio of lengths must be positive.");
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
    grade(mesh.nodes);

    const std::array names = {"left", "right", "bottom", "top", "back", "front"};
    for (unsigned side = 0; side < 2 * cells.size(); ++side)
    {
      mesh.boundaries.push_back({static_cast<int>(side), names[side]});
      for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
        if (lattice.touches_side(cell, side))
          mesh.faces.push_back({lattice.face_nodes(cell, side), side});
    }
    if (shape == Shape::simplex && cells.size() > 1)
      cut_into_simplices(mesh);
    return mesh;
  }

private:
  /// Stretches each evenly spaced cell linearly.
  void grade(std::vector<Coordinates> &nodes) const
  {
    for (std::size_t d = 0; d < cells.size(); ++d)
      if (grading[d] != 1 && cells[d] > 1)
      {
        const auto count = static_cast<double>(cells[d]);
        const std::vector<double> ends = spaced(lower[d], upper[d], static_cast<int>(cells[d]),
                                                std::pow(grading[d], 1 / (count - 1)));
        for (Coordinates &node : nodes)
          if (node[d] != upper[d])
          {
            const double place = count * (node[d] - lower[d]) / (upper[d] - lower[d]);
            const auto cell = static_cast<std::size_t>(place);
            node[d] = ends[cell] + (place - std::floor(place)) * (ends[cell + 1] - ends[cell]);
          }
      }
  }

  /// Kuhn's simplices of a box: one for each order in which a path from `start` takes the axes.
  /// All are right-handed if the box is.
  static std::vector<std::vector<std::size_t>> simplices_of(const std::vector<std::size_t> &corners,
                                                            const unsigned dimension,
                                                            const unsigned start)
  {
    std::vector<unsigned> axes(dimension);
    std::iota(axes.begin(), axes.end(), 0);
    std::vector<std::vector<std::size_t>> simplices;
    do
    {
      std::vector<std::size_t> &nodes = simplices.emplace_back(1, corners[start]);
      unsigned corner = start;
      bool is_mirrored = start != 0;
      for (unsigned step = 0; step < dimension; ++step)
      {
        nodes.push_back(corners[corner ^= 1U << axes[step]]);
        for (unsigned earlier = 0; earlier < step; ++earlier)
          is_mirrored = is_mirrored != (axes[earlier] > axes[step]);
      }
      if (is_mirrored)
        std::swap(nodes[0], nodes[1]);
    } while (std::next_permutation(axes.begin(), axes.end()));
    return simplices;
  }

  void cut_into_simplices(MeshDescription &mesh) const
  {
    // A falling diagonal starts at the greatest x. The sides across x do not have that direction.
    const unsigned start = falls ? 1 : 0;
    for (const MeshDescription::Cell &box : std::exchange(mesh.cells, {}))
      for (const auto &nodes : simplices_of(box.nodes, mesh.dimension, start))
        mesh.cells.push_back({nodes, mesh.cells.size() + 1, Shape::simplex});
    for (const MeshDescription::Face &face : std::exchange(mesh.faces, {}))
      for (const auto &nodes :
           simplices_of(face.nodes, mesh.dimension - 1, face.boundary < 2 ? 0 : start))
        mesh.faces.push_back({nodes, face.boundary});
  }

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
  std::vector<double> grading;
  Shape shape;
  bool falls;
};
} // namespace

RESIDUA_PLUGIN(Box, "box",
               "An interval, rectangle or cuboid with the sides left, right (x), bottom, top (y), "
               "back and front (z).")
