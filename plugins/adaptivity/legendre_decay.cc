#include <residua/adaptivity.h>

#include <algorithm>
#include <cmath>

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
    // A least-squares line through three logarithms has the slope of the outer two.
    const std::vector<double> shells = cell.legendre_shells();
    const int span = std::min(cell.degree(), 2);
    const bool smooth = shells.back() <= std::pow(threshold, span) * shells[cell.degree() - span];
    return smooth ? residua::Refinement::raise_degree : residua::Refinement::split;
  }

private:
  double threshold;
};

RESIDUA_PLUGIN(LegendreDecay, "legendre-decay",
               "Raises the degree where the last three shells of Legendre coefficients fall fast.")
