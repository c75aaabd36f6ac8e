#include <residua/generic.h>

using residua::PointBatch;

/// A blend of the equation's own flux and Lax-Friedrichs.
class MyPlugin : public residua::GenericFlux<MyPlugin>
{
public:
  explicit MyPlugin(residua::Parameters &parameters)
    : share(parameters.positive("Share", 0.5, "The share of the Lax-Friedrichs flux."))
  {
  }

  std::string attach(const residua::Physics &equation) override
  {
    physics = &equation;
    components = equation.components().size();
    return equation.traits().convective ? "" : "it has no convection.";
  }

  /// T is Pack, or Dual when the Jacobian is wanted.
  template <typename T>
  void convect(const PointBatch<T> &inner, const PointBatch<T> &outer, T *flux) const
  {
    std::vector<T> dissipative(components * inner.size);
    physics->convective_terms(inner, outer, flux);
    physics->lax_friedrichs_terms(inner, outer, dissipative.data());
    for (std::size_t i = 0; i < dissipative.size(); ++i)
      flux[i] += share * (dissipative[i] - flux[i]);
  }

private:
  double share;
  const residua::Physics *physics = nullptr;
  std::size_t components = 0;
};

RESIDUA_PLUGIN(MyPlugin, "my-plugin", "A blend of the equation's own flux and Lax-Friedrichs.")
