#include "time/stage_system.h"

#include "base/shared_failure.h"
#include "operator/storage.h"
#include "solver/balance.h"
#include "space/components.h"

#include <algorithm>
#include <cmath>

namespace residua
{
StageSystem::StageSystem(const TimeBasis &basis_, const Operator &form_,
                         const LinearSettings &settings_)
  : basis(basis_)
  , form(form_)
  , settings(settings_)
  , trial(form.trial_space())
  , space(form.space())
  , mass(form.mass().diagonal(space))
  , is_constant(form.problem().has_constant_jacobian())
  , capacity(form.problem().capacity)
{
  const std::vector<double> &points = basis.method.rule.points;
  for (std::size_t k = 0; k < points.size(); ++k)
    if (points[k] > 0. || !basis.method.continuous)
      moving_points.push_back(k);
}

void StageSystem::begin(const Vector &u, const Interval step_)
{
  old = &u;
  step = step_;
  if (capacity.depends_on_state())
    stored_before = form.storage().stored(u);
  if (capacity.depends_on_state() || (capacity.exists() && capacities.empty()))
    capacities.assign(basis.size, form.storage().capacities(u));
  is_linearised_in_step = false;
  preconditioner.is_of_this_step =
      is_constant && std::abs(preconditioner.shift * step.length() / basis.gamma - 1.) < 1e-3;
}

void StageSystem::combine_stages(const double keep, const Vector &z,
                                 const std::vector<double> &factors, Vector &result) const
{
  result.resize(space.size());
  in_pieces(result.size(),
            [&](const std::size_t first, const std::size_t count)
            {
              std::fill_n(&result[first], count, 0.);
              for (unsigned j = 0; j < basis.size; ++j)
                if (factors[j] != 0.)
                  add_multiple(&result[first], factors[j], &z[j * result.size() + first], count);
              if (keep != 0.)
                add_multiple(&result[first], keep, &(*old)[first], count);
            });
}

void StageSystem::add_to_stages(const std::vector<double> &factors, const Vector &term,
                                Vector &result) const
{
  in_pieces(term.size(),
            [&](const std::size_t first, const std::size_t count)
            {
              for (unsigned i = 0; i < basis.size; ++i)
                if (factors[i] != 0.)
                  add_multiple(&result[i * term.size() + first], factors[i], &term[first], count);
            });
}

void StageSystem::set_mass_terms(const Vector &z, Vector &result) const
{
  const std::size_t size = space.size();
  const bool has_nodal_mass = trial.has_nodal_mass();
  result.resize(z.size());
  in_pieces(size,
            [&](const std::size_t first, const std::size_t count)
            {
              for (unsigned i = 0; i < basis.size; ++i)
              {
                double *row = &result[i * size + first];
                std::fill_n(row, count, 0.);
                for (unsigned j = 0; j < basis.size; ++j)
                  add_multiple(row, basis.derivative[i][j] / step.length(), &z[j * size + first],
                               count);
                if (has_nodal_mass)
                  multiply(row, &mass[first], count);
              }
            });
  for (unsigned i = 0; !has_nodal_mass && i < basis.size; ++i)
  {
    Vector row(result.data() + i * size, result.data() + (i + 1) * size);
    form.multiply_by_mass(row);
    std::copy(row.begin(), row.end(), result.data() + i * size);
  }
}

/// They are met in the right Radau points, and so at the step's end.
void StageSystem::hold_boundary_values(Vector &z)
{
  if (!trial.fixes_values())
    return;
  const Vector start = trial.fixed_values(step.start);
  std::vector<Vector> changes;
  for (const double s : basis.nodes)
    combine(1., changes.emplace_back(trial.fixed_values(step.at(s))), -1., start);
  for (unsigned j = 0; j < basis.size; ++j)
  {
    Vector fixed(start.size());
    for (unsigned k = 0; k < basis.size; ++k)
      combine(1., fixed, basis.from_nodes[j][k], changes[k]);
    double *stage = z.data() + j * space.size();
    work[0].assign(stage, stage + space.size());
    trial.hold(fixed, work[0]);
    std::copy(work[0].begin(), work[0].end(), stage);
  }
}

template <typename AtNode>
Vector StageSystem::through_nodes(const AtNode &at_node) const
{
  Vector result(basis.size * space.size());
  Vector values;
  std::vector<double> column(basis.size);
  for (unsigned k = 0; k < basis.size; ++k)
  {
    at_node(k, values);
    for (unsigned j = 0; j < basis.size; ++j)
      column[j] = basis.from_nodes[j][k];
    add_to_stages(column, values, result);
  }
  return result;
}

Vector StageSystem::capacities_times(const Vector &x) const
{
  return through_nodes(
      [&](const unsigned k, Vector &values)
      {
        combine_stages(0., x, basis.trial(basis.nodes[k]), values);
        form.weigh_by_capacity(capacities[k], values);
      });
}

Vector StageSystem::stored_change(const Vector &z) const
{
  if (!capacity.depends_on_state())
    return capacity.exists() ? capacities_times(z) : z;
  return through_nodes(
      [&](const unsigned k, Vector &values)
      {
        combine_stages(1., z, basis.trial(basis.nodes[k]), values);
        values = form.storage().stored(values);
        combine(1., values, -1., stored_before);
        form.geometry().project_onto_cells(values);
      });
}

Vector StageSystem::moved(const Vector &z, Vector change) const
{
  if (!capacity.depends_on_state() || !trial.is_whole_space())
  {
    combine(1., change, 1., z);
    return change;
  }
  const Storage &storage = form.storage();
  Vector u;
  Vector result = through_nodes(
      [&](const unsigned k, Vector &values)
      {
        combine_stages(1., z, basis.trial(basis.nodes[k]), u);
        combine_stages(0., change, basis.trial(basis.nodes[k]), values);
        Vector wanted = storage.capacities(u);
        multiply(wanted.data(), values.data(), values.size());
        combine(1., wanted, 1., storage.stored(u));
        Vector storing = u;
        storage.invert(wanted, storing);
        for (std::size_t i = 0; i < u.size(); ++i)
          if (std::abs(storing[i] - u[i]) < 0.9 * std::abs(values[i]))
            values[i] = storing[i] - u[i];
      });
  combine(1., result, 1., z);
  return result;
}

void StageSystem::take_capacities(const Vector &z)
{
  for (unsigned k = 0; capacity.depends_on_state() && k < basis.size; ++k)
  {
    combine_stages(1., z, basis.trial(basis.nodes[k]), work[0]);
    capacities[k] = form.storage().capacities(work[0]);
  }
}

void StageSystem::residual(const Vector &z, Vector &result)
{
  if (capacity.exists())
    set_mass_terms(stored_change(z), result);
  else
    set_mass_terms(z, result);
  for (std::size_t k = 0; k < basis.method.rule.points.size(); ++k)
  {
    combine_stages(1., z, basis.trial(basis.method.rule.points[k]), work[0]);
    form.residual(work[0], time_of(k), work[1]);
    add_to_stages(basis.test(k), work[1], result);
  }
}

double StageSystem::reference_size(const Scales &scales)
{
  work[0] = *old;
  multiply(work[0].data(), mass.data(), mass.size());
  if (capacity.exists())
    multiply(work[0].data(), capacities[0].data(), mass.size());
  return scales.norm(work[0]) / step.length();
}

Jacobian<double> StageSystem::jacobian_at(const Vector &z, const double s, Vector &state) const
{
  combine_stages(1., z, basis.trial(s), state);
  return residua::linearise(form, state, step.at(s));
}

bool StageSystem::linearise(const Vector &z)
{
  const bool for_each_point = is_linearised_in_step || moving_points.size() == 1;
  is_linearised_in_step = true;
  jacobians.clear();
  constants.clear();
  if (for_each_point)
    for (const std::size_t k : moving_points)
      jacobians.push_back(jacobian_at(z, basis.method.rule.points[k], work[0]));
  else
    jacobians.push_back(jacobian_at(z, 0.5, work[0]));
  return for_each_point || is_constant;
}

void StageSystem::apply(const Vector &x, Vector &product)
{
  if (capacity.exists())
    set_mass_terms(capacities_times(x), product);
  else
    set_mass_terms(x, product);
  // With one Jacobian, the orthonormal polynomials part the equations.
  const bool is_shared = jacobians.size() == 1;
  for (std::size_t i = 0; i < (is_shared ? basis.size : jacobians.size()); ++i)
  {
    std::vector<double> unit(basis.size);
    unit[i % basis.size] = 1.;
    if (basis.size > 1 || !is_shared)
      combine_stages(0., x,
                     is_shared ? unit : basis.trial(basis.method.rule.points[moving_points[i]]),
                     work[0]);
    jacobians[is_shared ? 0 : i].apply(basis.size > 1 || !is_shared ? work[0] : x, work[1]);
    add_to_stages(is_shared ? unit : basis.test(moving_points[i]), work[1], product);
  }
}

/// With exact inverses, the preconditioned eigenvalues are 1, but for one of each spatial mode,
/// which lies between 3/4 and 1 for diffusion up to degree 3.
void StageSystem::precondition(const LinearMap &inverse, const Vector &rhs, Vector &x)
{
  if (basis.size == 1)
    return inverse(rhs, x);
  x.assign(rhs.size(), 0.);
  std::vector<double> column(basis.size);
  for (unsigned k = 0; k < basis.size; ++k)
  {
    combine_stages(0., rhs, basis.to_chain[k], work[0]);
    if (k > 0)
    {
      if (capacity.exists())
        form.weigh_by_capacity(preconditioner.capacities, work[1]);
      if (trial.has_nodal_mass())
        multiply(work[1].data(), mass.data(), mass.size());
      else
        form.multiply_by_mass(work[1]);
      combine(1., work[0], -preconditioner.shift, work[1]);
    }
    inverse(work[0], work[1]);
    for (unsigned i = 0; i < basis.size; ++i)
      column[i] = basis.from_chain[i][k];
    add_to_stages(column, work[1], x);
  }
}

void StageSystem::renew_preconditioner(const Vector &z)
{
  preconditioner.solver.reset();
  const double s = moving_points.size() == 1 ? basis.method.rule.points[moving_points[0]] : 0.5;
  const bool is_at_hand = jacobians.size() == 1 && (is_constant || is_linearised_in_step);
  if (is_at_hand)
    combine_stages(1., z, basis.trial(s), preconditioner.state);
  Jacobian<double> jacobian = is_at_hand ? jacobians[0] : jacobian_at(z, s, preconditioner.state);
  preconditioner.shift = basis.gamma / step.length();
  preconditioner.capacities.assign(capacity.exists() ? space.size() : 0, 0.);
  for (const Vector &at_node : capacities)
    combine(1., preconditioner.capacities, 1. / basis.size, at_node);
  jacobian.add_mass(form, std::vector(space.mesh().owned, preconditioner.shift),
                    preconditioner.capacities);
  preconditioner.solver.emplace(settings, form, preconditioner.state, step.at(s),
                                std::move(jacobian));
  preconditioner.is_of_this_step = true;
  preconditioner.iterations_per_digit = preconditioner.waste = 0.;
}

unsigned StageSystem::solve(const Vector &z, const Vector &rhs, Vector &x, const double reduction)
{
  take_capacities(z);
  constexpr double iterations_of_a_set_up = 15.;
  const double mismatch = preconditioner.shift * step.length() / basis.gamma;
  if (!preconditioner.solver || mismatch < 0.5 || mismatch > 2. ||
      (preconditioner.waste > iterations_of_a_set_up &&
       !(is_constant && preconditioner.is_of_this_step)))
    renew_preconditioner(z);

  const RelatedSystem system = {[this](const Vector &in, Vector &out) { apply(in, out); },
                                [this](const LinearMap &inverse) -> LinearMap {
                                  return [this, inverse](const Vector &in, Vector &out)
                                  { precondition(inverse, in, out); };
                                },
                                basis.size == 1 && is_constant};
  unsigned iterations = 0;
  try
  {
    // An assembled matrix is much quicker to apply, where it is the system's own.
    const bool is_own =
        preconditioner.solver->has_quick_matrix() && !form.upwinding() && system.keeps_symmetry &&
        std::abs(preconditioner.shift * step.length() / basis.derivative[0][0] - 1.) < 1e-12;
    iterations = preconditioner.solver->solve(rhs, x, reduction, is_own ? nullptr : &system);
  }
  catch (const SharedFailure &)
  {
    preconditioner.solver.reset();
    if (preconditioner.is_of_this_step)
      throw;
    return solve(z, rhs, x, reduction);
  }

  const double digits = std::max(1., -std::log10(reduction));
  if (preconditioner.iterations_per_digit == 0.)
    preconditioner.iterations_per_digit = iterations / digits;
  preconditioner.waste +=
      std::max(0., iterations - std::ceil(digits * preconditioner.iterations_per_digit));
  return iterations;
}

std::vector<DenseMatrix> StageSystem::storing_of_constants() const
{
  const unsigned m = space.components();
  std::vector<DenseMatrix> storing(m, zero_matrix(basis.size, basis.size));
  std::vector<double> totals = component_sums(space, mass.data());
  for (unsigned k = 0; k < basis.size; ++k)
  {
    if (form.problem().balances && (k == 0 || capacity.depends_on_state()))
    {
      Vector ones = constant_function(form, std::vector(m, 1.));
      if (capacity.exists())
        form.weigh_by_capacity(capacities[k], ones);
      form.multiply_by_mass(ones);
      totals = component_sums(space, ones.data());
    }
    const std::vector<double> values = basis.trial(basis.nodes[k]);
    for (unsigned i = 0; i < basis.size; ++i)
    {
      double share = 0.;
      for (unsigned l = 0; l < basis.size; ++l)
        share += basis.derivative[i][l] * basis.from_nodes[l][k] / step.length();
      for (unsigned c = 0; c < m; ++c)
        add_multiple(storing[c][i].data(), share * totals[c], values.data(), basis.size);
    }
  }
  return storing;
}

double StageSystem::balance(const Vector &residual, Vector &z)
{
  if (trial.fixes_values() && !form.problem().balances)
    return 0.;
  if (constants.empty())
    constants = coupling_of_constants(form, jacobians[jacobians.size() / 2]);
  take_capacities(z);

  const unsigned m = space.components();
  const std::vector<DenseMatrix> storing = storing_of_constants();
  DenseMatrix matrix = zero_matrix(basis.size * m, basis.size * m);
  std::vector<double> sums;
  for (unsigned i = 0; i < basis.size; ++i)
  {
    const std::vector<double> own = component_sums(space, residual.data() + i * space.size());
    sums.insert(sums.end(), own.begin(), own.end());
    for (unsigned c = 0; c < m; ++c)
    {
      std::copy(constants[c].begin(), constants[c].end(), &matrix[i * m + c][i * m]);
      for (unsigned j = 0; j < basis.size; ++j)
        matrix[i * m + c][j * m + c] += storing[c][i][j];
    }
  }
  for (double &sum : sums)
    sum = -sum;
  const std::vector<double> shifts = inverse(matrix) * sums;
  for (unsigned j = 0; j < shifts.size() / m; ++j)
    if (trial.fixes_values())
      add_multiple(z.data() + j * space.size(), 1.,
                   constant_function(form, {&shifts[j * m], &shifts[j * m] + m}).data(),
                   space.size());
    else
      add_constants(space, &shifts[j * m], z.data() + j * space.size());
  return std::sqrt(local_dot(shifts.data(), shifts.data(), shifts.size()));
}
} // namespace residua
