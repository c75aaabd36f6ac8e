#include "operator/initial_state.h"

#include "base/shared_failure.h"
#include "operator/storage.h"

namespace residua
{
namespace
{
/// A simplex holds fewer polynomials than its collapsed box.
void add_errors_on_simplices(const Operator &form, Projection &first)
{
  const Space &space = form.space();
  const std::vector<double> &sizes = form.problem().reference;
  Vector u = first.u;
  form.geometry().project_onto_cells(u);
  const Vector mass = form.mass().diagonal(space);
  for (unsigned cell = 0; cell < space.mesh().owned; ++cell)
  {
    const std::size_t nodes = space.block_size(space.degree(cell)) / space.components();
    for (std::size_t i = space.offset(cell); i < space.offset(cell + 1); ++i)
      first.squared_errors[cell] +=
          mass[i] * std::pow((u[i] - first.u[i]) / sizes[(i - space.offset(cell)) / nodes], 2);
  }
}

/// As the norm of the run does.
void weigh_errors_by_capacity(const Operator &form, Projection &first)
{
  form.storage().demand_positive(first.u);
  const std::vector<double> means = nodal_means(form.space(), form.storage().capacities(first.u));
  const std::size_t m = form.space().components();
  for (std::size_t cell = 0; cell < first.squared_errors.size(); ++cell)
    first.squared_errors[cell] *= *std::max_element(&means[cell * m], &means[cell * m] + m);
}
} // namespace

Projection initial_state(const Operator &form, const Formula &formula)
{
  Projection first = project(form.space(), formula, 0., form.problem().reference);
  if (form.space().has_simplices())
    add_errors_on_simplices(form, first);
  form.trial_space().start(form, formula, first);
  if (!std::isfinite(norm(form.space().ranks(), first.u)))
    throw SharedFailure("Equation/Initial condition is not finite everywhere.");
  if (form.problem().capacity.exists())
    weigh_errors_by_capacity(form, first);
  return first;
}
} // namespace residua
