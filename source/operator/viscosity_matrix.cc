#include "operator/viscosity_matrix.h"

#include "operator/operator.h"
#include "space/lanes.h"

namespace residua
{
ViscosityMatrix::ViscosityMatrix(const Operator &form, const Vector &u)
  : diffusion(form.dissipation().viscosity)
  , m(form.space().components())
  , slopes(form.space().batches<double>().cells.size())
{
  const Formula &derivatives = form.problem().diffused_slopes;
  for (unsigned b = 0; derivatives.size() > 0 && b < slopes.size(); ++b)
  {
    if (!diffusion->acts_on(b))
      continue;
    const CellBatch &cells = form.space().batches<double>().cells[b];
    const std::size_t size = form.space().block_size(cells.degree);
    CellLanes<double>::load(form.space(), cells, u, room(between, size));
    slopes[b].resize(m * size);
    derivatives.evaluate(
        {size / m * Pack::width, nullptr, 0., nullptr, nullptr, numbers(between.data())},
        numbers(slopes[b].data()));
  }
}

void ViscosityMatrix::add_slopes_times(const unsigned batch, const bool is_transposed,
                                       const Pack *values, Pack *result) const
{
  const std::size_t nodes = slopes[batch].size() / m / m;
  const Pack *slope = slopes[batch].data();
  for (unsigned column = 0; column < m; ++column)
    for (unsigned row = 0; row < m; ++row)
    {
      const auto [to, from] = is_transposed ? std::pair(column, row) : std::pair(row, column);
      for (std::size_t node = 0; node < nodes; ++node)
        result[to * nodes + node] += *slope++ * values[from * nodes + node];
    }
}

void ViscosityMatrix::add_product(const unsigned batch, const bool is_transposed,
                                  const Pack *values, Pack *result)
{
  if (!diffusion->acts_on(batch))
    return;
  if (slopes[batch].empty())
    return diffusion->add_product(batch, values, result);
  between.assign(slopes[batch].size() / m, 0.);
  if (is_transposed)
  {
    diffusion->add_product(batch, values, between.data());
    add_slopes_times(batch, true, between.data(), result);
  }
  else
  {
    add_slopes_times(batch, false, values, between.data());
    diffusion->add_product(batch, between.data(), result);
  }
}
} // namespace residua
