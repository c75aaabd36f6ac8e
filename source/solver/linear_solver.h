#pragma once

#include "solver/preconditioner.h"
#include "solver/scales.h"

namespace residua
{
/// A system for which the inverse of a Jacobian makes a preconditioner.
struct RelatedSystem
{
  LinearMap matrix;
  std::function<LinearMap(const LinearMap &inverse)> preconditioner;
  /// Whether it is symmetric if the Jacobian is.
  bool keeps_symmetry = false;
};

/// Solves systems with the Jacobian of a form at one state.
class LinearSolver
{
public:
  /// The form and the state must outlive the solver. The preconditioner waits for the first solve.
  LinearSolver(const LinearSettings &settings, const Operator &form, const Vector &u, double time);

  /// The same for a Jacobian that is at hand, and to which mass may have been added.
  LinearSolver(const LinearSettings &settings, const Operator &form, const Vector &u, double time,
               Jacobian<double> jacobian);

  /// Starts from 0, cuts the residual by `reduction`, and returns the number of iterations.
  /// Throws SharedFailure if it cannot.
  unsigned solve(const Vector &rhs, Vector &x, double reduction,
                 const RelatedSystem *related = nullptr);

  /// Lets a slow solve end with this reduction.
  void tolerate(const double reduction) { tolerable = reduction; }

  /// Where the choice is automatic, and has fallen on block ILU.
  void add_coarse_level();

  /// Whether the last solve had the Jacobian as a matrix that is quicker than the operator.
  bool has_quick_matrix() const { return preconditioner && preconditioner->on_unknowns(); }

  Jacobian<double> &jacobian() const { return *linearised.jacobian; }

private:
  /// What is left to try if this method fails.
  std::optional<LinearMethod> next_method() const;
  void prepare();
  LinearSystem system_with(const LinearMap &product, const LinearMap &inverse) const;
  IterationResult iterate(const Vector &rhs, Vector &x, double reduction,
                          const RelatedSystem *related) const;
  IterationResult iterate(const LinearSystem &system, const Vector &rhs, Vector &x,
                          double reduction, bool is_symmetric, bool has_scales) const;
  void check_stability() const;
  [[noreturn]] void fail(const IterationResult &result) const;

  const LinearSettings &settings;
  const Operator &form;
  const Linearisation linearised;
  const Preconditioners &preconditioners;
  LinearMethod method;
  std::shared_ptr<Preconditioner> preconditioner;
  Scales scales;
  double tolerable = 0.;
  /// Once conjugate gradients have found that out, GMRES takes over.
  bool is_indefinite = false;
};
} // namespace residua
