#include "simulation/accuracy_report.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace residua
{
namespace
{
/// To two digits, but never less.
double rounded_up(const double value)
{
  if (!std::isnormal(value))
    return value;
  const double unit = std::pow(10., std::floor(std::log10(value)) - 1.);
  return std::ceil(value / unit * (1. - 1e-12)) * unit;
}

/// A constant solution has no variation to measure by.
double relative_error(const Accuracy &accuracy)
{
  const double size = accuracy.size.is_constant() ? accuracy.size.whole : accuracy.size.variation;
  return accuracy.error > 0. ? accuracy.error / std::max(size, 1e-6 * accuracy.error) : 0.;
}

std::string statement_of_goals(const Accuracy &accuracy)
{
  if (accuracy.basis == Accuracy::Basis::fixed_mesh)
    return "The error of each goal is estimated, but not checked without an Adaptivity/Strategy.";
  return accuracy.suffices
             ? "Each goal lies within its error bar. Other results, derivatives too, "
               "are not held to the tolerance."
             : "The goals' error bars are estimates, which have not met the tolerance.";
}

std::string statement(const Accuracy &accuracy, const Regime regime)
{
  if (!accuracy.goals.empty())
    return statement_of_goals(accuracy);
  const double percent = rounded_up(100. * relative_error(accuracy));
  const std::string amount = fmt::format(
      "{:.1e} in the energy norm (values and gradients, summed over the domain{}), or {} of the "
      "solution's {}.",
      rounded_up(accuracy.error), regime == Regime::steady ? "" : " and the run",
      percent > 100.    ? "more than all"
      : percent == 100. ? "all"
                        : fmt::format("{:.2g} %", percent),
      accuracy.size.is_constant() ? "size" : "variation");
  switch (accuracy.basis)
  {
  case Accuracy::Basis::checked:
    return (accuracy.suffices ? "The error is at most " : "The error that was reached is about ") +
           amount;
  case Accuracy::Basis::fixed_mesh:
    return "The error is not checked without an Adaptivity/Strategy. The residual suggests " +
           amount;
  case Accuracy::Basis::shocks:
    return "No error is claimed, since the solution has shocks. The residual is " + amount;
  case Accuracy::Basis::unconfirmed:
    break;
  }
  return "The error could not be checked. It may be " + amount;
}

std::string share_of_geometry(const Accuracy &accuracy)
{
  if (!accuracy.of_geometry)
    return "";
  const bool is_counted = !accuracy.goals.empty() || accuracy.basis == Accuracy::Basis::checked ||
                          accuracy.basis == Accuracy::Basis::unconfirmed;
  return fmt::format(" The mesh's distance from the true shape {} {:.1e}{}.",
                     is_counted ? "makes" : "may add", rounded_up(*accuracy.of_geometry),
                     is_counted ? " of that" : "");
}

/// Before the seconds, which end a row.
void replace_accuracy(const std::vector<Record::Entry> &own, Record &record)
{
  std::vector<Record::Entry> &entries = record.entries;
  entries.erase(std::remove_if(entries.begin(), entries.end(),
                               [](const Record::Entry &entry)
                               { return !entry.path.empty() && entry.path[0] == "accuracy"; }),
                entries.end());
  entries.insert(std::find_if(entries.begin(), entries.end(),
                              [](const Record::Entry &entry) { return entry.column == "seconds"; }),
                 own.begin(), own.end());
}
} // namespace

void set_accuracy(const Accuracy &accuracy, const Regime regime, Record &record)
{
  Record own;
  own.set({"accuracy", "error"}, accuracy.error,
          accuracy.source.empty() || !accuracy.goals.empty() ? "" : "error claimed");
  own.set({"accuracy", "relative"}, relative_error(accuracy), "");
  own.entries.push_back(
      {{"accuracy", "checked"}, "", "", accuracy.basis == Accuracy::Basis::checked});
  if (accuracy.true_error)
    own.set({"accuracy", "true_error"}, *accuracy.true_error, "");
  if (accuracy.of_geometry)
    own.entries.push_back({{"accuracy", "geometry"}, "", "", *accuracy.of_geometry});
  own.entries.push_back({{"accuracy", "statement"},
                         "",
                         "",
                         statement(accuracy, regime) + share_of_geometry(accuracy)});
  replace_accuracy(own.entries, record);
}

void set_no_accuracy(Record &record)
{
  replace_accuracy({{{"accuracy", "checked"}, "", "", false},
                    {{"accuracy", "statement"},
                     "",
                     "",
                     std::string("This method does not estimate its error.")}},
                   record);
}

std::string statement_of(const Record &record)
{
  const Record::Value *const text = record.find({"accuracy", "statement"});
  return text != nullptr ? std::get<std::string>(*text) : "";
}

std::string with_source(const std::string &obstacle, const Accuracy &accuracy)
{
  return accuracy.source.empty() ? obstacle
                                 : obstacle + ". The error is largest " + accuracy.source;
}
} // namespace residua
