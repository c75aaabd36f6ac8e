#include "adaptation/cell_view.h"

#include "adaptation/jumps.h"
#include "adaptation/shells.h"
#include "formula/range.h"

#include <cmath>

namespace residua
{
namespace
{
std::vector<double> roots_of(std::vector<double> squares)
{
  for (double &square : squares)
    square = std::sqrt(square);
  return squares;
}
} // namespace

CellView::CellView(const Operator &form_, const Vector &u_, const Estimate &estimate_,
                   const std::vector<double> &memories_)
  : PlaceView(form_.space().mesh())
  , form(form_)
  , u(u_)
  , estimate(estimate_)
  , memories(memories_)
  , length(form.space().mesh().coarse->diameter())
  , sizes(form.space().components())
  , jumps(squared_jumps(form, u))
{
  const Space &space = form.space();
  std::vector<formula::Range> ranges(sizes.size(), {INFINITY, -INFINITY});
  const double *value = u.data();
  for (unsigned index = 0; index < space.mesh().owned; ++index)
    for (formula::Range &range : ranges)
      for (unsigned node = power(space.degree(index) + 1, space.dimension()); node > 0;
           --node, ++value)
        range = range.hull({*value, *value});
  // An offset must not matter, but the state of a gas has a true zero.
  const bool is_gas = !form.problem().positives.empty();
  for (std::size_t c = 0; c < sizes.size(); ++c)
  {
    const formula::Range all = {space.ranks().min(ranges[c].low),
                                space.ranks().max(ranges[c].high)};
    offsets.push_back(is_gas ? 0. : all.low);
    sizes[c] = is_gas ? all.magnitude() : std::max(all.width(), 1e-9 * all.magnitude());
    if (sizes[c] == 0.)
      sizes[c] = 1.;
  }
}

double CellView::volume() const
{
  return form.volume(cell) / std::pow(length, form.space().dimension());
}

double CellView::diameter() const
{
  return cell_diameter(mesh, cell) / length;
}

double CellView::elongation(const int direction) const
{
  if (mesh.coarse->has_simplices())
    return 1.;
  const Coordinates widths = cell_widths(mesh, cell);
  return widths[direction] / *std::min_element(widths.begin(), widths.begin() + dimension());
}

std::vector<double> CellView::scaled_values() const
{
  const Space &space = form.space();
  std::vector<double> values(u.data() + space.offset(cell), u.data() + space.offset(cell + 1));
  for (std::size_t i = 0; i < values.size(); ++i)
  {
    const std::size_t c = i * offsets.size() / values.size();
    values[i] = (values[i] - offsets[c]) / sizes[c];
  }
  return values;
}

std::vector<double> CellView::legendre_shells() const
{
  return roots_of(squared_shells(*mesh.coarse, degree(), scaled_values().data(),
                                 ShellWeights(sizes.size(), {1., 1., 1.})));
}

std::vector<double> CellView::legendre_slices(const int direction) const
{
  if (mesh.coarse->has_simplices())
    return legendre_shells();
  const unsigned n = degree() + 1;
  const Matrix1D *const matrix = &basis(n).legendre;
  const std::vector<double> coefficients =
      apply_to_cell({matrix, matrix, matrix}, dimension(), sizes.size(), scaled_values().data());
  std::vector<double> squares(n);
  for (std::size_t i = 0; i < coefficients.size(); ++i)
    squares[i / power(n, direction) % n] += coefficients[i] * coefficients[i];
  return roots_of(std::move(squares));
}

double CellView::squared_jump() const
{
  double sum = 0.;
  for (std::size_t c = 0; c < sizes.size(); ++c)
    sum += jumps[cell * sizes.size() + c] / (sizes[c] * sizes[c]);
  return sum / std::pow(length, dimension() - 1);
}
} // namespace residua
