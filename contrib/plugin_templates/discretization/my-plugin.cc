#include <residua/discretization.h>

/// The symmetric interior penalty method, with the penalty C k p (p + 1) / h.
class MyPlugin : public residua::Discretization
{
public:
  explicit MyPlugin(residua::Parameters &parameters)
    : factor(parameters.positive("Penalty", 4., "The factor C."))
  {
  }

  double theta() const override { return 1.; }

  double penalty(const residua::FaceSize &face) const override
  {
    return factor * face.degree * (face.degree + 1) / face.height;
  }

private:
  double factor;
};

RESIDUA_PLUGIN(MyPlugin, "my-plugin", "Symmetric interior penalty, scaled by p (p + 1).")
