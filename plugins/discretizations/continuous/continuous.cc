#include "../interior_penalty.h"
#include "continuous_galerkin.h"

using namespace residua;

/// The penalty serves only the indicator.
class Continuous : public InteriorPenalty<1>, public MethodPlugin
{
public:
  explicit Continuous(Parameters &parameters)
    : InteriorPenalty(parameters)
  {
    space.lumps_mass =
        parameters.choice("Mass", {"consistent", "lumped"},
                          "lumped replaces the mass matrix by its row sums.") == "lumped";
    space.lumps_load =
        parameters.choice("Load", {"exact", "nodal"},
                          "nodal takes the source in the nodes, times those sums.") == "nodal";
    space.upwinds = parameters.choice(
                        "Stabilization", {"supg", "none"},
                        "supg adds streamline upwinding to an equation with convection.") == "supg";
  }

  TrialSpace trial_space() const override { return space; }

  std::unique_ptr<Method> implement(const TrialSpace &described,
                                    const TimeMethod & /*time*/) const override
  {
    return std::make_unique<ContinuousGalerkin>(std::get<ContinuousSpace>(described));
  }

private:
  ContinuousSpace space;
};

RESIDUA_PLUGIN(Continuous, "continuous",
               "Continuous finite elements, with Dirichlet values in the nodes.")
