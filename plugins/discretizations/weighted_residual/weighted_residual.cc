#include "collocation_sites.h"
#include "weighted_run.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

using namespace residua;

/// They only hold the solution for the output.
class SmoothElements : public DiscontinuousElements
{
public:
  bool has_jumps() const override { return false; }
  bool captures_shocks() const override { return false; }
};

class GlobalMethod : public Method
{
public:
  explicit GlobalMethod(GlobalBasis basis_)
    : basis(std::move(basis_))
  {
  }

  std::shared_ptr<const Elements> elements() const override
  {
    return std::make_shared<SmoothElements>();
  }

  bool refines_locally() const override { return false; }

  void check(Case &input) const override
  {
    Parameters discretization = input.root.subsection("Discretization");
    if (input.root.dimension() == 3 || input.problem.components.size() > 1 ||
        input.time.regime() != Regime::steady)
      discretization.reject(
          "Method", "weighted residuals solve a steady equation of one component, in 1D or 2D.");
    if (!input.problem.point_sources.empty())
      input.root.subsection("Equation")
          .reject("Point sources", "weighted residuals have none. Use sipg.");
    if (input.adaptation.adapts())
      input.root.subsection("Adaptivity")
          .reject("Strategy", "a global basis has no mesh to adapt. Use none.");
    if (!input.problem.goals.empty())
      input.root.subsection("Adaptivity")
          .reject("Goal", "weighted residuals have no adjoint. Use sipg.");
    if (input.study.exists())
      input.root.subsection("Study").reject("Refine",
                                            "a global basis has no mesh or degree to refine.");
    if (input.reports_spectrum)
      input.root.subsection("Solver").reject("Report spectrum",
                                             "weighted residuals have no stiffness matrix.");
  }

  void check_mesh(const LocalMesh &mesh, Case &input) const override
  {
    const Parameters section = input.root.subsection("Discretization");
    if (mesh.communicator.size() > 1)
      throw InputError(section.location("Method"), "weighted residuals run on one rank.");
    if (mesh.coarse->has_interior_conditions())
      throw InputError(section.location("Method"),
                       "weighted residuals have no conditions on interior faces. Use sipg.");
    if (input.mesh.is_periodic())
      throw InputError(input.root.subsection("Mesh").location("Periodic"),
                       "weighted residuals join no boundaries. Choose a periodic Basis, and "
                       "boundaries that it meets.");
    for (const std::vector<double> &point : basis.points)
      if (!site_at(mesh, point))
        throw InputError(
            section.location("Collocation points"),
            fmt::format("the point ({}) lies outside the mesh.", fmt::join(point, ", ")));
  }

  /// The basis, not the data, may have to meet the boundary conditions.
  void check_data(const std::shared_ptr<const Space> & /*space*/, Case & /*input*/) const override
  {
  }

  std::string describe(const Space & /*space*/) const override
  {
    return fmt::format("{} basis functions", basis.functions.size());
  }

  std::optional<Attempt> run(const Run &run) const override
  {
    run_weighted_residuals(run, basis);
    return std::nullopt;
  }

private:
  GlobalBasis basis;
};

class WeightedResidual : public Discretization, public MethodPlugin
{
  using Weighting = GlobalBasis::Weighting;

public:
  explicit WeightedResidual(Parameters &parameters)
  {
    basis.functions = parameters.formula(
        "Basis", "", "The functions N_m of u = Offset + a_1 N_1 + a_2 N_2 + ...", {{}});
    basis.offset = parameters.formula(
        "Offset", "0",
        "The part of u that has no coefficient; usually it meets the boundary conditions.");
    basis.weighting = parameters.option<Weighting>(
        "Weighting",
        {{"galerkin", Weighting::galerkin},
         {"least-squares", Weighting::least_squares},
         {"collocation", Weighting::collocation}},
        "The residual is orthogonal to the N_m, or least in L2, or 0 in some points.");
    basis.points = parameters.points(
        "Collocation points",
        "One on the boundary takes the boundary's residual. The default: Chebyshev points.");
    basis.boundary_weight = parameters.positive(
        "Boundary weight", 1., "The factor of the residual of a Dirichlet condition.");

    constexpr unsigned most_functions = 200;
    if (!parameters.is_set("Basis"))
      parameters.reject("Basis", "weighted residuals need one, such as 'x*(1-x); x^2*(1-x)'.");
    else if (basis.functions.size() > most_functions)
      parameters.reject("Basis", "it can have at most 200 functions.");
    else if (!basis.points.empty() && basis.points.size() < basis.functions.size() &&
             basis.weighting == Weighting::collocation)
      parameters.reject("Collocation points", "there must be at least one for each of the " +
                                                  std::to_string(basis.functions.size()) +
                                                  " functions.");
  }

  // No function jumps.
  double theta() const override { return 0.; }
  double penalty(const FaceSize & /*face*/) const override { return 0.; }

  TrialSpace trial_space() const override { return basis; }

  std::unique_ptr<Method> implement(const TrialSpace &space,
                                    const TimeMethod & /*time*/) const override
  {
    return std::make_unique<GlobalMethod>(std::get<GlobalBasis>(space));
  }

private:
  GlobalBasis basis;
};

RESIDUA_PLUGIN(WeightedResidual, "weighted-residual",
               "Collocation, least squares or Galerkin over your own basis formulas.")
