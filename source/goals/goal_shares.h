#pragma once

#include "goals/layer_shares.h"

namespace residua
{
/// The error of one goal's uncorrected value, cell by cell.
struct GoalShares
{
  /// For each owned cell; none is negative.
  std::vector<double> cells;
  double total = 0.;
  /// Each cell's residual times the adjoint, with its sign.
  std::vector<double> products = {};
  /// In proportion, what each direction causes of the cells' shares; as zero_parts().
  std::vector<DirectionalParts> directions = {};
  /// Of the solves; no smaller total means anything.
  double round_off = 0.;
  /// From singular data, and from the mesh's distance from the true shape. No mesh lowers them.
  double irreducible = 0.;
  std::optional<double> of_geometry = {};
  /// Whether some cells may hide more than their shares, which are then the largest.
  bool is_blind = false;
  /// Where the largest share is and what it is made of, as in "near (0, 1), where ...".
  std::string largest = {};
};

/// Weighs with the adjoints all that a solution leaves of its equation: the residual, the viscosity
/// at shocks, hidden layers, and data between the quadrature points. All ranks must make the same
/// calls.
class DualWeighting
{
public:
  /// The arguments must outlive it.
  DualWeighting(const Indicated &solution, const UnseenData &data,
                const EnrichedSolution &enriched);

  /// Of the goal of that number. `change` is its correction, which the shares will at least add up
  /// to. `first` is null, or the shares that one degree less has given.
  GoalShares shares(std::size_t number, double value, double change, const GoalShares *first) const;

private:
  /// The squared norms of a function and of its gradient, as [cell][component].
  struct Norms
  {
    std::vector<double> values;
    std::vector<double> gradients;
  };

  Norms norms_of(const Vector &function) const;
  double partner_of_data(const Norms &norms, unsigned cell) const;
  std::vector<double> of_data(const Vector &z, const Norms &norms, const Vector &high) const;
  std::vector<double> of_rough_sources(const Vector &z) const;
  double of_amounts(const std::vector<double> &amounts, const Vector &z, unsigned cell) const;
  std::optional<double> of_geometry(const Norms &norms, double value) const;
  double round_off_of(const EnrichedSolution::Goal &goal, const Norms &norms) const;
  void reach_tails(const GoalShares &first, GoalShares &shares) const;
  void reach(double change, GoalShares &shares) const;

  const Indicated &solution;
  const UnseenData &data;
  const EnrichedSolution &enriched;
  const Space &space;
  unsigned m;
  /// The discontinuous form in the higher degrees, with the solution's own penalty.
  Operator whole;
  /// The solution's round-off, in its norm.
  double noise;

  /// Where the mesh is not of the true shape: each cell's displaced_shares(), and the state's
  /// Norms::gradients.
  struct Walls
  {
    std::vector<double> displaced;
    std::vector<double> gradients;
  };
  std::optional<Walls> walls;
  Vector residual;
  LayerShares within_layers;
  /// Residuals that the whole adjoint weighs, since no test function is orthogonal to them.
  std::vector<Vector> defects;
};
} // namespace residua
