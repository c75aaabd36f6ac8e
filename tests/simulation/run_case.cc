#include "run_case.h"

#include "simulation/simulation.h"
#include "support/scratch_folder.h"

namespace
{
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
  overrides.emplace_back("Output/Fields=false");
  return run(residua::ParameterFile(PARAMETER_FILES "/" + name, overrides));
}

Summary run_settings(std::vector<std::string> settings)
{
  settings.emplace_back("Output/Fields=false");
  return run(residua::ParameterFile::from_text("", "case.prm", settings));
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
