#include "simulation/checks/data_bounds.h"

#include "operator/cell_means.h"
#include "problem/boundary_condition.h"
#include "quadrature/formula_range.h"

#include <fmt/format.h>

#include <numeric>

namespace residua
{
namespace
{
/// Of `sign` times the data.
double greatest_datum(const Case &input, const LocalMesh &mesh, const double sign)
{
  const Problem &problem = input.problem;
  double greatest = -HUGE_VAL;
  const auto search = [&](const std::vector<Region> &regions, const Formula &data, const double end)
  {
    greatest =
        std::max(greatest, greatest_value(mesh, regions, Formula::constant(sign) * data, end));
  };
  std::vector<Region> regions;
  for (unsigned cell = 0; problem.regime == Regime::unsteady && cell < mesh.owned; ++cell)
    regions.push_back({cell});
  search(regions, input.initial_condition, 0.);

  for (unsigned boundary = 0; boundary < problem.gives_values.size(); ++boundary)
  {
    const auto *const condition =
        dynamic_cast<const BoundaryCondition *>(&problem.condition(boundary));
    if (condition == nullptr || !problem.gives_values[boundary])
      continue;
    regions.clear();
    for (const Face &face : mesh.faces)
      if (face.kind == Face::Kind::boundary && face.boundary == boundary)
        regions.push_back({face.inner.cell, static_cast<int>(face.inner.face)});
    search(regions, condition->data_without_gradient(), problem.data.end_time);
  }
  return mesh.communicator.max(greatest);
}

/// By the maximum principle, a solution stays below a constant that gains in no cell. With
/// `sign` = -1, above one that loses in none.
bool is_barrier(const Operator &form, const double level, const double sign)
{
  if (!std::isfinite(level))
    return false;
  const Space &space = form.space();
  const Vector constant(space.size(), level);
  const Pack mean = level;
  const std::vector<CellBatch> &batches = space.batches<double>().cells;
  const double end = form.problem().data.end_time;
  CrossingRates crossing(form);
  Vector residual;
  bool gains = false;
  constexpr int moments = 16;
  for (int moment = 0; moment < (end > 0. ? moments : 1); ++moment)
  {
    // No period of the data fits the golden ratio.
    const double time = end * std::fmod(0.618034 * moment, 1.);
    form.residual(constant, time, residual);
    for (unsigned b = 0; b < batches.size(); ++b)
    {
      // The quadrature finds some divergence in a velocity that has none.
      const std::array<Pack, 3> rates = crossing.of(b, &mean, time);
      Pack noise = 1e-5 * (rates[0] + rates[1] + rates[2]);
      for (int r = 0; form.problem().traits.viscous && r < space.dimension(); ++r)
        noise += 1e-9 * crossing.diffusion_rate(b, r, &mean, time);
      for (unsigned lane = 0; lane < batches[b].lanes; ++lane)
      {
        const unsigned cell = batches[b].index[lane];
        const double loss = std::accumulate(residual.data() + space.offset(cell),
                                            residual.data() + space.offset(cell + 1), 0.);
        gains = gains || -sign * loss > std::abs(level) * noise[lane] * form.volume(cell);
      }
    }
  }
  return !space.ranks().any(gains);
}
} // namespace

Bounds bounds_of_data(const Case &input, const std::shared_ptr<const Space> &space)
{
  constexpr int extra_points = 4;
  const Operator form(input.problem, make_geometry(input.problem, space, extra_points), nullptr);
  const Parameters section = Parameters(input.root).subsection("Discretization");
  const std::string key = "Keep bounds";
  const std::string cause = "a source, a flux through the boundary or a converging flow";
  const auto bound = [&](const double sign)
  {
    const double level = sign * greatest_datum(input, space->mesh(), sign);
    if (is_barrier(form, level, sign))
      return level;
    // What decays leaves its data, but keeps its sign.
    return sign * level < 0. && is_barrier(form, 0., sign) ? 0. : sign * HUGE_VAL;
  };
  const Bounds bounds = {bound(-1.), bound(1.)};
  if (std::isinf(bounds.low) && std::isinf(bounds.high))
    throw InputError(section.location(key),
                     "the initial and the boundary values do not bound this solution: " + cause +
                         " can take it beyond them.");
  if (std::isinf(bounds.low) || std::isinf(bounds.high))
    ParameterFile::warn(
        section, key,
        fmt::format(
            "only the {} bound, {:.6g}, is kept, since {} can take the solution beyond the other.",
            std::isinf(bounds.high) ? "lower" : "upper",
            (std::isinf(bounds.high) ? bounds.low : bounds.high) + 0., cause));
  return bounds;
}
} // namespace residua
