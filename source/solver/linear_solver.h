#pragma once

#include "operator/jacobian.h"
#include "operator/operator.h"
#include "solver/krylov.h"
#include "solver/scales.h"
#include "solver/sparse_matrix.h"
#include "solver/unknowns.h"

#include <optional>

namespace residua
{
/// `Solver/Linear` and the keys that go with it.
struct LinearSettings
{
  enum class Method
  {
    automatic,
    multigrid,
    block_ilu,
    two_level_ilu,
    direct,
    richardson,
    jacobi,
    aggregation
  };

  LinearSettings() = default;
  explicit LinearSettings(Parameters &section);

  Method method = Method::automatic;
  std::optional<int> max_iterations;
  /// Of the stationary iterations.
  std::optional<double> step;
  /// Null for none.
  SolveMonitor *monitor = nullptr;
};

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

  /// Whether the last solve had an assembled matrix.
  bool is_assembled() const { return assembled != nullptr; }

  Jacobian<double> &jacobian() { return *matrix; }

private:
  using Method = LinearSettings::Method;

  bool is_direct_affordable() const;
  /// Whether another method is left to try if this one fails.
  bool may_fall_back() const;
  Method choose() const;
  void prepare();
  void prepare_assembled();
  LinearMap damped(const LinearMap &inverse) const;
  LinearSystem system_with(const LinearMap &product, const LinearMap &inverse) const;
  IterationResult iterate(const Vector &rhs, Vector &x, double reduction,
                          const RelatedSystem *related) const;
  IterationResult iterate(const LinearSystem &system, const Vector &rhs, Vector &x,
                          double reduction, bool is_symmetric, bool has_scales) const;
  void check_stability() const;
  [[noreturn]] void fail(const IterationResult &result) const;

  const LinearSettings &settings;
  const Operator &form;
  const Vector &u;
  double time;
  std::shared_ptr<Jacobian<double>> matrix;
  Method method;
  LinearMap preconditioner;
  Unknowns unknowns;
  /// Where the method works on the unknowns: the assembled matrix and its preconditioner.
  SparseMatrix assembled;
  LinearMap assembled_inverse;
  Scales scales;
  double tolerable = 0.;
};
} // namespace residua
