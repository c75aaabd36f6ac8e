#include "operator/boundary_condition.h"

#include "operator/forcing.h"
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
  value = given ? *given : type == Type::dirichlet ? exact : with_gradient(exact, dim);
  if (type == Type::robin)
    coefficient = section.formula("Coefficient", zeros(m), "The factor of u.", rules);
}

template <typename T>
void BoundaryCondition::state(const PointBatch<T> &at, T *outer) const
{
  if (type == Type::dirichlet)
    std::copy_n(evaluate(value, at, storage[0]), m * at.size, outer);
  else
    std::copy_n(at.u, m * at.size, outer);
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
void BoundaryCondition::fluxes(const PointBatch<T> &at, const Pack *inside, T *convective,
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

template void BoundaryCondition::state(const PointBatch<Pack> &, Pack *) const;
template void BoundaryCondition::state(const PointBatch<Dual> &, Dual *) const;
template void BoundaryCondition::fluxes(const PointBatch<Pack> &, const Pack *, Pack *,
                                        Pack *) const;
template void BoundaryCondition::fluxes(const PointBatch<Dual> &, const Pack *, Dual *,
                                        Dual *) const;
} // namespace residua
