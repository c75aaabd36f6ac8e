#include <residua/gas.h>

using namespace residua;

/// H = P+(<w>) w_inner + P-(<w>) w_outer. Since P(w) w = F(w) n, that is F(<w>) n + |P| [w] / 2.
template <int dim>
class Vijayasundaram : public GasFlux<Vijayasundaram<dim>, dim>
{
public:
  explicit Vijayasundaram(Parameters & /*parameters*/) {}

  template <typename T>
  Tensor<T, dim + 2> flux(const Tensor<T, dim + 2> &inner, const Tensor<T, dim + 2> &outer,
                          const Tensor<Pack, dim> &normal) const
  {
    const Gas<T, dim> mean(0.5 * (inner + outer), this->gamma);
    return mean.flux(normal) +
           upwind_dissipation(mean.v, mean.enthalpy(), this->gamma, normal, 0.5 * (inner - outer),
                              [](const T &lambda, const T & /*sound*/) { return abs(lambda); });
  }
};

RESIDUA_GAS_FLUX(Vijayasundaram, "vijayasundaram",
                 "Upwinds each wave of the mean state. The default for flow.")
