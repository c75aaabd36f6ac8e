#pragma once

#include "formula/enclosure.h"
#include "problem/problem.h"
#include "time/stepper.h"

namespace residua
{
/// Keeps steps from passing over what the data do in time. A step ends where they jump, and is no
/// longer than a few widths of a pulse.
class DataSchedule
{
public:
  /// Smooth data may hide this share of their range within a step.
  DataSchedule(const Problem &problem, const CoarseMesh &mesh, double negligible);

  /// The step, or as much of it as its points can see.
  Interval visible_part(Interval step);

private:
  /// Terms, with the widths of their ranges over the run.
  struct Watch
  {
    formula::Encloser terms;
    std::vector<double> sizes = {};

    const std::vector<formula::Enclosure> &on(Interval step);
  };

  /// Where the step is to be cut, as a share of it; 1 if nowhere.
  double cut_of_pure_terms(Interval step, bool &is_broken);
  double inset_of(Interval step);
  bool hides(Watch &watch, Interval step) const;

  double duration;
  double negligible;
  /// The terms in t alone; and the others of the domain and of each boundary.
  Watch pure;
  std::vector<Watch> mixed;
  bool has_breaks = false;
};
} // namespace residua
