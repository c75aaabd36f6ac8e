#include <residua/entropy.h>
#include <residua/generic.h>

using namespace residua;

class Central : public GenericFlux<Central>
{
public:
  explicit Central(Parameters & /*parameters*/) {}

  std::string attach(const Physics &equation) override
  {
    entropy = dynamic_cast<const EntropyTerms *>(&equation);
    return entropy != nullptr ? "" : "the equation gives no two-point flux.";
  }

  template <typename T>
  void convect(const PointBatch<T> &inner, const PointBatch<T> &outer, T *flux) const
  {
    entropy->central_terms(inner, outer, flux);
  }

private:
  const EntropyTerms *entropy = nullptr;
};

RESIDUA_PLUGIN(Central, "central",
               "The equation's two-point flux, which conserves its entropy and damps nothing.")
