#pragma once

#include "solver/linear_solver.h"
#include "time/stepper.h"
#include "time/time_basis.h"

namespace residua
{
/// The equations of one step of a Galerkin method, and their linearisation. A vector of the system
/// holds the Z_j, or the equations, one after the other. Jacobians and the preconditioner are kept
/// from step to step. With a capacity, the time derivative is that of the polynomial through H(U)
/// in the right Radau points, so that a step stores exactly what its fluxes and sources bring.
class StageSystem
{
public:
  StageSystem(const TimeBasis &basis, const Operator &form, const LinearSettings &settings);

  /// u must stay in place during the step.
  void begin(const Vector &u, Interval step);

  /// result = keep u_old + the sum of factors[j] Z_j
  void combine_stages(double keep, const Vector &z, const std::vector<double> &factors,
                      Vector &result) const;

  /// Gives z the fixed values of the trial space, which updates leave alone.
  void hold_boundary_values(Vector &z);

  /// The Z_j of H(U) - H(u_old).
  Vector stored_change(const Vector &z) const;

  /// z plus the change, but no node stores more than its capacity has promised. So Newton's method
  /// stops in a latent heat that it would step over.
  Vector moved(const Vector &z, Vector change) const;

  void residual(const Vector &z, Vector &result);

  /// The size of the terms whose round-off the residual cannot get below.
  double reference_size(const Scales &scales);

  /// The first call in a step takes one Jacobian for all of it, and later ones one for each point.
  /// Returns whether the linearisation is exact at z.
  bool linearise(const Vector &z);
  bool is_linearised() const { return !jacobians.empty(); }

  void apply(const Vector &x, Vector &product);

  /// Returns the iterations. Throws SharedFailure if they do not converge.
  unsigned solve(const Vector &z, const Vector &rhs, Vector &x, double reduction);

  /// Adds the constants to z that make the residual's sum vanish for each component, so that what
  /// the equation conserves does not depend on the solver's tolerance. Returns their size.
  double balance(const Vector &residual, Vector &z);

private:
  double time_of(std::size_t point) const { return step.at(basis.method.rule.points[point]); }
  Jacobian<double> jacobian_at(const Vector &z, double s, Vector &state) const;
  void set_mass_terms(const Vector &z, Vector &result) const;
  void add_to_stages(const std::vector<double> &factors, const Vector &term, Vector &result) const;
  void renew_preconditioner(const Vector &z);
  void precondition(const LinearMap &inverse, const Vector &rhs, Vector &x);
  void take_capacities(const Vector &z);

  /// The Z_j of the polynomial that `at_node(k, values)` gives in each right Radau point.
  template <typename AtNode>
  Vector through_nodes(const AtNode &at_node) const;

  /// The derivative of stored_change() along x.
  Vector capacities_times(const Vector &x) const;

  /// How the sum of component c of equation i grows with its constant in Z_j, as [c][i][j].
  std::vector<DenseMatrix> storing_of_constants() const;

  const TimeBasis &basis;
  const Operator &form;
  const LinearSettings &settings;
  const Subspace &trial;
  const Space &space;
  const Vector mass;
  const bool is_constant;
  /// The points of the rule at which U depends on Z.
  std::vector<std::size_t> moving_points;

  const Vector *old = nullptr;
  Interval step;

  /// One for all points, or one for each that moves.
  std::vector<Jacobian<double>> jacobians;
  bool is_linearised_in_step = false;
  /// Their coupling_of_constants().
  DenseMatrix constants;

  const Capacity &capacity;
  /// In each right Radau point, at the last state that was solved from; none without a capacity.
  std::vector<Vector> capacities;
  /// H(u_old), if the capacity depends on the state.
  Vector stored_before;

  struct Preconditioner
  {
    /// It inverts shift M C + A.
    std::optional<LinearSolver> solver;
    double shift = 0.;
    Vector state;
    Vector capacities;
    bool is_of_this_step = false;
    /// While it was new.
    double iterations_per_digit = 0.;
    /// The iterations that a new one would have saved since.
    double waste = 0.;
  } preconditioner;

  std::array<Vector, 2> work;
};
} // namespace residua
