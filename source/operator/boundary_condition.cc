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
        {{"dirichlet", Type::dirichlet}, {"neumann", Type::neumann}, {"robin", Type::robin}},
        "dirichlet: u = Value. neumann: k du/dn = Value. robin: k du/dn + Coefficient u = Value."))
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

template <typename T>
void BoundaryCondition::viscous_flux(const PointBatch<T> &at, const Pack *inside, T *flux) const
{
  if (type == Type::dirichlet)
    return;
  const std::size_t field = std::size_t{m} * at.size;
  const Pack *data = evaluate(value, at, storage[0]);
  const Pack *given = data;
  if (from_exact)
  {
    Pack *terms = room(storage[1], (dim + 2) * field);
    PointBatch<Pack> exact = at.with(data, data + field);
    exact.x = inside;
    physics->viscous_terms(exact, data, {terms, terms + 2 * field, terms + field});
    given = terms;
  }
  std::copy_n(given, field, flux);

  if (type == Type::robin)
  {
    const Pack *factor = evaluate(coefficient, at, storage[2]);
    for (std::size_t i = 0; i < field; ++i)
      flux[i] -= factor[i] * (from_exact ? at.u[i] - data[i] : at.u[i]);
  }
}

template void BoundaryCondition::state(const PointBatch<Pack> &, Pack *) const;
template void BoundaryCondition::state(const PointBatch<Dual> &, Dual *) const;
template void BoundaryCondition::viscous_flux(const PointBatch<Pack> &, const Pack *, Pack *) const;
template void BoundaryCondition::viscous_flux(const PointBatch<Dual> &, const Pack *, Dual *) const;
} // namespace residua
