#include "simulation/study.h"

#include "space/space.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

namespace residua
{
Study::Study(Parameters section, const Resolution &first_, const TimeSettings &time,
             const bool adapts)
  : first(first_)
  , refine(section.option<Refine>("Refine",
                                  {{"none", Refine::none},
                                   {"space", Refine::space},
                                   {"time", Refine::time},
                                   {"space-time", Refine::space_time},
                                   {"degree", Refine::degree}},
                                  "From level to level: split every cell, halve the step, do both, "
                                  "or raise the degree by one."))
  , level_count(section.integer("Levels", 4, 1, 30, "The number of runs."))
{
  const bool halves_step = refine == Refine::time || refine == Refine::space_time;
  if (exists() && adapts)
    section.reject("Refine", "a study needs Adaptivity/Strategy = none.");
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
  if (figures.find({"mean_dofs"}) != nullptr)
    result.entries.insert(result.entries.end(),
                          {{{}, "steps", "", *figures.find({"steps"})},
                           {{},
                            "step",
                            "step",
                            own.step.value_or(std::get<double>(*figures.find({"time"})) /
                                              static_cast<double>(std::get<std::int64_t>(
                                                  *figures.find({"steps"}))))}});

  // The resolution is 1 / h, 1 / tau or p.
  const double gain = refine == Refine::degree ? own.degree / (own.degree - 1.) : 2.;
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
  return result;
}
} // namespace residua
