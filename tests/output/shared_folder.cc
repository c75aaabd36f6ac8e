#include "output/shared_folder.h"
#include "base/shared_failure.h"
#include "support/input_error.h"

#include <gtest/gtest.h>

namespace residua
{
namespace
{
TEST(SharedFolder, AllRanksHearOfOneThatCannotSeeIt)
{
  const Communicator world(MPI_COMM_WORLD);
  const int last = world.size() - 1;
  try
  {
    await_folder(
        "results", world, [&] { return world.rank() < last; }, std::chrono::seconds(0));
    ADD_FAILURE() << "Nothing was thrown.";
  }
  catch (const SharedFailure &error)
  {
    EXPECT_TRUE(contains(error.what(), "rank " + std::to_string(last) +
                                           " does not see what rank 0 has in 'results'"));
  }
}
} // namespace
} // namespace residua
