#include "problem/boundary_condition.h"

#include "problem/forcing.h"
#include "space/tensor_product.h"

#include <algorithm>

namespace residua
{
BoundaryCondition::BoundaryCondition(Parameters section, const Physics &physics_,
                                     const Formula &exact)
  : physics(&physics_)
  , dim(section.dimension())
  , m(static_cast<unsigned>(physics_.components().size()))
  , type(section.option<Type>(
        "Type",
        {{"dirichlet", Type::dirichlet},
         {"neumann", Type::neumann},
         {"robin", Type::robin},
         {"total-flux", Type::total_flux},
         {"outflow", Type::outflow}},
        "dirichlet: u = Value. neumann: k du/dn = Value. robin: k du/dn + Coefficient u = Value. "
        "total-flux: n . (a u - k grad u) = Value. outflow: k du/dn = 0."))
{
  const FormulaRules rules = {{m}, true};
  const std::optional<Formula> given = section.formula_or(
      "exact", "Value", zeros(m),
      "The data of each component, or 'exact' to take them from Exact solution.", rules);
  from_exact = !given;
  if (from_exact && exact.size() == 0)
    section.reject("Value", "'exact' needs an 'Exact solution' in the Equation section.");
  value = given.value_or(exact);
  if (from_exact || type == Type::dirichlet)
    value = physics_.variables().components_of(value);
  typed = value;
  if (from_exact && type != Type::dirichlet)
    value = with_gradient(value, dim);
  if (type == Type::robin)
    coefficient = section.formula("Coefficient", zeros(m), "The factor of u.", rules);
}

template <typename T>
void BoundaryCondition::write_states(const PointBatch<T> &at, T *outer, T *held) const
{
  if (type == Type::dirichlet)
    std::copy_n(evaluate(value, at, storage[0]), m * at.size, outer);
  else
    std::copy_n(at.u, m * at.size, outer);
  if (held != nullptr)
    std::copy_n(outer, m * at.size, held);
}

const Pack *BoundaryCondition::exact_flux(const PointBatch<Pack> &exact) const
{
  const std::size_t field = std::size_t{m} * exact.size;
  Pack *terms = room(storage[1], (dim + 2) * field);
  physics->viscous_terms(exact, exact.u, {terms, terms + 2 * field, terms + field});
  if (type == Type::total_flux)
  {
    std::fill_n(terms + field, field, 0.);
    physics->convective_terms(exact, exact, terms + field);
    for (std::size_t i = 0; i < field; ++i)
      terms[i] = terms[field + i] - terms[i];
  }
  return terms;
}

template <typename T>
void BoundaryCondition::write_fluxes(const PointBatch<T> &at, const Pack *inside, T *convective,
                                     T *viscous) const
{
  const std::size_t field = std::size_t{m} * at.size;
  if (viscous != nullptr && (type == Type::total_flux || type == Type::outflow))
    std::fill_n(viscous, field, T(0.));
  T *const flux = type == Type::total_flux ? convective : viscous;
  if (type == Type::dirichlet || type == Type::outflow || flux == nullptr)
    return;

  const Pack *data = evaluate(value, at, storage[0]);
  PointBatch<Pack> exact = at.with(data, data + field);
  exact.x = inside;
  std::copy_n(from_exact ? exact_flux(exact) : data, field, flux);
  if (type == Type::robin)
  {
    const Pack *factor = evaluate(coefficient, at, storage[2]);
    for (std::size_t i = 0; i < field; ++i)
      flux[i] -= factor[i] * (from_exact ? at.u[i] - data[i] : at.u[i]);
  }
}

void BoundaryCondition::states(const PointBatch<Pack> &at, Pack *outer, Pack *held) const
{
  write_states(at, outer, held);
}

void BoundaryCondition::fluxes(const PointBatch<Pack> &at, const Pack *inside,
                               const Pack * /*held*/, Pack *convective, Pack *viscous) const
{
  write_fluxes(at, inside, convective, viscous);
}

void BoundaryCondition::states(const PointBatch<Dual> &at, Dual *outer, Dual *held) const
{
  write_states(at, outer, held);
}

void BoundaryCondition::fluxes(const PointBatch<Dual> &at, const Pack *inside,
                               const Dual * /*held*/, Dual *convective, Dual *viscous) const
{
  write_fluxes(at, inside, convective, viscous);
}
} // namespace residua
