#include "solver/krylov.h"

#include "solver/noise.h"

#include <Epetra_LAPACK.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

namespace residua
{
namespace
{
using Outcome = IterationResult::Outcome;

/// x += step direction; residual -= step product. Returns the residual's norm.
double advance(const Communicator &ranks, const double step, const Vector &direction,
               const Vector &product, Vector &x, Vector &residual)
{
  double square = 0.;
#pragma omp simd reduction(+ : square)
  for (std::size_t i = 0; i < x.size(); ++i)
  {
    x[i] += step * direction[i];
    residual[i] -= step * product[i];
    square += residual[i] * residual[i];
  }
  return std::sqrt(ranks.sum(square));
}

/// Sets the outcome if the iteration must end.
bool has_ended(const LinearSystem &system, IterationResult &result, const IterationGoal &goal)
{
  if (system.monitor != nullptr)
    system.monitor->see_iteration(result.iterations, result.reduction);
  constexpr double hopeless = 1e12;
  if (!(result.reduction < hopeless))
    result.outcome = Outcome::diverged;
  else if (!goal.is_met(result.reduction, result.iterations) &&
           result.iterations >= goal.max_iterations)
    result.outcome = Outcome::exhausted;
  return result.outcome != Outcome::converged || goal.is_met(result.reduction, result.iterations);
}

/// x += the sum of factors[k] vectors[k], in pieces that stay in cache.
void add_combination(Vector &x, const std::vector<double> &factors,
                     const std::vector<Vector> &vectors)
{
  in_pieces(x.size(),
            [&](const std::size_t first, const std::size_t count)
            {
              for (std::size_t k = 0; k < factors.size(); ++k)
                add_multiple(&x[first], factors[k], &vectors[k][first], count);
            });
}

/// Makes the last vector orthonormal to the others, and returns the Hessenberg column. Classical
/// Gram-Schmidt works in pieces that stay in cache, and is repeated if less than the share `enough`
/// of the vector is left.
template <typename Number>
std::vector<double> orthonormalise(const Communicator &ranks,
                                   std::vector<BasicVector<Number>> &basis, const std::size_t last,
                                   const double enough = 0.03)
{
  BasicVector<Number> &vector = basis[last];
  std::vector<double> column(last + 1);
  for (int pass = 0; pass < 2; ++pass)
  {
    std::vector<double> products(last + 1);
    in_pieces(vector.size(),
              [&](const std::size_t first, const std::size_t count)
              {
                for (std::size_t k = 0; k <= last; ++k)
                  products[k] += local_dot(&vector[first], &basis[k][first], count);
              });
    ranks.sum(products);
    double square = 0.;
    in_pieces(vector.size(),
              [&](const std::size_t first, const std::size_t count)
              {
                for (std::size_t k = 0; k < last; ++k)
                  add_multiple(&vector[first], -products[k], &basis[k][first], count);
                square += local_dot(&vector[first], &vector[first], count);
              });
    add_multiple(column.data(), 1., products.data(), last);
    column[last] = std::sqrt(ranks.sum(square));
    if (column[last] > enough * std::sqrt(products[last]))
      break;
  }
  if (column[last] > 0.)
    assign(vector, 1. / column[last], vector);
  return column;
}

/// The least-squares problem of a GMRES cycle, kept triangular by Givens rotations.
class LeastSquares
{
public:
  double residual() const { return std::abs(rhs.back()); }

  void add(std::vector<double> column)
  {
    const std::size_t k = columns.size();
    const auto rotate = [&](std::vector<double> &values, const std::size_t i)
    {
      const auto [c, s] = rotations[i];
      const double upper = c * values[i] + s * values[i + 1];
      values[i + 1] = c * values[i + 1] - s * values[i];
      values[i] = upper;
    };
    for (std::size_t i = 0; i < k; ++i)
      rotate(column, i);
    const double length = std::hypot(column[k], column[k + 1]);
    rotations.push_back({column[k] / length, column[k + 1] / length});
    rotate(column, k);
    rhs.push_back(0.);
    rotate(rhs, k);
    columns.push_back(std::move(column));
  }

