#include "quantities/quantities.h"

#include "quantities/error_bar.h"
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

Measured measure(const QuantitySection &quantity, const Snapshot &solution, BoundaryFlux &flux)
{
  if (solution.shown != nullptr && !quantity.is_on_boundary())
    return measure(quantity, {solution.form, *solution.shown, solution.time}, flux);
  const Reduction reduction = quantity.traits.reduction;
  if (reduction == Reduction::minimum || reduction == Reduction::maximum)
    return find_extreme(quantity, solution, flux);
  return {sum_up(quantity, solution, flux)};
}

void record_correction(const std::string &name, const double value,
                       const Measured::Correction &correction, Record &record)
{
  record.entries.insert(
      record.entries.end(),
      {{{"quantities", name, "error"}, "quantities_" + name + "_error", "", correction.error},
       {{"quantities", name, "uncorrected"}, "", "", correction.uncorrected},
       {{},
        "",
        fmt::format("{:>{}}", "goal", name.size() + 32),
        fmt::format("{} = {}", name, with_error_bar(value, correction.error))}});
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

std::vector<Measured> measure_quantities(const Snapshot &solution,
                                         const std::map<std::size_t, Measured> &known)
{
  BoundaryFlux flux(solution);
  std::vector<Measured> values;
  for (const QuantitySection &quantity : solution.form.problem().quantities)
  {
    const auto own = known.find(values.size());
    values.push_back(own != known.end() ? own->second : measure(quantity, solution, flux));
  }
  return values;
}

void record_quantities(const Problem &problem, const std::vector<Measured> &values,
                       const std::vector<double> &time_means, Record &record)
{
  for (std::size_t i = 0; i < values.size(); ++i)
  {
    const std::string &name = problem.quantities[i].name;
    const auto &[value, place, correction] = values[i];
    record.entries.push_back({{"quantities", name, "value"}, "quantities_" + name, "", value});
    if (correction)
      record_correction(name, value, *correction, record);
    else
      record.entries.push_back(
          {{}, "", fmt::format("{:>14}", name), fmt::format("{:#.8g}", value)});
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
    else if (const Record::Value *const error = find("error"))
      line =
          fmt::format("{} = {}", quantity.name,
                      with_error_bar(std::get<double>(*find("value")), std::get<double>(*error)));
    else if (const Record::Value *const place = find("place"))
      line += fmt::format(" at ({:.6g})", fmt::join(std::get<std::vector<double>>(*place), ", "));
    if (const Record::Value *const mean = find("time_mean"))
      line += fmt::format("; its mean over time is {:.10g}", std::get<double>(*mean));
    if (const Record::Value *const change = find("change"))
      line += fmt::format("; the last level has changed the value by {:.2g}",
                          std::get<double>(*change));
    for (const Record::Entry &entry : figures.entries)
      if (entry.path.size() == 3 && entry.path[0] == "sensitivities" &&
          entry.path[1] == quantity.name)
        lines.push_back(fmt::format("  its derivative by {} is {:.7g}", entry.path[2],
                                    std::get<double>(entry.value)));
  }
  return lines;
}
} // namespace residua
