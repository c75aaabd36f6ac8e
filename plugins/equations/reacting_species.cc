#include "reactions.h"

#include <residua/generic.h>

using residua::Pack;
using residua::PointBatch;
using residua::ViscousTerms;

/// du_i/dt + div(a u_i - k_i grad u_i) = what the reactions make of species i. The number of
/// components is known only at run time, so this works on whole batches.
class ReactingSpecies : public residua::GenericPhysics<ReactingSpecies>
{
public:
  explicit ReactingSpecies(residua::Parameters &parameters)
    : dim(parameters.dimension())
    , species(read_names(parameters, "Species", "A"))
    , m(static_cast<unsigned>(species.size()))
    , reactions(ReactionReader(parameters, species).read())
  {
    const residua::Formula diffusivity = parameters.formula(
        "Diffusivity", "0", "One formula for all species, or one for each. It may use the species.",
        {{1, m}, false, species});
    const std::vector<double> constants = constant_parts(diffusivity);
    if (*std::min_element(constants.begin(), constants.end()) < 0.)
      parameters.reject("Diffusivity", "it cannot be negative.");
    parameters.demand_not_negative("Diffusivity", "the diffusivity", diffusivity);
    const residua::Formula velocity = read_velocity(parameters);
    k = transport.add(diffusivity);
    a = transport.add(velocity);

    std::vector<residua::Formula> constants_of_rates;
    bool linear = !transport.depend_on_state();
    for (const Reaction &reaction : reactions)
    {
      constants_of_rates.push_back(reaction.rate);
      linear = linear && reaction.reactants.size() <= 1;
    }
    rates.add(residua::Formula::join(constants_of_rates));
    terms = {!velocity.is_zero(),
             !diffusivity.is_zero(),
             !reactions.empty(),
             linear,
             !transport.depend_on_position() && !rates.depend_on_position(),
             !transport.depend_on_time() && !rates.depend_on_time()};
    terms.linear_diffusion = !transport.depend_on_state();
  }

  Traits traits() const override { return terms; }
  std::vector<std::string> components() const override { return species; }

  template <typename T>
  void in_cells(const PointBatch<T> &at, T *flux, T *source) const
  {
    fluxes(at, flux);
    if (source != nullptr)
      react(at, source);
  }

  template <typename T>
  void convect(const PointBatch<T> &inner, const PointBatch<T> &outer, T *flux) const
  {
    const Values inner_values = transport.evaluate(inner, storage[0]);
    const Values outer_values = transport.evaluate(outer, storage[1]);
    for (unsigned q = 0; q < inner.size; ++q)
    {
      const T inner_speed = normal_velocity(inner, inner_values, q);
      const T outer_speed = normal_velocity(outer, outer_values, q);
      for (unsigned i = q; i < m * inner.size; i += inner.size)
        flux[i] = upwind(inner_speed, inner.u[i], outer_speed, outer.u[i]);
    }
  }

  template <typename T>
  void diffuse(const PointBatch<T> &at, const T *jump, const ViscousTerms<T> &result) const
  {
    const Values values = transport.evaluate(at, storage[0]);
    const std::size_t field = std::size_t{m} * at.size;
    for (unsigned c = 0, i = 0; c < m; ++c)
      for (unsigned q = 0; q < at.size; ++q, ++i)
      {
        const T diffusivity = result.diffusivity[i] = diffusivity_of<T>(c, values, q);
        result.normal_flux[i] = 0.;
        for (int d = 0; d < dim; ++d)
        {
          const T factor = diffusivity * at.normal[d * at.size + q];
          result.jump_flux[d * field + i] = factor * jump[i];
          if (terms.viscous)
            result.normal_flux[i] += factor * at.grad_u[d * field + i];
        }
      }
  }

  void wave_speeds(const PointBatch<Pack> &at, Pack *speed) const override
  {
    const Values values = transport.evaluate(at, storage[0]);
    for (unsigned q = 0; q < at.size; ++q)
      speed[q] = abs(normal_velocity(at, values, q));
  }

private:
  using Values = residua::CoefficientValues;

  template <typename T>
  T diffusivity_of(const unsigned c, const Values &values, const unsigned q) const
  {
    return values.get<T>(k.first + (k.size == 1 ? 0 : c), q);
  }

  template <typename T>
  T normal_velocity(const PointBatch<T> &at, const Values &values, const unsigned q) const
  {
    T sum = 0.;
    for (int d = 0; d < dim; ++d)
      sum += values.get<T>(a.first + d, q) * at.normal[d * at.size + q];
    return sum;
  }

  template <typename T>
  void fluxes(const PointBatch<T> &at, T *flux) const
  {
    const Values values = transport.evaluate(at, storage[0]);
    for (int d = 0, i = 0; d < dim; ++d)
      for (unsigned c = 0; c < m; ++c)
        for (unsigned q = 0; q < at.size; ++q, ++i)
        {
          flux[i] = -values.get<T>(a.first + d, q) * at.u[c * at.size + q];
          if (terms.viscous)
            flux[i] += diffusivity_of<T>(c, values, q) * at.grad_u[i];
        }
  }

  template <typename T>
  void react(const PointBatch<T> &at, T *source) const
  {
    const Values values = rates.evaluate(at, storage[0]);
    std::fill_n(source, m * at.size, T(0.));
    for (unsigned r = 0; r < reactions.size(); ++r)
      for (unsigned q = 0; q < at.size; ++q)
      {
        T rate = values.get<T>(r, q);
        for (const unsigned c : reactions[r].reactants)
          rate *= at.u[c * at.size + q];
        for (const auto &[c, molecules] : reactions[r].changes)
          source[c * at.size + q] += static_cast<double>(molecules) * rate;
      }
  }

  int dim;
  std::vector<std::string> species;
  unsigned m;
  std::vector<Reaction> reactions;
  residua::Coefficients transport;
  residua::Coefficients rates;
  residua::Coefficient k;
  residua::Coefficient a;
  Traits terms;
  mutable std::array<std::vector<Pack>, 2> storage;
};

RESIDUA_PLUGIN(ReactingSpecies, "reacting-species",
               "Species that are carried, diffuse, and react under mass-action kinetics.")
