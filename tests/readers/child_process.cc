#include "../plugins/meshes/readers/child_process.h"
#include "support/input_error.h"
#include "support/scratch_folder.h"

#include <iostream>

namespace residua::readers
{
namespace
{
TEST(ChildProcess, TurnsACrashIntoASilentRefusal)
{
  const ScratchFolder folder;
  const auto crash = []() -> MeshDescription
  {
    std::cerr << "Noise";
    std::abort();
  };
  testing::internal::CaptureStderr();
  EXPECT_TRUE(contains(input_error_of([&] { ChildProcess::read(folder.write("a.e", ""), crash); }),
                       "a.e: the file is damaged"));
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
}
} // namespace
} // namespace residua::readers
