#include <residua/equation.h>

using residua::make_tensor;

/// The shallow water equations over a flat bed, for the depth h and the discharge h v.
template <int dim>
class ShallowWater : public residua::Equation<ShallowWater<dim>, dim, dim + 1>
{
public:
  static constexpr bool uses_position = false;
  static constexpr bool uses_time = false;

  explicit ShallowWater(residua::Parameters &parameters)
    : g(parameters.positive("Gravity", 9.81, "The acceleration of gravity."))
  {
    if (dim == 3)
      parameters.reject("Name", "shallow water has Dimension 1 or 2.");
  }

  std::vector<std::string> components() const override
  {
    const std::array<std::string, 4> names = {"h", "hu", "hv", "hw"};
    return {names.begin(), names.begin() + dim + 1};
  }

  template <typename Point>
  auto flux(const Point &at) const
  {
    typename Point::Flux flux = outer(at.u, velocity(at));
    for (int d = 0; d < dim; ++d)
      flux[d + 1][d] += 0.5 * g * at.u[0] * at.u[0];
    return flux;
  }

  template <typename Point>
  auto wave_speed(const Point &at) const
  {
    return abs(dot(velocity(at), at.normal)) + sqrt(g * at.u[0]);
  }

private:
  template <typename Point>
  static auto velocity(const Point &at)
  {
    return 1. / at.u[0] * make_tensor<dim>([&](const int d) { return at.u[d + 1]; });
  }

  double g;
};

RESIDUA_EQUATION(ShallowWater, "shallow-water", "The shallow water equations over a flat bed.")
