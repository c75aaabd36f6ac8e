#include "mesh/coarse/facet.h"

#include <algorithm>
#include <limits>

namespace residua
{
namespace
{
/// The ends of the place where a facet cuts the plane of another. In 2D they are one point.
std::optional<std::array<Coordinates, 2>> cut(const Facet &facet, const Facet &plane,
                                              const double depth)
{
  const int n = facet.dimension;
  std::array<double, 3> heights = {};
  for (int k = 0; k < 3; ++k)
    heights[k] = plane.height_of(facet.corners[k < n ? k : 0]);
  const auto [lowest, highest] = std::minmax_element(heights.begin(), heights.end());
  if (*lowest >= -depth || *highest <= depth)
    return std::nullopt;

  std::array<Coordinates, 2> ends = {};
  for (int k = 0, found = 0; k < n; ++k)
    if (const int next = (k + 1) % n; (heights[k] < 0.) != (heights[next] < 0.))
      ends[found++] = moved(facet.corners[k], heights[k] / (heights[k] - heights[next]),
                            difference(facet.corners[next], facet.corners[k]));
  return ends;
}
} // namespace

Coordinates Facet::centre() const
{
  Coordinates centre = corners[0];
  for (int k = 1; k < dimension; ++k)
    centre = moved(centre, 1. / dimension, difference(corners[k], corners[0]));
  return centre;
}

bool Facet::covers(const Coordinates &point) const
{
  // No point may slip through between two facets.
  constexpr double rim = 1e-6;
  for (int k = 0; dimension > 1 && k < dimension; ++k)
  {
    const Coordinates edge = difference(corners[(k + 1) % dimension], corners[k]);
    const Coordinates across = dimension == 2 ? edge : cross(normal, edge);
    const Coordinates to_opposite =
        difference(corners[(k + dimension - 1) % dimension], corners[k]);
    if (dot(difference(point, corners[k]), across) / dot(to_opposite, across) < -rim)
      return false;
  }
  return true;
}

double Facet::distance_to(const Coordinates &point) const
{
  if (covers(point))
    return std::abs(height_of(point));
  double least = std::numeric_limits<double>::max();
  for (int k = 0; k < dimension; ++k)
  {
    const Coordinates edge = difference(corners[(k + 1) % dimension], corners[k]);
    const Coordinates offset = difference(point, corners[k]);
    const double along = std::clamp(dot(offset, edge) / dot(edge, edge), 0., 1.);
    least = std::min(least, length(moved(offset, -along, edge)));
  }
  return least;
}

std::optional<Coordinates> crossing(const Facet &a, const Facet &b, const double depth)
{
  const auto on_a = cut(a, b, depth);
  const auto on_b = on_a ? cut(b, a, depth) : std::nullopt;
  if (!on_b)
    return std::nullopt;
  const Coordinates &start = on_a->front();
  if (a.dimension == 2)
    return start;

  // Both cuts lie on the line in which the planes meet.
  const Coordinates line = difference(on_a->back(), start);
  const auto along = [&](const Coordinates &end)
  { return dot(difference(end, start), line) / dot(line, line); };
  const double from = std::max(0., std::min(along(on_b->front()), along(on_b->back())));
  const double to = std::min(1., std::max(along(on_b->front()), along(on_b->back())));
  if ((to - from) * length(line) <= depth)
    return std::nullopt;
  return moved(start, (from + to) / 2, line);
}
} // namespace residua
