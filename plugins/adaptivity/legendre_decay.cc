#include "coefficient_decay.h"

#include <residua/adaptivity.h>

class LegendreDecay : public residua::AdaptivityStrategy
{
public:
  explicit LegendreDecay(residua::Parameters &parameters)
    : threshold(
          parameters.positive("Decay factor", 0.3,
                              "Raise the degree if the coefficients fall by this factor a degree."))
  {
  }

  residua::Refinement choose(const residua::AdaptiveCell &cell) const override
  {
    return coefficients_fall(cell.legendre_shells(), threshold) ? residua::Refinement::raise_degree
                                                                : residua::Refinement::split;
  }

private:
  double threshold;
};

RESIDUA_PLUGIN(LegendreDecay, "legendre-decay",
               "Raises the degree where the last three shells of Legendre coefficients fall fast.")
