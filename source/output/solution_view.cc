#include "output/solution_view.h"

#include "operator/sampler.h"
#include "space/tensor_product.h"

namespace residua
{
SolutionView::SolutionView(const Problem &problem_, const Space &space_, const Vector &u_,
                           const double time)
  : problem(problem_)
  , space(space_)
  , u(u_)
  , moment(time)
{
}

void SolutionView::sample(const int extra_points,
                          const std::function<void(const Samples &)> &visit) const
{
  sample_cells(space, u, moment, extra_points,
               [&](const CellSamples &cells)
               {
                 visit({std::size_t{cells.at.size} * Pack::width, numbers(cells.at.x),
                        numbers(cells.weights), numbers(cells.at.u), numbers(cells.at.grad_u),
                        numbers(cells.at.material)});
               });
}

std::optional<std::vector<double>> SolutionView::value_at(const Coordinates &point) const
{
  const unsigned m = space.components();
  const std::vector<PointInCell> places = locate(space.mesh(), point);
  std::vector<double> mean(m);
  const std::size_t cells = space.ranks().count(places.size());
  if (cells == 0)
    return std::nullopt;

  for (const auto &[cell, reference] : places)
  {
    std::array<Matrix1D, 3> rows;
    for (int d = 0; d < dimension(); ++d)
      rows[d] = values_at(space.degree(cell) + 1, {reference[d]});
    const std::vector<double> values =
        apply_to_cell({&rows[0], &rows[1], &rows[2]}, dimension(), m, &u[space.offset(cell)]);
    for (unsigned c = 0; c < m; ++c)
      mean[c] += values[c] / static_cast<double>(cells);
  }
  space.ranks().sum(mean);
  return mean;
}
} // namespace residua
