#include "indicator/thin_walls.h"

#include <numeric>

namespace residua
{
namespace
{
using Line = std::vector<double>;

double dot_of(const Line &a, const Line &b)
{
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.);
}

/// The squared dual norm of a functional for the integral of v'^2 + stiffness v^2.
double dual_square(const Line &functional, const double stiffness)
{
  const auto n = static_cast<unsigned>(functional.size());
  const EigenBasis &modes = stiffness_modes(n);
  double sum = 0.;
  for (unsigned k = 0; k < n; ++k)
    sum += std::pow(std::inner_product(functional.begin(), functional.end(),
                                       modes.vectors.transposed.data<double>() + k * n, 0.),
                    2) /
           (std::abs(modes.values[k]) + stiffness);
  return sum;
}

/// Takes the part that is owed to the given values from the residual across the cell, as it is or
/// scaled. A missing part g of the values at an end gives it
/// g (penalty v - theta dv/dn), and g is read by testing with the linear functions.
Matrix1D part_of_values(const ThinWall &wall, const unsigned n, const double theta,
                        const bool is_scaled)
{
  const Basis1D &functions = basis(n);
  std::array<Line, 2> forms = {Line(n), Line(n)};
  std::array<Line, 2> tests = forms;
  for (const unsigned end : {0, 1})
    for (unsigned i = 0; wall.penalties[end] > 0. && i < n; ++i)
    {
      forms[end][i] = wall.penalties[end] * functions.ends(2 * end, i) -
                      theta * (end == 0 ? -1. : 1.) * functions.ends(2 * end + 1, i);
      tests[end][i] = end == 0 ? 1. - functions.points[i] : functions.points[i];
    }
  const auto reading = [&](const unsigned test, const unsigned form)
  { return test == form && wall.penalties[test] == 0. ? 1. : dot_of(tests[test], forms[form]); };
  const double determinant = reading(0, 0) * reading(1, 1) - reading(0, 1) * reading(1, 0);

  std::vector<double> entries(std::size_t{n} * n);
  for (const unsigned end : {0, 1})
  {
    if (wall.penalties[end] == 0.)
      continue;
    const unsigned other = 1 - end;
    const double factor =
        is_scaled ? std::sqrt(wall.energies[end] / dual_square(forms[end], wall.stiffness)) : 1.;
    for (unsigned i = 0; i < n; ++i)
      for (unsigned j = 0; j < n; ++j)
        entries[i * n + j] +=
            factor * forms[end][i] *
            (reading(other, other) * tests[end][j] - reading(end, other) * tests[other][j]) /
            determinant;
  }
  return {n, n, std::move(entries)};
}

/// Keeps what a functional gives for the Legendre polynomials from that degree on.
Matrix1D projection_from(const unsigned degree, const unsigned n)
{
  const Basis1D &functions = basis(n);
  std::vector<double> entries(std::size_t{n} * n);
  for (unsigned i = 0; i < n; ++i)
    for (unsigned j = 0; j < n; ++j)
      for (unsigned k = degree; k < n; ++k)
        entries[i * n + j] +=
            functions.legendre(k, i) * functions.legendre(k, j) / functions.weights[j];
  return {n, n, std::move(entries)};
}
} // namespace

void ThinWall::relieve(const Operator &form, const int degree, const int enrichment,
                       const unsigned lane, Pack *entries) const
{
  const int dim = form.space().dimension();
  const unsigned n = degree + 1;
  std::vector<double> own(power(n, dim));
  entries += component * own.size();
  for (std::size_t i = 0; i < own.size(); ++i)
    own[i] = entries[i][lane];
  const auto apply_along = [&](const unsigned direction, const Matrix1D &matrix)
  {
    std::array<const Matrix1D *, 3> matrices = {};
    matrices.fill(&interpolation(n, n).forward);
    matrices[direction] = &matrix;
    return apply_to_cell(matrices, dim, 1, own.data());
  };
  // The lower degrees have such a part too, since the solution's own rule has taken the data for
  // others.
  const double theta = form.problem().discretization->theta();
  const std::vector<double> scaled = apply_along(across, part_of_values(*this, n, theta, true));
  add_multiple(own.data(), -1., apply_along(across, part_of_values(*this, n, theta, false)).data(),
               own.size());
  const Matrix1D highest = projection_from(n - enrichment, n);
  for (int d = 0; d < dim; ++d)
    if (has_direction(along, d))
      add_multiple(own.data(), std::sqrt(poorest) - 1., apply_along(d, highest).data(), own.size());
  add_multiple(own.data(), 1., scaled.data(), own.size());
  for (std::size_t i = 0; i < own.size(); ++i)
    entries[i].set(lane, own[i]);
}

double slope_of_highest_degrees(const Space &space, const Vector &u, const FaceSide &side,
                                const unsigned component)
{
  const int dim = space.dimension();
  const unsigned n = space.degree(side.cell) + 1;
  const Basis1D &functions = basis(n);
  std::array<double, 2> squares = {};
  for (const unsigned field : {0, 1})
  {
    const double *const row = functions.ends.data<double>() + (side.face % 2 * 2 + field) * n;
    const Matrix1D trace(1, n, {row, row + n});
    std::array<const Matrix1D *, 3> matrices = {};
    matrices.fill(&functions.legendre);
    matrices[side.face / 2] = &trace;
    const std::vector<double> modes =
        apply_to_cell(matrices, dim, 1, &u[space.offset(side.cell) + component * power(n, dim)]);
    for (unsigned i = 0; i < modes.size(); ++i)
      if (std::max(i % n, i / n) >= std::max(n - 2, 1U))
        squares[field] += modes[i] * modes[i];
  }
  return squares[0] > 0. ? std::sqrt(squares[1] / squares[0]) : HUGE_VAL;
}
} // namespace residua
