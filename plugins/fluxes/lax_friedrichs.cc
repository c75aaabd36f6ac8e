#include <residua/flux.h>

using namespace residua;

class LaxFriedrichs : public NumericalFlux
{
public:
  explicit LaxFriedrichs(Parameters & /*parameters*/) {}

  std::string attach(const Physics &equation) override
  {
    physics = &equation;
    return "";
  }

  void apply(const PointBatch<Pack> &inner, const PointBatch<Pack> &outer,
             Pack *flux) const override
  {
    physics->lax_friedrichs_terms(inner, outer, flux);
  }
  void apply(const PointBatch<Dual> &inner, const PointBatch<Dual> &outer,
             Dual *flux) const override
  {
    physics->lax_friedrichs_terms(inner, outer, flux);
  }

private:
  const Physics *physics = nullptr;
};

RESIDUA_PLUGIN(LaxFriedrichs, "lax-friedrichs",
               "The mean flux, plus half the jump times the larger wave speed. For any equation.")
