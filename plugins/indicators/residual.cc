#include <residua/indicator.h>

using namespace residua;

/// The core finds it in any case, since the claimed error rests on it.
class Residual : public RefinementIndicator
{
public:
  explicit Residual(Parameters & /*parameters*/) {}

  std::vector<double> evaluate(AdaptiveMesh &mesh) const override
  {
    std::vector<double> values(mesh.size());
    for (unsigned index = 0; index < mesh.size(); ++index)
      values[index] = mesh.cell(index).indicator();
    return values;
  }
};

RESIDUA_PLUGIN(Residual, "residual",
               "Each cell's share of the error, from the residual tested one degree higher.")
