#include <residua/indicator.h>

using namespace residua;

/// eta_K^2 = (p + 1)^2 / h times the integral of [u]^2 over the interior faces: the jumps' part of
/// the error in the norm of the interior penalty method.
class Jump : public RefinementIndicator
{
public:
  explicit Jump(Parameters & /*parameters*/) {}

  bool needs_jumps() const override { return true; }

  std::vector<double> evaluate(AdaptiveMesh &mesh) const override
  {
    std::vector<double> values(mesh.size());
    for (unsigned index = 0; index < mesh.size(); ++index)
    {
      const AdaptiveCell &cell = mesh.cell(index);
      values[index] = (cell.degree() + 1) * std::sqrt(cell.squared_jump() / cell.diameter());
    }
    return values;
  }
};

RESIDUA_PLUGIN(Jump, "jump", "The jumps of the solution between the cells.")