  std::vector<double> solve() const
  {
    std::vector<double> y(rhs.begin(), rhs.end() - 1);
    for (std::size_t k = y.size(); k-- > 0;)
    {
      y[k] /= columns[k][k];
      for (std::size_t i = 0; i < k; ++i)
        y[i] -= columns[k][i] * y[k];
    }
    return y;
  }

private:
  std::vector<std::vector<double>> columns;
  std::vector<std::array<double, 2>> rotations;
  std::vector<double> rhs = {1.};
};
} // namespace

IterationResult conjugate_gradients(const LinearSystem &system, const Vector &rhs, Vector &x,
                                    const IterationGoal goal)
{
  const double scale = norm(system.ranks, rhs);
  Vector residual;
  assign(residual, 1. / scale, rhs);
  x.assign(rhs.size(), 0.);
  Vector direction;
  Vector work;
  double last_energy = 0.;

  IterationResult result;
  while (!has_ended(system, result, goal))
  {
    system.preconditioner(residual, work);
    const double energy = dot(system.ranks, residual, work);
    if (result.iterations++ == 0)
      direction.swap(work);
    else
      combine(energy / last_energy, direction, 1., work);
    last_energy = energy;

    system.matrix(direction, work);
    const double curvature = dot(system.ranks, direction, work);
    if (energy <= 0. || curvature <= 0.)
      result.outcome = Outcome::indefinite;
    else
      result.reduction = advance(system.ranks, energy / curvature, direction, work, x, residual);
  }
  assign(x, scale, x);
  return result;
}

double round_off_in_product(const Communicator &ranks, const LinearMap &matrix, Vector x)
{
  multiply(x.data(), noise<double>(ranks, x.size()).data(), x.size());
  Vector product;
  matrix(x, product);
  constexpr double operations = 10.;
  return operations * std::numeric_limits<double>::epsilon() * norm(ranks, product);
}

IterationResult gmres(const LinearSystem &system, const Vector &rhs, Vector &x, IterationGoal goal,
                      const unsigned longest_cycle, const Preconditioning preconditioning)
{
  const double scale = norm(system.ranks, rhs);
  x.assign(rhs.size(), 0.);
  const bool keeps = preconditioning == Preconditioning::inexact;
  std::vector<Vector> basis = {rhs};
  std::vector<Vector> directions(1);
  IterationResult result;
  while (!has_ended(system, result, goal))
  {
    const double start = result.reduction;
    assign(basis[0], 1. / (scale * start), basis[0]);
    LeastSquares problem;
    constexpr double lost_in_round_off = 1e-12;
    for (std::size_t k = 0; k < longest_cycle && problem.residual() > lost_in_round_off &&
                            !has_ended(system, result, goal);
         ++k)
    {
      basis.resize(std::max(basis.size(), k + 2));
      directions.resize(keeps ? basis.size() : 1);
      Vector &direction = directions[keeps ? k : 0];
      system.preconditioner(basis[k], direction);
      system.matrix(direction, basis[k + 1]);
      problem.add(orthonormalise(system.ranks, basis, k + 1));
      result.reduction = start * problem.residual();
      // A solve that takes long may be near round-off. The first direction is about the solution.
      if (constexpr unsigned long_solve = 8; ++result.iterations == long_solve && keeps)
        goal.reduction = std::max(
            goal.reduction,
            std::min(round_off_in_product(system.ranks, system.matrix, directions[0]), 1e-2));
    }

    std::vector<double> y = problem.solve();
    if (!keeps)
    {
      assign(basis[0], y[0], basis[0]);
      y[0] = 0.;
      add_combination(basis[0], y, basis);
      system.preconditioner(basis[0], directions[0]);
      y = {1.};
    }
    for (double &factor : y)
      factor *= scale * start;
    add_combination(x, y, directions);
    // So far above round-off, the recurrence can be trusted.
    if (goal.reduction > 1e-8 && goal.is_met(result.reduction, result.iterations))
      break;

    system.matrix(x, basis[0]);
    combine(-1., basis[0], 1., rhs);
    const double promised = result.reduction;
    result.reduction = norm(system.ranks, basis[0]) / scale;
    // Only round-off keeps a small residual from falling as promised.
    if (result.reduction < 1e-6 && result.reduction > 0.5 * start &&
        promised < 0.5 * result.reduction)
      return {Outcome::converged, result.iterations, result.reduction};
  }
  return result;
}

IterationResult stationary_iteration(const LinearSystem &system, const Vector &rhs, Vector &x,
                                     const IterationGoal goal)
{
  const double scale = norm(system.ranks, rhs);
  Vector residual;
  assign(residual, 1. / scale, rhs);
  x.assign(rhs.size(), 0.);
  Vector correction;
  Vector product;

  IterationResult result;
  for (; !has_ended(system, result, goal); ++result.iterations)
  {
    system.preconditioner(residual, correction);
    system.matrix(correction, product);
    result.reduction = advance(system.ranks, 1., correction, product, x, residual);
  }
  assign(x, scale, x);
  return result;
}

template <typename Number>
std::vector<std::complex<double>> ritz_values(const Communicator &ranks,
                                              const BasicLinearMap<Number> &matrix,
                                              BasicVector<Number> start, const unsigned steps)
{
  std::vector<BasicVector<Number>> basis(1);
  basis[0].swap(start);
  orthonormalise(ranks, basis, 0);
  const std::size_t leading = steps + 1;
  std::vector<double> hessenberg(leading * steps);
  int size = 0;
  while (size < static_cast<int>(steps))
  {
    basis.emplace_back();
    matrix(basis[size], basis[size + 1]);
    // A long recurrence that loses its orthogonality has spurious eigenvalues.
    const std::vector<double> column = orthonormalise(ranks, basis, size + 1, M_SQRT1_2);
    std::copy(column.begin(), column.end(), &hessenberg[leading * size++]);
    if (!std::isfinite(column.back()))
      return {column.back()};
    if (column[size] <=
        std::sqrt(std::numeric_limits<Number>::epsilon()) * std::abs(column[size - 1]))
      break;
  }

  std::vector<double> real(size);
  std::vector<double> imaginary(size);
  std::vector<double> work(8 * leading);
  int info = 0;
  Epetra_LAPACK().GEEV('N', 'N', size, hessenberg.data(), static_cast<int>(leading), real.data(),
                       imaginary.data(), nullptr, 1, nullptr, 1, work.data(),
                       static_cast<int>(work.size()), &info);
  std::vector<std::complex<double>> values(size);
  for (int k = 0; k < size; ++k)
    values[k] = {real[k], imaginary[k]};
  return values;
}

template std::vector<std::complex<double>>
ritz_values(const Communicator &, const BasicLinearMap<double> &, BasicVector<double>, unsigned);
template std::vector<std::complex<double>>
ritz_values(const Communicator &, const BasicLinearMap<float> &, BasicVector<float>, unsigned);
} // namespace residua
