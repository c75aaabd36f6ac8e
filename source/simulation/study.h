#pragma once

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
};

/// The `Study` section: repeats a case at finer and finer resolutions.
class Study
{
public:
  Study(Parameters section, const Resolution &first, const TimeSettings &time, bool adapts);

  bool exists() const { return refine != Refine::none; }
  int levels() const { return exists() ? level_count : 1; }
  Resolution resolution(int level) const;

  /// The row of convergence.csv, from the last figures of a level and of the one before.
  Record row(int level, const Record &figures, const Record &before) const;

private:
  enum class Refine
  {
    none,
    space,
    time,
    space_time,
    degree
  };

  Resolution first;
  Refine refine;
  int level_count;
};
} // namespace residua
