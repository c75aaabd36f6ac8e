#pragma once

#include "operator/jacobian.h"
#include "operator/operator.h"
#include "solver/krylov.h"
#include "solver/linear_settings.h"
#include "solver/sparse_matrix.h"

namespace residua
{
/// The Jacobian of a form at the state u, to which mass may have been added.
struct Linearisation
{
  const Operator &form;
  const Vector &u;
  double time;
  std::shared_ptr<Jacobian<double>> jacobian;

  /// Whether on every cell, convection between two nodes is not much stronger than diffusion or the
  /// added mass, and reactions tie the components no tighter than the latter. All ranks must call
  /// it.
  bool is_diffusive() const;
};

/// Stands for the inverse of a Jacobian. All ranks must make the same calls.
class Preconditioner
{
public:
  /// It decides which iteration goes round it.
  enum class Kind
  {
    /// None, as long as has_solved().
    exact,
    /// Conjugate gradients if the Jacobian is symmetric, and else GMRES. It may have rounding
    /// errors of single precision.
    symmetric,
    /// GMRES with long cycles.
    incomplete,
    /// x += apply(residual)
    stationary
  };

  explicit Preconditioner(const Kind kind_)
    : kind(kind_)
  {
  }
  virtual ~Preconditioner() = default;

  /// From a functional of the Space to a function.
  virtual void apply(const Vector &rhs, Vector &x) = 0;

  virtual bool has_solved(const Vector & /*rhs*/, const Vector & /*x*/) const { return true; }

  struct OnUnknowns
  {
    LinearMap matrix;
    LinearMap inverse;
  };

  /// The Jacobian and this, on the trial space's unknowns, if an iteration is quicker with those.
  virtual std::optional<OnUnknowns> on_unknowns() const { return std::nullopt; }

  const Kind kind;
};

std::unique_ptr<Preconditioner> as_preconditioner(Preconditioner::Kind kind, LinearMap inverse);

/// An inverse that works on the unknowns, as one from the Space's functionals to its functions.
LinearMap lift(const Subspace &trial_space, LinearMap inverse);

/// How the linear systems of a trial space are solved. This base needs only their assembled matrix.
/// All ranks must make the same calls.
class Preconditioners
{
public:
  virtual ~Preconditioners() = default;

  /// On the free unknowns.
  virtual SparseMatrix assemble(Jacobian<double> &jacobian) const = 0;

  /// Whether its rows are [node][component], with so few entries that it is quicker to apply than
  /// the operator.
  virtual bool has_nodal_rows() const { return false; }

  /// For `Solver/Linear = auto`.
  virtual LinearMethod choose(const Linearisation &system) const;

  /// What `auto` tries once that method has failed, if anything.
  virtual std::optional<LinearMethod> fall_back(LinearMethod failed,
                                                const Linearisation &system) const;

  /// Throws SharedFailure for a method that the trial space lacks.
  virtual std::unique_ptr<Preconditioner> make(LinearMethod method, const Linearisation &system,
                                               const LinearSettings &settings) const;

  /// A positive definite preconditioner, with which to find out whether the penalty is too small.
  /// Null if the penalty does not matter.
  virtual LinearMap definite_inverse(const Linearisation & /*system*/) const { return nullptr; }
};

/// Up to this many unknowns, a factorisation is done before an iteration is set up.
constexpr std::size_t few_unknowns = 400;

/// In 2D it keeps up this long with algebraic multigrid, if the matrix has short rows.
constexpr std::size_t few_sparse_unknowns = 30000;

/// Whether `auto` may factorise a matrix of that many rows.
bool is_direct_affordable(std::size_t rows, int dimension);
} // namespace residua
