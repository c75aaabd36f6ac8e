#include "time/stage_system.h"

#include "base/shared_failure.h"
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
  DenseMatrix at_points;
  std::vector<Vector> changes;
  for (const double s : right_radau_rule(basis.size).points)
  {
    at_points.push_back(basis.trial(s));
    combine(1., changes.emplace_back(trial.fixed_values(step.at(s))), -1., start);
  }
  const DenseMatrix to_stages = inverse(at_points);
  for (unsigned j = 0; j < basis.size; ++j)
  {
    Vector fixed(start.size());
    for (unsigned k = 0; k < basis.size; ++k)
      combine(1., fixed, to_stages[j][k], changes[k]);
    double *stage = z.data() + j * space.size();
    work[0].assign(stage, stage + space.size());
    trial.hold(fixed, work[0]);
    std::copy(work[0].begin(), work[0].end(), stage);
  }
}

void StageSystem::residual(const Vector &z, Vector &result)
{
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
  jacobian.add_mass(form, std::vector(space.mesh().owned, preconditioner.shift));
  preconditioner.solver.emplace(settings, form, preconditioner.state, step.at(s),
                                std::move(jacobian));
  preconditioner.is_of_this_step = true;
  preconditioner.iterations_per_digit = preconditioner.waste = 0.;
}

unsigned StageSystem::solve(const Vector &z, const Vector &rhs, Vector &x, const double reduction)
{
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

DenseMatrix StageSystem::coupling_of_constants()
{
  const unsigned m = space.components();
  DenseMatrix coupling = zero_matrix(m, m);
  work[0].resize(space.size());
  for (unsigned column = 0; column < m; ++column)
  {
    for_each_component(space, work[0].data(),
                       [&](const unsigned c, double *first, double *end)
                       { std::fill(first, end, c == column ? 1. : 0.); });
    jacobians[jacobians.size() / 2].apply(work[0], work[1]);
    const std::vector<double> sums = component_sums(space, work[1].data());
    for (unsigned row = 0; row < m; ++row)
      coupling[row][column] = sums[row];
  }
  return coupling;
}

void StageSystem::balance(const Vector &residual, Vector &z)
{
  if (trial.fixes_values())
    return;
  if (constants.empty())
    constants = coupling_of_constants();
  const unsigned m = space.components();
  const double rate = component_sums(space, mass.data())[0] / step.length();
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
        matrix[i * m + c][j * m + c] += rate * basis.derivative[i][j];
    }
  }

  for (double &sum : sums)
    sum = -sum;
  const std::vector<double> shifts = inverse(matrix) * sums;
  for (unsigned j = 0; j < shifts.size() / m; ++j)
    add_constants(space, &shifts[j * m], z.data() + j * space.size());
}
} // namespace residua
