#include "simulation/checks/memory_need.h"

#include "simulation/method.h"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <cmath>
#include <fstream>

namespace residua
{
namespace
{
/// This rank's share of its machine, its container or its batch job, in bytes.
double own_memory(const Communicator &ranks)
{
  double bytes =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  std::string group;
  std::getline(std::ifstream("/proc/self/cgroup"), group);
  for (std::filesystem::path path = group.substr(group.rfind(':') + 1);; path = path.parent_path())
  {
    if (double limit = 0.; std::ifstream("/sys/fs/cgroup" + path.string() + "/memory.max") >> limit)
      bytes = std::min(bytes, limit);
    if (!path.has_relative_path())
      break;
  }

  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(ranks.handle(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  bytes /= Communicator(machine).size();
  MPI_Comm_free(&machine);
  rlimit limit = {};
  return getrlimit(RLIMIT_AS, &limit) == 0 ? std::min(bytes, static_cast<double>(limit.rlim_cur))
                                           : bytes;
}
} // namespace

void check_memory(const Case &input, const std::size_t coarse_cells, const Communicator &ranks,
                  const std::optional<GradedMesh> &graded)
{
  const int dim = input.root.dimension();
  const Resolution finest = input.study.resolution(input.study.levels() - 1);
  const unsigned splits = finest.refinements - (graded ? input.mesh.refinements() : 0);
  const double cells =
      static_cast<double>(graded ? graded->cells : coarse_cells) * std::exp2(1. * splits * dim);
  const double block = static_cast<double>(input.problem.components.size()) *
                       std::pow(finest.degree + (input.problem.goals.empty() ? 1 : 3), dim);

  // Measured, and rounded down. A flow's implicit solver keeps dense blocks.
  const bool is_implicit =
      !std::holds_alternative<ExplicitMethod>(input.time.method) && input.method->uses_newton();
  const bool has_blocks =
      is_implicit && input.time.regime() == Regime::steady && !input.problem.positives.empty();
  const double per_value =
      (is_implicit ? 100. : 50.) + (has_blocks ? 4. * (2 * dim + 1) * block : 0.);
  const double of_coarse_mesh =
      (dim == 1 ? 200. : 400. * dim) * static_cast<double>(coarse_cells) * ranks.size();
  const double need = cells * (400. + per_value * block) + of_coarse_mesh;
  const double present = ranks.sum(own_memory(ranks));
  if (need <= present)
    return;
  const bool is_study =
      finest.refinements > input.mesh.refinements() || finest.degree > input.degree;
  throw InputError(
      is_study ? Parameters(input.root).subsection("Study").location("Levels")
      : graded ? graded->location
               : input.mesh.refinements_location(),
      fmt::format(
          "{:.3g} cells of degree {} need at least {:.3g} GB of memory, but there are {:.3g} GB. "
          "Use a coarser mesh, lower Mesh/Refinements{}, or use more machines.",
          cells, finest.degree, need / 1e9, present / 1e9, is_study ? " or Study/Levels" : ""));
}
} // namespace residua
