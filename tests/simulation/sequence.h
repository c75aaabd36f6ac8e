#pragma once

#include "run_case.h"
#include "simulation/request.h"
#include "support/input_error.h"
#include "support/scratch_folder.h"

/// Runs cases in this process, and keeps their output folders.
class Sequence : public testing::Test
{
protected:
  /// The case is `text` and then the settings. Its results go to the folder `name`.
  residua::ExitStatus serve(const std::string &name, const Settings &settings,
                            const std::string &text = "", const bool resumes = false) const
  {
    residua::Timers timers;
    return residua::serve({scratch.write("case.prm", text),
                           settings + Settings{"Output/Fields=false", "Output/Report=false"},
                           path(name), false, resumes, true},
                          residua::Communicator(MPI_COMM_SELF), timers);
  }

  Summary run(const std::string &name, const Settings &settings) const
  {
    EXPECT_EQ(serve(name, settings), residua::ExitStatus::done) << name;
    return Summary(path(name));
  }

  std::string refusal(const Settings &settings, const std::string &text = "") const
  {
    return input_error_of([&] { serve("refused", settings, text); });
  }

  std::filesystem::path path(const std::string &name) const { return scratch.path() / name; }
  std::string log(const std::string &name) const { return read_file(path(name) / "log.txt"); }

  const ScratchFolder scratch;
};
