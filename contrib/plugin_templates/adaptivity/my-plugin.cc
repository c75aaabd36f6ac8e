#include <residua/adaptivity.h>

/// Raises the degree where the last shell of Legendre coefficients is well below the one before.
class MyPlugin : public residua::AdaptivityStrategy
{
public:
  explicit MyPlugin(residua::Parameters &parameters)
    : ratio(parameters.positive("Ratio", 0.3, "The ratio below which a cell counts as smooth."))
  {
  }

  residua::Refinement choose(const residua::AdaptiveCell &cell) const override
  {
    const std::vector<double> shells = cell.legendre_shells();
    const bool is_smooth = shells.back() < ratio * shells[shells.size() - 2];
    return is_smooth ? residua::Refinement::raise_degree : residua::Refinement::split;
  }

private:
  double ratio;
};

RESIDUA_PLUGIN(MyPlugin, "my-plugin", "Raises the degree where the last coefficients fall fast.")
