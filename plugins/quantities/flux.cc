#include <residua/quantity.h>

#include <algorithm>

class Flux : public residua::PointwiseQuantity<Flux>
{
public:
  explicit Flux(residua::Parameters &parameters)
    : name(parameters.text("Component", "",
                           "Whose flux it is; the first by default. A flow has rho, rho_u, rho_v, "
                           "rho_w and E."))
    , where(parameters.location("Component"))
  {
  }

  Traits traits() const override { return {Reduction::integral, true, true}; }

  void prepare(const residua::Solution &solution)
  {
    const std::vector<std::string> names = solution.physics().components();
    component = name.empty() ? 0 : std::find(names.begin(), names.end(), name) - names.begin();
    std::string known;
    for (const std::string &other : names)
      known += (known.empty() ? "" : ", ") + other;
    if (component == names.size())
      throw residua::InputError(where,
                                "'" + name + "' is not among the components: " + known + ".");
  }

  template <typename Point>
  auto value(const Point &at) const
  {
    return at.flux(component);
  }

private:
  std::string name;
  residua::Location where;
  unsigned component = 0;
};

RESIDUA_PLUGIN(Flux, "flux", "What leaves through boundaries, by the scheme's own flux.")
