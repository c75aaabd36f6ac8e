#include <residua/shock_capturing.h>

/// A viscosity in proportion to the jump, above a threshold.
class MyPlugin : public residua::ShockCapturing
{
public:
  explicit MyPlugin(residua::Parameters &parameters)
    : threshold(parameters.positive("Threshold", 0.01, "Smaller relative jumps are left alone."))
  {
  }

  residua::Dissipation dissipation(const residua::Roughness &cells) const override
  {
    const residua::Pack excess = max(cells.jump - threshold, 0.);
    residua::Dissipation added;
    added.viscosity = 2. * excess / cells.degree;
    added.blend = min(2. * excess, 1.);
    added.shock = excess - 0.05;
    return added;
  }

private:
  double threshold;
};

RESIDUA_PLUGIN(MyPlugin, "my-plugin", "A viscosity in proportion to the jump.")
