#pragma once

#include "formula/enclosure.h"
#include "operator/problem.h"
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
  void set_time(formula::Encloser &encloser, Interval step) const;
  /// Where the step is to be cut, as a share of it; 1 if nowhere.
  double cut_of_pure_terms(Interval step, bool &is_broken);
  bool hides_mixed_terms(Interval step);

  double duration;
  double negligible;
  formula::Encloser pure;
  formula::Encloser mixed;
  /// The widths of their ranges over the run.
  std::vector<double> pure_sizes;
  std::vector<double> mixed_sizes;
  bool has_breaks = false;
};
} // namespace residua
