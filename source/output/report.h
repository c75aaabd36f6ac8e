#pragma once

#include "base/timers.h"
#include "output/output_folder.h"
#include "parameters/parameter_file.h"
#include "problem/problem.h"
#include "space/space.h"

namespace residua
{
/// Collects the pictures of a run, and writes report.html.
class Report
{
public:
  Report(const Problem &problem, bool is_wanted, Timers &timers);

  /// For the pictures from now on. If the fields have other names, the earlier pictures go.
  void show_fields_of(const Problem &problem);

  /// Adds a picture, if the report's share of the time and its size allow. All ranks call this.
  /// `adjoints` are those of all the problem's goals, as one function.
  void offer(const std::string &label, const Space &space, const Vector &u,
             const Vector &adjoints = {});

  /// Adds one in any case, unless the last has that label.
  void add(const std::string &label, const Space &space, const Vector &u,
           const Vector &adjoints = {});

  void drop_pictures();
  void keep(Ledger &ledger);

  /// Shows the folder's tables too. It does not communicate.
  void write(const OutputFolder &folder, const ParameterFile &input, const std::string &title,
             const std::string &description, const Record &summary) const;

private:
  bool is_wanted;
  Timers &timers;

  std::vector<std::string> names;
  /// Of the components, and then of those of the adjoints.
  Formula fields;
  unsigned goals = 0;
  /// On rank 0, as JSON.
  std::vector<std::string> pictures;
  std::string last_label;
  double last_seconds = 0.;
  std::size_t offers = 0;
  /// Every so many offers are taken.
  std::size_t stride = 1;
};

/// As in "cycle 3" and "t = 0.5".
std::string cycle_label(std::size_t cycle);
std::string time_label(double time);
} // namespace residua
