#include "simulation/study.h"

#include "space/space.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

namespace residua
{
namespace
{
/// As in "value"; empty for another entry.
std::string member_of_quantity(const Record::Entry &entry)
{
  return entry.path.size() == 3 && entry.path[0] == "quantities" ? entry.path[2] : "";
}

std::optional<double> change_of(const Record::Entry &entry, const Record &before)
{
  const Record::Value *const earlier = before.find(entry.path);
  if (earlier == nullptr)
    return std::nullopt;
  return std::get<double>(entry.value) - std::get<double>(*earlier);
}
} // namespace

Study::Study(Parameters section, const Resolution &first_, const TimeSettings &time,
             const Adaptation &adaptation)
  : first(first_)
  , refine(section.option<Refine>("Refine",
                                  {{"none", Refine::none},
                                   {"space", Refine::space},
                                   {"time", Refine::time},
                                   {"space-time", Refine::space_time},
                                   {"degree", Refine::degree},
                                   {"tolerance", Refine::tolerance}},
                                  "From level to level: split every cell, halve the step, do both, "
                                  "raise the degree by one, or divide the tolerances by 4."))
  , level_count(section.integer("Levels", 4, 1, 30, "The number of runs."))
  , first_tolerance(adaptation.tolerance.absolute > 0. ? adaptation.tolerance.absolute
                                                       : adaptation.tolerance.relative)
{
  const bool halves_step = refine == Refine::time || refine == Refine::space_time;
  if (refine == Refine::tolerance && !adaptation.adapts())
    section.reject("Refine", "the tolerance is met only with an Adaptivity/Strategy, such as hp.");
  else if (refine == Refine::tolerance && first_tolerance == 0.)
    section.reject("Refine", "there is no tolerance to tighten.");
  else if (exists() && refine != Refine::tolerance && adaptation.adapts())
    section.reject("Refine", "this study needs Adaptivity/Strategy = none. An adaptive run can "
                             "have Refine = tolerance.");
  else if (halves_step && time.regime() == Regime::steady)
    section.reject("Refine", "a steady case has no step to halve. Choose a Time/Scheme.");
  else if (halves_step && !first.step)
    section.reject("Refine", "halving the step needs a number for Time/Step.");
  else if (!exists() && section.is_set("Levels") && !section.is_set("Refine"))
    section.reject("Levels", "say what to refine, with 'Refine'.");
  if (const int highest = Space::highest_degree(section.dimension());
      resolution(levels() - 1).degree > highest)
    section.reject("Levels", fmt::format("the last level would have a degree above {}.", highest));
}

Resolution Study::resolution(const int level) const
{
  Resolution result = first;
  if (refine == Refine::space || refine == Refine::space_time)
    result.refinements += level;
  if (result.step && (refine == Refine::time || refine == Refine::space_time))
    result.step = std::ldexp(*result.step, -level);
  if (refine == Refine::degree)
    result.degree += level;
  if (refine == Refine::tolerance)
    result.tolerance_factor = std::ldexp(1., -2 * level);
  return result;
}

Record Study::row(const int level, const Record &figures, const Record &before) const
{
  const Resolution own = resolution(level);
  Record result;
  result.entries = {{{}, "level", "level", as_count(level)},
                    {{}, "cells", "cells", *figures.find({"cells"})},
                    {{}, "dofs", "unknowns", *figures.find({"dofs"})},
                    {{}, "degree", "degree", as_count(own.degree)}};
  if (refine == Refine::tolerance)
    result.entries.back() = {{}, "tolerance", "tolerance", own.tolerance_factor * first_tolerance};
  if (figures.find({"mean_dofs"}) != nullptr)
    result.entries.insert(result.entries.end(),
                          {{{}, "steps", "", *figures.find({"steps"})},
                           {{},
                            "step",
                            "step",
                            own.step.value_or(std::get<double>(*figures.find({"time"})) /
                                              static_cast<double>(std::get<std::int64_t>(
                                                  *figures.find({"steps"}))))}});

  // The resolution is 1 / h, 1 / tau, p or 1 / tolerance.
  const double gain = refine == Refine::degree      ? own.degree / (own.degree - 1.)
                      : refine == Refine::tolerance ? 4.
                                                    : 2.;
  for (const Record::Entry &entry : figures.entries)
  {
    const bool is_error = !entry.path.empty() && entry.path[0] == "errors";
    if (!is_error && entry.column != "estimate")
      continue;
    const std::string column = fmt::format("{}", fmt::join(entry.path, "_"));
    const Record::Value *earlier = before.find(entry.path);
    const double order =
        earlier != nullptr
            ? std::log(std::get<double>(*earlier) / std::get<double>(entry.value)) / std::log(gain)
            : NAN;
    result.entries.push_back({{}, column, entry.heading, entry.value});
    result.entries.push_back({{},
                              column + "_order",
                              entry.heading.empty() ? "" : "order",
                              std::isfinite(order) ? fmt::format("{:.3f}", order) : ""});
  }
  add_quantities(figures, before, result);
  return result;
}

void Study::add_quantities(const Record &figures, const Record &before, Record &row)
{
  for (const Record::Entry &entry : figures.entries)
    if (const std::string member = member_of_quantity(entry);
        member == "value" || member == "time_mean")
    {
      const std::string name = entry.path[1] + (member == "value" ? "" : "_time_mean");
      const std::optional<double> change = change_of(entry, before);
      row.entries.insert(
          row.entries.end(),
          {{{},
            "",
            fmt::format("{:>14}", name),
            fmt::format("{:#.8g}", std::get<double>(entry.value))},
           {{}, "", "   change", change ? fmt::format("{:.2e}", *change) : ""},
           {{}, "quantities_" + name, "", entry.value},
           {{}, "changes_" + name, "", change ? Record::Value(*change) : std::string()}});
    }
}

void Study::note_changes(const Record &before, Record &figures)
{
  for (const Record::Entry &entry : std::vector(figures.entries))
    if (const std::optional<double> change =
            member_of_quantity(entry) == "value" ? change_of(entry, before) : std::nullopt)
      figures.entries.push_back({{"quantities", entry.path[1], "change"}, "", "", *change});
}
} // namespace residua
