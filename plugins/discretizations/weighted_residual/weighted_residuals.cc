#include "weighted_residuals.h"

#include "collocation_sites.h"

#include <fmt/format.h>

#include <cmath>

namespace residua
{
namespace
{
using Weighting = GlobalBasis::Weighting;
using Numbers = std::vector<double>;

double length(const Numbers &x)
{
  return std::sqrt(local_dot(x.data(), x.data(), x.size()));
}

/// Each weighting gives equations that are solved in the sense of least squares.
class WeightedSystem
{
public:
  WeightedSystem(const Problem &problem_, const GlobalBasis &basis_, const Space &space)
    : problem(problem_)
    , basis(basis_)
    , mesh(space.mesh())
    , count(basis.functions.size())
    , sizes(count)
  {
    for (SiteGroup &group : gauss_sites(space, Space::highest_degree(space.dimension()) + 4))
      rules.emplace_back(problem, basis, *mesh.coarse, std::move(group));
    for (std::size_t m = 0; m < count; ++m)
      for (std::size_t i = 0; i < rules[0].group.sites.size(); ++i)
        sizes[m] = std::max(sizes[m], std::abs(rules[0].function(m, i)));
    if (basis.weighting == Weighting::collocation)
      choose_points();
  }

  Numbers fit(const Formula &start) const
  {
    std::vector<Pack> storage;
    const double *values = numbers(evaluate(start - basis.offset, rules[0].points.at(0.), storage));
    const std::size_t points = rules[0].group.sites.size();
    Numbers matrix(count * points);
    for (std::size_t i = 0; i < matrix.size(); ++i)
      matrix[i] = rules[0].function(i / points, i % points);
    return least_squares(matrix, {values, values + points});
  }

  Numbers equations(const Numbers &a) const
  {
    Numbers result(basis.weighting == Weighting::galerkin ? count : 0);
    for (const StrongResidual &rule :
         basis.weighting == Weighting::collocation ? collocation : rules)
    {
      Vector residuals;
      rule.append(a, residuals);
      for (std::size_t i = 0; i < residuals.size(); ++i)
      {
        const double weight =
            rule.group.weights[i] * (rule.prescribes_state() ? basis.boundary_weight : 1.);
        if (basis.weighting != Weighting::galerkin)
          result.push_back(std::sqrt(weight) * residuals[i]);
        for (std::size_t m = 0; basis.weighting == Weighting::galerkin && m < count; ++m)
          result[m] += weight * rule.function(m, i) * residuals[i];
      }
    }
    return result;
  }

  /// Column-major. Central differences are exact up to quadratic terms.
  Numbers jacobian(const Numbers &a) const
  {
    Numbers matrix;
    for (std::size_t m = 0; m < count; ++m)
    {
      const double step =
          (problem.traits.linear ? 1. : 1e-5) * std::max(magnitude(a), 1.) / sizes[m];
      std::array<Numbers, 2> ends = {a, a};
      ends[0][m] -= step;
      ends[1][m] += step;
      ends = {equations(ends[0]), equations(ends[1])};
      for (std::size_t i = 0; i < ends[0].size(); ++i)
        matrix.push_back((ends[1][i] - ends[0][i]) / (2. * step));
    }
    return matrix;
  }

  /// Of the largest term a_m N_m.
  double magnitude(const Numbers &a) const
  {
    double largest = 0.;
    for (std::size_t m = 0; m < count; ++m)
      largest = std::max(largest, std::abs(a[m]) * sizes[m]);
    return largest;
  }

