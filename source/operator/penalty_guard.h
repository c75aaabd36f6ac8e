#pragma once

#include "operator/diffusivities.h"
#include "operator/observer.h"

namespace residua
{
/// Where K depends on the state, a face can conduct far better than the cell behind it, as where a
/// hot wall meets a cold body. The form is then not coercive, and has false roots at which that
/// cell insulates. This gives such a side a larger k in the weights and the penalty, which shifts
/// the mean flux to the other side, or failing one raises sigma. All ranks must make the same
/// calls.
class PenaltyGuard : private Observer
{
public:
  explicit PenaltyGuard(Operator &form);

  enum class Change
  {
    any,
    rise,
    /// At most doubles sigma, for an explicit scheme.
    weights
  };

  /// Fits the form to a state, and returns whether it has changed.
  bool fit(const Vector &u, double time, Change allowed);

  /// Whether the last fit has left any face with a factor.
  bool acts() const { return has_factors; }

  /// Whether it has met a Dirichlet face that needs the largest factor, or more.
  bool is_exhausted() const { return has_largest; }

private:
  void see_faces(unsigned batch, const Pack *in) override;

  Operator &guarded;
  Diffusivities diffusivities;
  WeakForm<Pack> terms;
  /// For each component, and each owned and ghost cell.
  std::vector<std::vector<double>> of_cells;
  std::vector<Pack> unused;
  double now = 0.;
  Change change = Change::any;
  bool has_changed = false;
  bool has_factors = false;
  bool has_largest = false;
};

/// Gives a form on the same mesh the factors of another.
void copy_guards(const Operator &from, Operator &to);
} // namespace residua
