#pragma once

#include "shocks/shock_sensor.h"

namespace residua
{
/// Leads shock capturing through a steady solve, to the dissipation that its solution asks for. All
/// ranks must make the same calls.
///
/// A fast stream starts with all cells captured as at a strong shock. That scheme is of first
/// order, finds its one steady state from any start, and puts the shocks near their places. Then
/// each cell's dissipation moves to what its jumps ask for, and is frozen once it has arrived.
class SteadyCapturing
{
public:
  /// What a step in pseudo-time has done.
  struct Step
  {
    /// The norm of the residual.
    double residual = 0.;
    /// Whether waves cross the whole mesh in a step, so that the shocks have found their places.
    bool is_long = false;
    /// The owned cells in which it had to be cut short, rising.
    std::vector<unsigned> troubled = {};
  };

  /// It is frozen once it changes by less than `precision` of its total.
  SteadyCapturing(Operator &form, double time, double precision);

  /// Limits u. `is_far` if that is not nearly steady.
  void start(Vector &u, bool is_far);

  /// Returns by what share the dissipation has changed.
  double follow(const Vector &u, const Step &step);

  bool is_settled() const { return phase == Phase::frozen || phase == Phase::idle; }

  /// Whether the solve gets nowhere with the present dissipation.
  bool has_stalled() const;

  /// How many times the jumps count.
  double gain() const;

  /// Goes back to first order, and then to more dissipation than before. False if that has not
  /// helped before.
  bool rescue(Vector &u);

private:
  enum class Phase
  {
    first_order,
    following,
    /// Following, with nothing to add at present.
    idle,
    frozen
  };

  void saturate(const Vector &u);

  Operator &form;
  double time;
  double precision;
  ShockSensor sensor;
  Phase phase = Phase::following;
  /// The greatest of the first-order phase.
  double residual = 0.;
  unsigned steps = 0;
  unsigned troubled_steps = 0;
  unsigned rescues = 0;
};
} // namespace residua
