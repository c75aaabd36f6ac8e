#pragma once

#include "accuracy/accuracy.h"
#include "accuracy/error_norm.h"
#include "accuracy/error_shares.h"

#include <functional>

namespace residua
{
class Ledger;

/// What an estimator makes of one cycle's solution.
struct Assessment
{
  Accuracy accuracy;
  /// They drive the refinement.
  Estimate shares = {};
  /// What their total must fall to.
  double target = 0.;
  /// Why no refinement would help; else empty.
  std::string obstacle = {};
  /// For the user; mostly empty.
  std::string warning = {};
};

/// Judges the cycles of a steady run. All ranks must make the same calls.
class CycleEstimator
{
public:
  virtual ~CycleEstimator() = default;
  virtual Assessment assess(const Indicated &solution) = 0;
  virtual void keep(Ledger & /*ledger*/) {}
};

/// Improves a state in the space of a form, `closely` or to a few digits of its error, and returns
/// its indicator. Throws SharedFailure.
using SteadySolve = std::function<double(Operator &form, Vector &u, bool closely)>;

struct CycleSettings
{
  const Tolerance &tolerance;
  ErrorNorm &norm;
  SteadySolve solve;
  double most_unknowns;
  /// A function that the run carries from mesh to mesh for the estimator.
  Vector &companion;
};

/// Repeats the indicator, and warns of what that misses.
std::unique_ptr<CycleEstimator> estimator_for_fixed_mesh(ErrorNorm &norm);

/// Calibrates the indicator by how the solution changes from cycle to cycle.
std::unique_ptr<CycleEstimator> calibrated_estimator(const CycleSettings &settings);
} // namespace residua
