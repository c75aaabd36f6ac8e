#pragma once

#include "output/record.h"
#include "problem/problem.h"

namespace residua
{
struct Case;
class GoalEstimator;
class Space;

/// `Adaptivity/Sensitivities`: the goals' derivatives by some definitions.
class Sensitivities
{
public:
  Sensitivities(Parameters root, const Problem &problem);

  bool exist() const { return !definitions.empty(); }

  /// Throws InputError if one cannot be taken on those cells. All ranks must call it.
  void check(const Case &input, const Space &cells) const;

  /// Puts them in the figures, and returns any warnings. All ranks must call it.
  std::vector<std::string> record(const Case &input, const GoalEstimator &goals,
                                  Record &figures) const;

private:
  struct Definition
  {
    std::string name;
    double value = 0.;
  };

  std::vector<Definition> definitions;
  Location where;
};
} // namespace residua
