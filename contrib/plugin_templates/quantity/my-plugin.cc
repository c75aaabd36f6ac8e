#include <residua/quantity.h>

/// The integral of k |grad u|^2 for the first component.
class MyPlugin : public residua::PointwiseQuantity<MyPlugin>
{
public:
  explicit MyPlugin(residua::Parameters &parameters)
    : dimension(parameters.dimension())
    , k(parameters.positive("Conductivity", 1., "k"))
  {
  }

  Traits traits() const override { return {Reduction::integral}; }

  template <typename Point>
  auto value(const Point &at) const
  {
    typename Point::Number square = 0.;
    for (int d = 0; d < dimension; ++d)
      square += at.grad_u(0, d) * at.grad_u(0, d);
    return k * square;
  }

private:
  int dimension;
  double k;
};

RESIDUA_PLUGIN(MyPlugin, "my-plugin", "The integral of k |grad u|^2.")
