#include "run_case.h"

#include "simulation/simulation.h"
#include "support/scratch_folder.h"

namespace
{
const Settings without_files = {"Output/Fields=false", "Output/Report=false",
                                "Checkpoint/Enabled=false"};

Summary run(const residua::ParameterFile &file)
{
  const ScratchFolder scratch;
  const residua::Communicator ranks(MPI_COMM_SELF);
  residua::Timers timers;
  residua::Case input(file);
  residua::OutputFolder folder(scratch.path(), ranks, true);
  residua::Simulation(input, ranks, timers).run(folder);
  return Summary(scratch.path());
}
} // namespace

Summary run_shipped(const std::string &name, std::vector<std::string> overrides)
{
  overrides = overrides + without_files;
  return run(residua::ParameterFile(PARAMETER_FILES "/" + name, overrides));
}

Summary run_text(const std::string &text, const Settings &settings)
{
  return run(residua::ParameterFile::from_text(text, "case.prm", settings + without_files));
}

std::vector<std::string> manufactured(const int dimension, const std::string &solution,
                                      const std::vector<std::string> &more)
{
  std::vector<std::string> settings = {
      "Dimension=" + std::to_string(dimension), "Equation/Exact solution=" + solution,
      "Equation/Source=manufactured", "Boundary default/Value=exact"};
  settings.insert(settings.end(), more.begin(), more.end());
  return settings;
}
