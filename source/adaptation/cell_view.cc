#include "adaptation/cell_view.h"

#include "adaptation/jumps.h"
#include "adaptation/shells.h"
#include "formula/range.h"

#include <cmath>

namespace residua
{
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

std::vector<double> CellView::legendre_shells() const
{
  const Space &space = form.space();
  ShellWeights weights;
  for (const double size : sizes)
    weights.emplace_back().fill(1. / (size * size));
  std::vector<double> values(u.data() + space.offset(cell), u.data() + space.offset(cell + 1));
  for (std::size_t i = 0; i < values.size(); ++i)
    values[i] -= offsets[i * offsets.size() / values.size()];
  std::vector<double> shells =
      squared_shells(*space.mesh().coarse, degree(), values.data(), weights);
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
