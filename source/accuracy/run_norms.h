#pragma once

#include "accuracy/error_norm.h"
#include "accuracy/stride.h"
#include "base/ledger.h"

namespace residua
{
/// The integral of a quantity that is known at the ends of strides, by the trapezoidal rule.
class StrideIntegral
{
public:
  /// Returns what it adds.
  double add(double value, double length);
  void keep(Ledger &ledger, const std::string &name) { ledger.keep(name, last); }

private:
  std::optional<double> last;
};

/// The norms over the run so far, of the solution and of its true error. All ranks must make the
/// same calls.
class RunNorms
{
public:
  /// `galerkin` is null for an explicit scheme.
  RunNorms(ErrorNorm &norm, const GalerkinMethod *galerkin);

  void add(const Stride &stride);

  /// Only to the solution's norm.
  void add_size(const ErrorNorm::Spread &spread, double length);

  SolutionSize size() const;

  /// Empty without an exact solution, or if the start of the run is not known.
  std::optional<double> true_error() const;

  /// As in Accuracy.
  std::optional<double> error_of_geometry() const;

  /// The squared norm of the solution less its mean, per time, in the last stride.
  double last_rate() const { return rate; }

  void keep(Ledger &ledger);

private:
  double squared_error_in(const Stride &stride);

  ErrorNorm &norm;
  const GalerkinMethod *galerkin;
  /// Of each component: the integral over time of Spread::units, and the mean that it weighs.
  std::vector<double> weights;
  std::vector<double> means;
  double squared_variation = 0.;
  double squared_round_off = 0.;
  double rate = 0.;
  std::optional<double> squared_error;
  std::optional<double> squared_geometry;
  StrideIntegral of_errors;
};
} // namespace residua
