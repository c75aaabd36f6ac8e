#include "output/solution_view.h"

#include "mesh/coarse/boundary_groups.h"
#include "operator/boundary_fluxes.h"
#include "space/tensor_product.h"

#include <utility>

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

SolutionView::SolutionView(const Operator &form_, const Vector &u_, const double time)
  : SolutionView(form_.problem(), form_.space(), u_, time)
{
  form = &form_;
}

const double *SolutionView::variables_of(const double *state, const std::size_t count,
                                         std::vector<double> &storage) const
{
  const Formula &conversion = problem.variables.from_components;
  if (conversion.size() == 0)
    return state;
  conversion.evaluate({count, nullptr, moment, nullptr, nullptr, state},
                      room(storage, conversion.size() * count));
  return storage.data();
}

/// Turns the components and their gradients into the variables.
class SolutionView::Converter
{
public:
  explicit Converter(const SolutionView &view_)
    : view(view_)
  {
  }

  Samples operator()(const PointBatch<Pack> &at, const Pack *weights)
  {
    const std::size_t m = view.space.components();
    const std::size_t size = at.size;
    const std::size_t rows = view.dimension() * m;
    const Pack *grad_u = at.grad_u;
    if (view.problem.variable_slopes.size() > 0)
    {
      view.problem.variable_slopes.evaluate(
          {size * Pack::width, nullptr, at.time, nullptr, nullptr, numbers(at.u)},
          numbers(room(slopes, m * m * size)));
      gradient.assign(rows * size, 0.);
      for (std::size_t row = 0; row < rows; ++row)
        for (std::size_t c = 0; c < m; ++c)
          for (std::size_t q = 0; q < size; ++q)
            gradient[row * size + q] +=
                slopes[(c * m + row % m) * size + q] * grad_u[(row - row % m + c) * size + q];
      grad_u = gradient.data();
    }
    return {size * Pack::width, numbers(at.x),
            numbers(weights),   view.variables_of(numbers(at.u), size * Pack::width, variables),
            numbers(grad_u),    numbers(at.material),
            numbers(at.u)};
  }

private:
  const SolutionView &view;
  std::vector<double> variables;
  std::vector<Pack> slopes;
  std::vector<Pack> gradient;
};

void SolutionView::sample(const int extra_points,
                          const std::function<void(const Samples &)> &visit) const
{
  Converter convert(*this);
  const auto show = [&](const CellSamples &cells) { visit(convert(cells.at, cells.weights)); };
  if (form != nullptr && form->integration().extra_points == extra_points)
    sample_cells(*form, u, moment, show);
  else
    sample_cells(space, u, moment, extra_points, show);
}

void SolutionView::sample_errors(const std::function<void(const Samples &)> &visit) const
{
  Converter convert(*this);
  const ErrorVisitor other = sharer != nullptr ? std::exchange(*sharer, nullptr) : nullptr;
  residua::sample_errors(problem, space, u, moment,
                         [&](const PointBatch<Pack> &at, const Pack *weights)
                         {
                           visit(convert(at, weights));
                           if (other)
                             other(at, weights);
                         });
}

void SolutionView::sample_boundary(const std::string &name, const Location &where,
                                   const std::function<void(const BoundarySamples &)> &visit) const
{
  const BoundaryGroup &group = find_group(space.mesh().coarse->boundary_groups(), name, where);
  std::optional<Operator> own;
  const Operator &whole =
      form != nullptr ? with_all_faces(*form, own) : own.emplace(problem, raised(space, 0));
  std::vector<double> variables;
  residua::sample_boundary(whole, *solved, moment, group,
                           [&](const BoundaryFluxes &faces)
                           {
                             const std::size_t count = std::size_t{faces.at.size} * Pack::width;
                             visit({count, numbers(faces.at.x), numbers(faces.at.normal),
                                    numbers(faces.weights),
                                    variables_of(numbers(faces.at.u), count, variables),
                                    numbers(faces.convective), numbers(faces.viscous)});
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
  std::vector<double> storage;
  const double *variables = variables_of(mean.data(), 1, storage);
  return std::vector<double>(variables, variables + m);
}
} // namespace residua
