#include "adaptation/cell_place.h"
#include "support/random_space.h"

#include <gtest/gtest.h>

#include <set>

namespace residua
{
namespace
{
/// Those sides of the unit box on which a face's worth of the corners lie.
std::set<std::string> sides_at(const std::vector<Coordinates> &corners, const int dimension)
{
  const std::array names = {"left", "right", "bottom", "top", "back", "front"};
  std::set<std::string> sides;
  for (int side = 0; side < 2 * dimension; ++side)
    if (std::count_if(corners.begin(), corners.end(),
                      [&](const Coordinates &x)
                      { return std::abs(x[side / 2] - side % 2) < 1e-12; }) >= dimension)
      sides.insert(names[side]);
  return sides;
}

void check_places(const RandomSpaceSettings &settings)
{
  const RandomSpace random(settings);
  const int dim = settings.dimension;
  PlaceView<CellPlace> view(random.space->mesh());
  for (unsigned cell = 0; cell < random.space->mesh().owned; ++cell)
  {
    const CellPlace &place = view.at(cell);
    const std::vector<Coordinates> corners = place.corners();
    ASSERT_EQ(std::set(corners.begin(), corners.end()).size(),
              settings.has_simplices ? dim + 1 : 1 << dim);
    for (int d = 0; d < 3; ++d)
    {
      double sum = 0.;
      for (const Coordinates &corner : corners)
        sum += corner[d];
      EXPECT_NEAR(place.centre()[d], sum / static_cast<double>(corners.size()), 1e-14);
    }
    std::set<std::string> names;
    for (const MeshDescription::Group &boundary : place.boundaries())
      names.insert(boundary.name);
    EXPECT_EQ(names, sides_at(corners, dim));
    EXPECT_EQ(place.material().name, "0");
  }
}

TEST(CellPlace, HasTheCentreAndTheBoundariesThatItsCornersImply)
{
  for (const int dimension : {1, 2, 3})
    check_places({dimension});
  check_places({2, 1, CellShapes::distorted, 1, 1, 2, 1, true});
  check_places({3, 1, CellShapes::distorted, 1, 1, 0, 1, true});
}
} // namespace
} // namespace residua
