#include "support/random_space.h"

#include <gtest/gtest.h>

#include <algorithm>

namespace residua
{
namespace
{
TEST(Space, GhostsHaveTheirOwnersEntriesAtTheirGlobalOffsets)
{
  for (const int dimension : {2, 3})
  {
    const RandomSpace shared({dimension, 2});
    const RandomSpace whole({dimension, 2}, MPI_COMM_SELF);
    const Space &space = *shared.space;
    EXPECT_EQ(space.global_size(), whole.space->size());
    EXPECT_EQ(space.degree_range(), (std::array{1, 4}));

    Vector entries = random_vector(space, 1);
    Vector ghosts;
    space.fetch_ghosts(entries, ghosts);
    entries.insert(entries.end(), ghosts.begin(), ghosts.end());
    const Vector expected = random_vector(*whole.space, 1);
    const std::vector<std::size_t> offsets = space.global_offsets();
    for (unsigned cell = 0; cell < space.mesh().cells.size(); ++cell)
      EXPECT_TRUE(std::equal(entries.begin() + space.offset(cell),
                             entries.begin() + space.offset(cell + 1),
                             expected.begin() + offsets[cell]));
  }
}
} // namespace
} // namespace residua
