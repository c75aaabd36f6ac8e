#include "base/communicator.h"
#include "mesh/forest/runtime.h"

#include <gtest/gtest.h>

/// The main function of the tests that need MPI. Ranks after the first report only failures.
int main(int argc, char **argv)
{
  const residua::Runtime runtime;
  GTEST_FLAG_SET(brief, residua::Communicator(MPI_COMM_WORLD).rank() > 0);
  testing::InitGoogleTest(&argc, argv);
  return RUN_ALL_TESTS();
}
