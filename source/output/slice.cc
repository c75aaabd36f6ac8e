#include "output/slice.h"

#include <algorithm>
#include <cmath>

namespace residua
{
namespace
{
/// Where the plane meets the edge between two points.
struct Crossing
{
  std::size_t from = 0;
  std::size_t to = 0;
  double share = 0.;
  /// A bit for each face of the cell that it lies on.
  unsigned faces = 0;
  double x = 0.;
  double y = 0.;
  double angle = 0.;
};

/// In order around the cut of the small box whose first point is `start`.
void find_polygon(const int n, const std::vector<MappedPoint> &points, const std::size_t start,
                  const double height, std::vector<Crossing> &polygon)
{
  const std::array<std::size_t, 3> strides = {1, n + 1U, (n + 1U) * (n + 1U)};
  polygon.clear();
  for (int axis = 0; axis < 3; ++axis)
    for (const int edge : {0, 1, 2, 3})
    {
      const std::size_t from =
          start + edge % 2 * strides[(axis + 1) % 3] + edge / 2 * strides[(axis + 2) % 3];
      const Coordinates &a = points[from].x;
      const Coordinates &b = points[from + strides[axis]].x;
      if ((a[2] < height) == (b[2] < height))
        continue;
      const double share = (height - a[2]) / (b[2] - a[2]);
      unsigned faces = 0;
      for (int d = 0; d < 3; ++d)
        if (const auto index = static_cast<int>(from / strides[d] % strides[1]);
            d != axis && index % n == 0)
          faces |= 1U << (2 * d + index / n);
      polygon.push_back({from, from + strides[axis], share, faces, a[0] + share * (b[0] - a[0]),
                         a[1] + share * (b[1] - a[1])});
    }
  std::array<double, 2> centre = {};
  const auto count = static_cast<double>(polygon.size());
  for (const Crossing &corner : polygon)
    centre = {centre[0] + corner.x / count, centre[1] + corner.y / count};
  for (Crossing &corner : polygon)
    corner.angle = std::atan2(corner.y - centre[1], corner.x - centre[0]);
  std::sort(polygon.begin(), polygon.end(),
            [](const Crossing &a, const Crossing &b) { return a.angle < b.angle; });
}
} // namespace

void add_slice(const int n, const std::vector<MappedPoint> &points,
               const std::vector<double> &values, const double height, const std::uint8_t degree,
               std::vector<Patch> &patches)
{
  std::vector<Crossing> polygon;
  for (int box = 0; box < n * n * n; ++box)
  {
    find_polygon(n, points, box % n + (n + 1) * (box / n % n + (n + 1) * (box / n / n)), height,
                 polygon);
    for (std::size_t i = 1; i + 1 < polygon.size(); i += 2)
    {
      const std::array<const Crossing *, 4> corners = {
          polygon.data(), &polygon[i], &polygon[std::min(i + 2, polygon.size() - 1)],
          &polygon[i + 1]};
      const auto is_outline = [&](const int a, const int b)
      { return (corners[a]->faces & corners[b]->faces) != 0 ? 1 : 0; };
      Patch &patch = patches.emplace_back();
      patch.degree = degree;
      patch.outline =
          is_outline(0, 2) + 2 * is_outline(1, 3) + 4 * is_outline(0, 1) + 8 * is_outline(2, 3);
      for (const Crossing *corner : corners)
        patch.points.push_back({static_cast<float>(corner->x), static_cast<float>(corner->y)});
      for (std::size_t field = 0; field < values.size(); field += points.size())
        for (const Crossing *corner : corners)
          patch.values.push_back((1. - corner->share) * values[field + corner->from] +
                                 corner->share * values[field + corner->to]);
    }
  }
}
} // namespace residua
