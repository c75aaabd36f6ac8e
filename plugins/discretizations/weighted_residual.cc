#include <residua/discretization.h>

using namespace residua;

class WeightedResidual : public Discretization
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

private:
  GlobalBasis basis;
};

RESIDUA_PLUGIN(WeightedResidual, "weighted-residual",
               "Collocation, least squares or Galerkin over your own basis formulas.")
