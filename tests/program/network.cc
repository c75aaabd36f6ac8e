#include "program.h"

#include <map>
#include <set>
#include <sstream>

namespace
{
namespace fs = std::filesystem;

const std::string peak =
    "poisson/peak.prm --set Adaptivity/Tolerance=0.1 --set Checkpoint/Interval=0 --output o ";
const std::string stop = "--set 'Checkpoint/Wall time limit=1e-9' ";

/// Runs the program on the file system of network_mock/mock.cc.
class Network : public Program
{
protected:
  struct Call
  {
    int rank = 0;
    std::string name;
    fs::path path;
  };

  Result run_with(const std::string &faults, const std::string &arguments, const int ranks) const
  {
    return wait_for(start(arguments, ranks,
                          "export LD_PRELOAD='" NETWORK_MOCK "' "
                          "ASAN_OPTIONS=$ASAN_OPTIONS:verify_asan_link_order=0 " +
                              faults));
  }

  std::vector<Call> calls() const
  {
    std::vector<Call> all;
    std::istringstream log(text("calls"));
    for (Call call; log >> call.rank >> call.name >> call.path;)
      all.push_back(call);
    return all;
  }

  /// The content of each file below a folder.
  std::map<std::string, std::string> files_in(const std::string &name) const
  {
    std::map<std::string, std::string> files;
    for (const auto &entry : fs::recursive_directory_iterator(folder.path() / name))
      files[entry.path().lexically_relative(folder.path() / name)] =
          entry.is_directory() ? "" : read_file(entry.path());
    return files;
  }

  std::size_t drafts() const
  {
    const auto files = files_in("o");
    return std::count_if(files.begin(), files.end(),
                         [](const auto &file)
                         { return fs::path(file.first).extension() == ".part"; });
  }
};

TEST_F(Network, NoDraftNameIsUsedTwiceAndNoneIsLeft)
{
  ASSERT_EQ(run_with("", peak + stop, 2).status, 3);
  // Each kill leaves a draft, and the next run comes to write the same thing again.
  for (const std::string victim :
       {"checkpoint/000002", "checkpoint/000002", "cells-0", "solution.pvd", "parameters.prm"})
  {
    ASSERT_EQ(run_with("MOCK_KILL=" + victim, peak + "--resume", 1).status, -SIGKILL) << victim;
    EXPECT_GT(drafts(), 0U) << victim;
  }
  ASSERT_EQ(run_with("", peak + "--resume", 2).status, 0);
  EXPECT_EQ(drafts(), 0U);
  ASSERT_EQ(run_with("", peak, 2).status, 0);

  std::set<fs::path> created;
  std::size_t checkpoints = 0;
  for (const Call &call : calls())
    if (call.name == "create" && call.path != "o/checkpoint" && call.path != "o/solution")
    {
      EXPECT_TRUE(created.insert(call.path).second) << call.path;
      checkpoints += call.path.parent_path() == "o/checkpoint" ? 1 : 0;
    }
  EXPECT_GE(checkpoints, 2 * summary("o")["/cycles"]);
}

TEST_F(Network, ARerunLeavesTheEarlierResultsAlone)
{
  ASSERT_EQ(run(peak + stop, 2).status, 3);
  for (const auto &[name, aside] : {std::pair("/checkpoint", "o.1"), {"/solution", "o.2"}})
  {
    const std::string stale = std::string("o") + name;
    const std::string moved = std::string(aside) + name;
    const auto before = files_in(stale);
    const Result result =
        run_with(("MOCK_STALE=" + stale).append(" MOCK_MOVED=" + moved), peak + stop, 2);
    ASSERT_EQ(result.status, 3) << result.errors;
    EXPECT_TRUE(files_in(moved) == before) << name;
    EXPECT_TRUE(exists("o/checkpoint/000001/cells-1"));
    EXPECT_TRUE(exists("o/solution/solution-00000.0001.vtu"));
  }
}

TEST_F(Network, NoRankResumesFromAnotherCheckpointOfThatNumber)
{
  ASSERT_EQ(run(peak + stop + "--set Mesh/Refinements=3", 2).status, 3);
  ASSERT_EQ(run(peak + stop, 2).status, 3);
  fs::copy(folder.path() / "o", folder.path() / "calm", fs::copy_options::recursive);
  const Result result = run_with("MOCK_STALE=o/checkpoint/000001 MOCK_MOVED=o.1/checkpoint/000001",
                                 peak + "--resume", 2);
  ASSERT_EQ(result.status, 0) << result.errors;
  EXPECT_TRUE(contains(result.out, "Resuming from 'o/checkpoint/000001'"));
  fs::rename(folder.path() / "o", folder.path() / "stale");
  fs::rename(folder.path() / "calm", folder.path() / "o");
  ASSERT_EQ(run(peak + "--resume", 2).status, 0);
  EXPECT_EQ(summary("stale").statistics.at("estimate"), summary("o").statistics.at("estimate"));
}

TEST_F(Network, OldCheckpointsStayUnlessTheNewOneIsWhole)
{
  // A directional mesh has no levels to lose.
  const std::string isotropic = peak + "--set Adaptivity/Splits=isotropic ";
  ASSERT_EQ(run(isotropic + stop).status, 3);
  ASSERT_EQ(run(isotropic + stop + "--resume").status, 3);
  const auto before = files_in("o/checkpoint");
  for (const std::string file : {"cells-0", "cells-1", "levels", "header"})
  {
    const Result result = run_with("MOCK_LOSE=" + file, isotropic + "--resume", 2);
    EXPECT_EQ(result.status, 1);
    EXPECT_TRUE(contains(result.errors, "does not read back"));
    EXPECT_TRUE(contains(result.errors, file));
    EXPECT_TRUE(files_in("o/checkpoint") == before) << file;
  }
  EXPECT_EQ(run(peak + "--resume").status, 0);
}

TEST_F(Network, OtherRanksTouchOnlyCheckpointsAndTheirPieces)
{
  ASSERT_EQ(run_with("", peak + stop, 2).status, 3);
  ASSERT_EQ(run_with("", peak + "--resume", 2).status, 0);
  std::set<std::string> touched;
  for (const Call &call : calls())
    if (call.rank > 0)
      touched.insert(*std::next(call.path.begin()));
  EXPECT_EQ(touched, (std::set<std::string>{"checkpoint", "solution"}));
}

TEST_F(Network, TheLockedListIsReadAndWritten)
{
  folder.write("o/.residua", "mine.csv\n");
  folder.write("o/mine.csv", "a plugin's table");
  const Result result = run_with("", peak, 1);
  ASSERT_EQ(result.status, 0) << result.errors;
  EXPECT_EQ(text("o.1/mine.csv"), "a plugin's table");
  EXPECT_EQ(text("o/.residua").rfind("mine.csv\nparameters.prm\n", 0), 0U);
}
} // namespace
