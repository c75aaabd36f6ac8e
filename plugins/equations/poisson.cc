#include <residua/equation.h>

/// -div(k grad u) = f, where k is a number, a diagonal matrix or a full one.
template <int dim>
class Poisson : public residua::Equation<Poisson<dim>, dim, 1>
{
public:
  static constexpr bool linear = true;
  static constexpr bool uses_position = false;

  explicit Poisson(residua::Parameters &parameters)
    : k(this->coefficient(read_diffusivity(parameters)))
  {
  }

  template <typename Point>
  auto viscous_flux(const Point &at) const
  {
    const auto &gradient = at.grad_u[0];
    return residua::make_tensor<dim>(
        [&](const int i)
        {
          if (k.size <= dim)
            return at(k, k.size == 1 ? 0 : i) * gradient[i];
          return dot(residua::make_tensor<dim>([&](const int j) { return at(k, i * dim + j); }),
                     gradient);
        });
  }

private:
  static residua::Formula read_diffusivity(residua::Parameters &parameters)
  {
    residua::Formula formula = parameters.formula(
        "Diffusivity", "1",
        "k: one formula, the diagonal of a matrix, or all its entries row by row.",
        {{1, dim, dim * dim}});
    std::vector<double> entries(formula.size(), 1.);
    if (formula.is_constant())
      formula.evaluate({1}, entries.data());
    for (std::size_t i = 0; i<entries.size(); i += entries.size()> dim ? dim + 1 : 1)
      if (entries[i] <= 0.)
      {
        parameters.reject("Diffusivity", "it must be positive, or have a positive diagonal.");
        break;
      }
    return formula;
  }

  residua::Coefficient k;
};

RESIDUA_EQUATION(Poisson, "poisson", "Diffusion in a steady state: -div(k grad u) = f.")
