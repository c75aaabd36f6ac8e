#include <residua/generic.h>

#include <tuple>

using namespace residua;

class LaxFriedrichs : public GenericFlux<LaxFriedrichs>
{
public:
  explicit LaxFriedrichs(Parameters &parameters)
    : share(parameters.positive("Flux dissipation", 1.,
                                "The factor of the wave speed. Below 1, smooth flow is more "
                                "accurate, but shocks are less safe."))
  {
    if (share > 1.)
      parameters.reject("Flux dissipation", "it cannot be above 1, which the stable step assumes.");
  }

  std::string attach(const Physics &equation) override
  {
    physics = &equation;
    components = equation.components().size();
    return "";
  }

  /// With the states exchanged, the flux has the same mean and the opposite dissipation.
  template <typename T>
  void convect(const PointBatch<T> &inner, const PointBatch<T> &outer, T *flux) const
  {
    physics->lax_friedrichs_terms(inner, outer, flux);
    if (share == 1.)
      return;
    auto &exchanged = std::get<std::vector<T>>(storage);
    exchanged.resize(components * inner.size);
    physics->lax_friedrichs_terms(outer, inner, exchanged.data());
    for (std::size_t i = 0; i < exchanged.size(); ++i)
      flux[i] += 0.5 * (1. - share) * (exchanged[i] - flux[i]);
  }

private:
  double share;
  const Physics *physics = nullptr;
  std::size_t components = 0;
  mutable std::tuple<std::vector<Pack>, std::vector<Dual>> storage;
};

RESIDUA_PLUGIN(LaxFriedrichs, "lax-friedrichs",
               "The mean flux, plus half the jump times the larger wave speed. For any equation.")
