#include "indicator/cell_view.h"

#include "indicator/jumps.h"
#include "indicator/shells.h"

#include <cmath>

namespace residua
{
CellView::CellView(const Operator &form_, const Vector &u_, const Estimate &estimate_,
                   const std::vector<double> &memories_)
  : form(form_)
  , u(u_)
  , estimate(estimate_)
  , memories(memories_)
  , length(form.space().mesh().coarse->diameter())
  , sizes(form.space().components())
  , jumps(squared_jumps(form, u))
{
  const Space &space = form.space();
  const double *value = u.data();
  for (unsigned index = 0; index < space.mesh().owned; ++index)
    for (double &size : sizes)
      for (unsigned node = power(space.degree(index) + 1, space.dimension()); node > 0; --node)
        size = std::max(size, std::abs(*value++));
  for (double &size : sizes)
  {
    size = space.ranks().max(size);
    if (size == 0.)
      size = 1.;
  }
}

double CellView::volume() const
{
  return form.volume(cell) / std::pow(length, form.space().dimension());
}

double CellView::diameter() const
{
  return cell_diameter(form.space().mesh(), cell) / length;
}

std::vector<double> CellView::legendre_shells() const
{
  const Space &space = form.space();
  std::vector<double> weights;
  for (const double size : sizes)
    weights.push_back(1. / (size * size));
  std::vector<double> shells =
      squared_shells(*space.mesh().coarse, degree(), &u[space.offset(cell)], weights);
  for (double &shell : shells)
    shell = std::sqrt(shell);
  return shells;
}

double CellView::squared_jump() const
{
  double sum = 0.;
  for (std::size_t c = 0; c < sizes.size(); ++c)
    sum += jumps[cell * sizes.size() + c] / (sizes[c] * sizes[c]);
  return sum / std::pow(length, dimension() - 1);
}
} // namespace residua
