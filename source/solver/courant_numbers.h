#pragma once

#include <vector>

namespace residua
{
/// The lengths of the steps in pseudo-time, in units of each cell's explicit limit. They start
/// short, and grow into those of Newton's method. A cell whose update had to be cut falls behind
/// the others for a while.
class CourantNumbers
{
public:
  /// `is_far` if the state is not nearly steady. A closed domain limits the steps.
  CourantNumbers(unsigned cells, bool is_far, bool is_closed);

  /// Sound sets the explicit limit, but the flow's own speed how far a step gets. This is the ratio
  /// of the two, up to 1.
  void set_mach_number(double mach);

  /// 1 over a cell's.
  double inverse(unsigned cell) const;
  double inverse() const { return 1. / courant; }

  /// After an update of which that share was taken, and has changed the residual by that ratio.
  /// `was_cut` if some cells took less.
  void adapt(double damping, double ratio, bool was_cut);

  /// After a cell has taken that share of its update.
  void adapt_cell(unsigned cell, double share);

  /// After a failed solve. False if the step was too short to be blamed.
  bool shorten();

  void restart();

  /// Only a state near vacuum cuts the steps so far.
  bool has_stalled() const { return courant < 0.1; }
  /// No number of steps that a user would wait for moves the flow.
  bool is_hopeless() const { return courant < 1e-4; }
  /// Waves cross the whole mesh in a step.
  bool is_long() const { return courant > 1e3; }
  /// The mass term no longer damps the update, which so measures the error.
  bool is_like_newton() const { return courant * mach > 1e4 || courant == longest; }

private:
  void cut(double factor);

  double courant;
  double longest;
  double mach = 1.;
  /// The least that inverse() may be.
  std::vector<double> cautions;
};
} // namespace residua
