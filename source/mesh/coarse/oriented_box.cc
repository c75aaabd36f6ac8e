#include "mesh/coarse/oriented_box.h"

#include "mesh/reference_cell.h"

namespace residua
{
OrientedBox Enclosure::box(const double margin) const
{
  OrientedBox box = {axes, nearby};
  const double widening = margin + round_off_at(nearby) + round_off_at(difference(upper, lower));
  for (unsigned d = 0; d < 3; ++d)
  {
    box.centre = moved(box.centre, (lower[d] + upper[d]) / 2, axes[d]);
    box.reach[d] = (upper[d] - lower[d]) / 2 + widening;
  }
  return box;
}

BoxAxes axes_along_edges(const Corners &corners, const int dimension)
{
  const auto longest = [&](const auto &part_of)
  {
    Coordinates found = {};
    for (int d = 0; d < dimension; ++d)
      for (unsigned k = 0; k < corners_per_face(dimension); ++k)
        if (const Coordinates part = part_of(difference(corners[corner_of_face(2 * d + 1, k)],
                                                        corners[corner_of_face(2 * d, k)]));
            dot(part, part) > dot(found, found))
          found = part;
    return found;
  };
  const Coordinates first = unit(longest([](const Coordinates &edge) { return edge; }));
  Coordinates third = {0., 0., 1.};
  if (dimension == 3)
  {
    third = longest([&](const Coordinates &edge) { return cross(first, edge); });
    // In a needle, round-off tilts that product.
    third = unit(moved(third, -dot(third, first), first));
  }
  const BoxAxes axes = {first, cross(third, first), third};
  // The corners of a curved cell need not span it.
  return std::isfinite(length(axes[1])) ? axes : BoxAxes{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
}
} // namespace residua