  std::array<double, 2> norms(const Numbers &a) const
  {
    std::array<double, 2> squares = {};
    for (const StrongResidual &rule : rules)
    {
      Vector residuals;
      rule.append(a, residuals);
      for (std::size_t i = 0; i < residuals.size(); ++i)
        squares[rule.group.is_on_boundary ? 1 : 0] +=
            rule.group.weights[i] * residuals[i] * residuals[i];
    }
    return {std::sqrt(squares[0]), std::sqrt(squares[1])};
  }

private:
  /// Whether the coefficients change the residual there.
  bool is_open(const StrongResidual &rule) const
  {
    Numbers a(count);
    Vector at_zero;
    rule.append(a, at_zero);
    for (std::size_t m = 0; m < count; ++m)
      a[m] = 1. / (sizes[m] * (M_PI + static_cast<double>(m)));
    Vector residuals;
    rule.append(a, residuals);
    return !std::equal(residuals.begin(), residuals.end(), at_zero.begin(),
                       [](const double x, const double y) { return std::abs(x - y) < 1e-10; });
  }

  void choose_points()
  {
    for (const std::vector<double> &point : basis.points)
      collocation.emplace_back(problem, basis, *mesh.coarse, site_at(mesh, point).value());
    if (!basis.points.empty())
      return;
    for (const StrongResidual &rule : rules)
      if (rule.group.is_on_boundary && is_open(rule))
        collocation.emplace_back(
            problem, basis, *mesh.coarse,
            SiteGroup{rule.group.sites, Numbers(rule.group.sites.size(), 1.), true});
    if (const std::size_t ends = mesh.dimension() == 1 ? collocation.size() : 0; count > ends)
      collocation.emplace_back(problem, basis, *mesh.coarse, chebyshev_sites(mesh, count - ends));
  }

  const Problem &problem;
  const GlobalBasis &basis;
  const LocalMesh &mesh;
  std::size_t count;
  /// The largest value of each function.
  Numbers sizes;
  /// The quadrature of the domain, and then of each boundary.
  std::vector<StrongResidual> rules;
  std::vector<StrongResidual> collocation;
};

/// Takes as much of the step as lowers the equations' norm; or all of a step so short that
/// round-off would decide.
bool take_step(const WeightedSystem &system, const Numbers &step, const double size, Numbers &a)
{
  const bool is_short = system.magnitude(step) <= 1e-5 * system.magnitude(a);
  for (int halvings = 0; halvings < 20; ++halvings)
  {
    Numbers trial = a;
    add_multiple(trial.data(), -std::ldexp(1., -halvings), step.data(), a.size());
    if (is_short || length(system.equations(trial)) <= size * (1. + 1e-14))
    {
      a = trial;
      return true;
    }
  }
  return false;
}
} // namespace

WeightedSolution solve_weighted(const Problem &problem, const GlobalBasis &basis,
                                const Space &space, const Formula &start, const unsigned max_steps)
{
  const WeightedSystem system(problem, basis, space);
  Numbers a = system.fit(start);
  if (a.empty())
    throw SharedFailure("the functions of Discretization/Basis are not finite, or not linearly "
                        "independent, on this domain.");
  double last = INFINITY;
  for (unsigned steps = 1; steps <= max_steps; ++steps)
  {
    const Numbers equations = system.equations(a);
    if (!std::isfinite(length(equations)))
      throw SharedFailure("the residual is not finite. Check that the basis has two "
                          "derivatives, and that all data are defined everywhere.");
    const Numbers step = least_squares(system.jacobian(a), equations);
    if (step.empty())
      throw SharedFailure(
          "the weighted equations do not determine the coefficients. Check the boundary "
          "conditions, and choose another Weighting or other Collocation points.");
    if (!take_step(system, step, length(equations), a))
      break;
    const double change = system.magnitude(step);
    if (problem.traits.linear || change <= 1e-13 * system.magnitude(a) ||
        (change <= 1e-7 * system.magnitude(a) && change >= last))
      return {a, system.norms(a), steps};
    last = change;
  }
  throw SharedFailure(
      fmt::format("Newton's method has not converged; the residual's norm is {:.2e}. Try an "
                  "Initial condition nearer to the solution, or more Solver/Max Newton steps.",
                  system.norms(a)[0]));
}
} // namespace residua
