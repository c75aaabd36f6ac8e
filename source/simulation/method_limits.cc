#include "simulation/method_limits.h"

#include "solver/collocation_sites.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace residua
{
namespace
{
void check_continuous(Case &input)
{
  if (!input.problem.positives.empty() || input.problem.traits.has_vectors)
    input.root.subsection("Discretization")
        .reject("Method", "a compressible flow needs a discontinuous method, such as sipg.");
  using Method = LinearSettings::Method;
  if (const Method linear = input.newton.linear.method;
      linear == Method::block_ilu || linear == Method::two_level_ilu)
    input.root.subsection("Solver").reject("Linear",
                                           "continuous elements have no blocks for ILU. Use auto.");
}

void check_red_black(Case &input)
{
  const Problem &problem = input.problem;
  Parameters time = input.root.subsection("Time");
  Parameters discretization = input.root.subsection("Discretization");
  if (input.root.dimension() == 3)
    time.reject("Scheme", "red-black works in 1D and 2D.");
  else if (!problem.traits.linear || !problem.traits.viscous || problem.components.size() > 1)
    time.reject("Scheme", "red-black needs a linear equation of one component, with diffusion.");
  else if (problem.continuous() == nullptr)
    discretization.reject("Method", "red-black needs continuous, which is its default.");
  else if (input.study.resolution(input.study.levels() - 1).degree > 1)
    discretization.reject("Degree", "red-black needs degree 1, which is its default.");
  if (!input.time.step)
    time.reject("Step", "red-black needs a number, since all its steps are equal.");
  if (input.adaptation.adapts())
    input.root.subsection("Adaptivity").reject("Strategy", "red-black keeps its mesh. Use none.");
}

void check_weighted(Case &input)
{
  Parameters discretization = input.root.subsection("Discretization");
  if (input.root.dimension() == 3 || input.problem.components.size() > 1 ||
      input.time.regime() != Regime::steady)
    discretization.reject(
        "Method", "weighted residuals solve a steady equation of one component, in 1D or 2D.");
  if (input.adaptation.adapts())
    input.root.subsection("Adaptivity")
        .reject("Strategy", "a global basis has no mesh to adapt. Use none.");
  if (input.study.exists())
    input.root.subsection("Study").reject("Refine",
                                          "a global basis has no mesh or degree to refine.");
  if (input.reports_spectrum)
    input.root.subsection("Solver").reject("Report spectrum",
                                           "weighted residuals have no stiffness matrix.");
}
} // namespace

void reject_what_the_method_cannot_do(Case &input)
{
  if (input.time.red_black() != nullptr)
    check_red_black(input);
  else if (input.problem.continuous() != nullptr)
    check_continuous(input);
  else if (std::holds_alternative<GlobalBasis>(input.problem.trial_space))
    check_weighted(input);
}

void check_method_on(const LocalMesh &mesh, Case &input)
{
  if (input.time.red_black() != nullptr && !input.problem.traits.linear)
    throw InputError(input.root.subsection("Time").location("Scheme"),
                     "red-black needs a linear problem, but the equation, its flux or a boundary "
                     "type has proved to be nonlinear.");
  const Parameters section = input.root.subsection("Discretization");
  const ContinuousSpace *continuous = input.problem.continuous();
  if (continuous != nullptr && (continuous->lumps_mass || continuous->lumps_load) &&
      mesh.coarse->has_simplices() && input.study.resolution(input.study.levels() - 1).degree > 1)
    throw InputError(section.location(continuous->lumps_mass ? "Mass" : "Load"),
                     "on simplices, lumping needs Degree = 1: higher degrees have row sums that "
                     "are not positive.");

  const auto *basis = std::get_if<GlobalBasis>(&input.problem.trial_space);
  if (basis == nullptr)
    return;
  if (mesh.communicator.size() > 1)
    throw InputError(section.location("Method"), "weighted residuals run on one rank.");
  if (input.mesh.is_periodic())
    throw InputError(input.root.subsection("Mesh").location("Periodic"),
                     "weighted residuals join no boundaries. Choose a periodic Basis, and "
                     "boundaries that it meets.");
  for (const std::vector<double> &point : basis->points)
    if (!site_at(mesh, point))
      throw InputError(
          section.location("Collocation points"),
          fmt::format("the point ({}) lies outside the mesh.", fmt::join(point, ", ")));
}
} // namespace residua
