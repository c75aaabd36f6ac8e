#include <residua/time_scheme.h>

/// Heun's method. Each stage gives the next X as a combination of X, of Y, which stays the old
/// solution here, and of the step times du/dt at X.
class MyPlugin : public residua::TimeScheme
{
public:
  explicit MyPlugin(residua::Parameters & /*parameters*/) {}

  residua::TimeMethod method(unsigned /*degree*/) const override
  {
    residua::ExplicitMethod heun;
    heun.stages = {{{1., 0., 1.}}, {{0.5, 0.5, 0.5}}};
    return heun;
  }
};

RESIDUA_PLUGIN(MyPlugin, "my-plugin", "Heun's method: explicit, of order 2.")
