#include "quantities/quantities.h"

#include "quadrature/piece_points.h"
#include "quantities/extremes.h"
#include "quantities/integrals.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace residua
{
namespace
{
using Reduction = Quantity::Reduction;

/// The mean over the cells that touch the point.
double value_at_point(const QuantitySection &quantity, const Snapshot &solution)
{
  const Space &space = solution.form.space();
  PiecePoints points(space.mesh());
  std::vector<double> sums(2);
  const Formula formula = quantity.plugin->formula();
  const bool needs_gradient = formula.size() == 0 || formula.state_rows() > space.components();
  for (auto [cell, reference] : locate(space.mesh(), quantity.point))
  {
    // A simplex has no gradient in its collapsed corner.
    for (int d = 1; space.has_simplices() && needs_gradient && d < space.dimension(); ++d)
      reference[d] = std::min(reference[d], space.dimension() == 2 ? 1. - 1e-8 : 1. - 1e-5);
    points.select_rule({cell}, {reference, reference}, 1);
    Pack value = 0.;
    quantity.plugin->values(points.at(solution.time, space, solution.u), nullptr, &value);
    sums[0] += value[0];
    ++sums[1];
  }
  space.ranks().sum(sums);
  return sums[0] / sums[1];
}

Measured measure(const QuantitySection &quantity, const Snapshot &solution, BoundaryFlux &flux)
{
  const Reduction reduction = quantity.traits.reduction;
  if (reduction == Reduction::point)
    return {value_at_point(quantity, solution)};
  if (reduction == Reduction::minimum || reduction == Reduction::maximum)
    return find_extreme(quantity, solution, flux);
  const auto [integral, size] = integrate(quantity, solution, flux);
  return {reduction == Reduction::mean ? integral / size : integral};
}
} // namespace

void attach_quantities(Problem &problem, const LocalMesh &mesh, const Solution &solution)
{
  for (QuantitySection &quantity : problem.quantities)
  {
    quantity.attach(*mesh.coarse);
    if (quantity.traits.reduction == Reduction::point &&
        !mesh.communicator.any(!locate(mesh, quantity.point).empty()))
      throw InputError(quantity.keys.location("Point"), "'Point' lies outside the mesh.");
    quantity.plugin->attach(solution);
  }
}

bool needs_storing(const Operator &form)
{
  const std::vector<QuantitySection> &all = form.problem().quantities;
  return form.trial_space().fixes_values() &&
         std::any_of(all.begin(), all.end(),
                     [](const QuantitySection &quantity) { return quantity.traits.uses_flux; });
}

std::vector<Measured> measure_quantities(const Snapshot &solution)
{
  BoundaryFlux flux(solution);
  std::vector<Measured> values;
  for (const QuantitySection &quantity : solution.form.problem().quantities)
    values.push_back(measure(quantity, solution, flux));
  return values;
}

void record_quantities(const Problem &problem, const std::vector<Measured> &values,
                       const std::vector<double> &time_means, Record &record)
{
  for (std::size_t i = 0; i < values.size(); ++i)
  {
    const std::string &name = problem.quantities[i].name;
    const auto &[value, place] = values[i];
    record.entries.push_back({{"quantities", name, "value"}, "quantities_" + name, "", value});
    record.entries.push_back({{}, "", fmt::format("{:>14}", name), fmt::format("{:#.8g}", value)});
    if (place)
      record.set_list({"quantities", name, "place"},
                      {place->begin(), place->begin() + problem.quantities[i].keys.dimension()});
    if (!time_means.empty() && !std::isnan(time_means[i]))
      record.entries.push_back({{"quantities", name, "time_mean"}, "", "", time_means[i]});
  }
}

std::vector<std::string> quantity_lines(const Problem &problem, const Record &figures)
{
  std::vector<std::string> lines;
  for (const QuantitySection &quantity : problem.quantities)
  {
    const auto find = [&](const std::string &member) {
      return figures.find({"quantities", quantity.name, member});
    };
    if (find("value") == nullptr)
      continue;
    std::string &line = lines.emplace_back(
        fmt::format("{} = {:.10g}", quantity.name, std::get<double>(*find("value"))));
    if (!std::isfinite(std::get<double>(*find("value"))))
      line = fmt::format("Warning: {} is not finite. Check that its Value is defined everywhere.",
                         quantity.name);
    else if (const Record::Value *const place = find("place"))
      line += fmt::format(" at ({:.6g})", fmt::join(std::get<std::vector<double>>(*place), ", "));
    if (const Record::Value *const mean = find("time_mean"))
      line += fmt::format("; its mean over time is {:.10g}", std::get<double>(*mean));
  }
  return lines;
}
} // namespace residua
