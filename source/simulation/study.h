#pragma once

#include "adaptation/adaptation.h"
#include "output/output_folder.h"
#include "time/time_settings.h"

namespace residua
{
/// What a study varies.
struct Resolution
{
  unsigned refinements = 0;
  int degree = 0;
  /// Empty for auto.
  std::optional<double> step;
  /// The factor of the tolerances.
  double tolerance_factor = 1.;
};

/// The `Study` section: repeats a case at finer and finer resolutions, or tighter tolerances.
class Study
{
public:
  Study(Parameters section, const Resolution &first, const TimeSettings &time,
        const Adaptation &adaptation);

  bool exists() const { return refine != Refine::none; }
  int levels() const { return exists() ? level_count : 1; }
  Resolution resolution(int level) const;

  /// The row of convergence.csv, from the last figures of a level and of the one before.
  Record row(int level, const Record &figures, const Record &before) const;

  /// Adds to each quantity of the figures by how much it has changed since the level before.
  static void note_changes(const Record &before, Record &figures);

private:
  enum class Refine
  {
    none,
    space,
    time,
    space_time,
    degree,
    tolerance
  };

  static void add_quantities(const Record &figures, const Record &before, Record &row);

  Resolution first;
  Refine refine;
  int level_count;
  /// Of the first level: the absolute one, if there is one.
  double first_tolerance;
};
} // namespace residua
