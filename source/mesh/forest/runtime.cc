#include "mesh/forest/runtime.h"

#include <deal.II/base/mpi.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <string>

namespace residua
{
namespace
{
bool started_by_launcher()
{
  const std::array variables = {"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "SLURM_PROCID"};
  return std::any_of(variables.begin(), variables.end(),
                     [](const char *const name) { return std::getenv(name) != nullptr; });
}

/// A lone rank needs no daemon, no network and no survey of the machine's devices, which take
/// most of Open MPI's start-up time. The user's own settings win.
void simplify_open_mpi()
{
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  setenv("OMPI_MCA_pml", "ob1", 0);
  setenv("OMPI_MCA_btl", "self", 0);
  // Lone ranks would all share one folder, which each removes while another may be making it.
  setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
}
} // namespace

struct Runtime::Libraries
{
  // PETSc, which deal.II starts too, would act on the real command line.
  std::string program = "residua";
  std::array<char *, 2> arguments = {program.data(), nullptr};
  int argc = 1;
  char **argv = arguments.data();
  dealii::Utilities::MPI::MPI_InitFinalize session{argc, argv, 1};
};

Runtime::Runtime()
{
  if (!started_by_launcher())
    simplify_open_mpi();
  libraries = std::make_unique<Libraries>();
}

Runtime::~Runtime() = default;
} // namespace residua
