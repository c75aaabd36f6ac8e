#include "goals/consistency.h"

#include "operator/jacobian.h"
#include "output/fields.h"

#include <fmt/format.h>

namespace residua
{
namespace
{
bool has_source_with_gradient(const Operator &form, const Vector &u)
{
  const unsigned m = form.space().components();
  bool found = false;
  for (const PointMatrix<double> &matrix : linearise(form, u, 0.).cells.distinct)
    for (const PointMatrix<double>::Entry &entry : matrix.entries)
      found = found || (entry.row < m && entry.column >= m);
  return form.space().ranks().any(found);
}
} // namespace

std::string adjoint_inconsistency(const Operator &form, const Vector &u)
{
  const Problem &problem = form.problem();
  const bool has_jumps = problem.elements->has_jumps();
  if (has_jumps && problem.traits.viscous && problem.discretization->theta() != 1.)
    return "this Method is not adjoint consistent, as sipg is";
  if (form.upwinding())
    return "streamline upwinding is not adjoint consistent, as sipg is";
  if (has_jumps && problem.traits.viscous && problem.traits.reactive &&
      has_source_with_gradient(form, u))
    return "a source that uses the gradient is not adjoint consistent";
  for (const unsigned goal : problem.goals)
  {
    const QuantitySection &quantity = problem.quantities[goal];
    const Formula value = quantity.plugin->formula();
    if (value.size() > 0 && uses_gradient(value, form.space().components()) &&
        (has_jumps || quantity.is_on_boundary()))
      return fmt::format("the derivatives in '{}' are not adjoint consistent{}", quantity.name,
                         quantity.is_on_boundary() ? ", as Type = flux is" : "");
  }
  return "";
}
} // namespace residua
