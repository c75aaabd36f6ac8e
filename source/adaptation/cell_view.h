#pragma once

#include "adaptation/cell_place.h"
#include "indicator/indicator.h"

namespace residua
{
/// Shows the owned cells to a strategy, one at a time. All ranks must construct it together.
class CellView : public PlaceView<AdaptiveCell>
{
public:
  CellView(const Operator &form, const Vector &u, const Estimate &estimate,
           const std::vector<double> &memories);

  int degree() const override { return form.space().degree(cell); }
  double volume() const override;
  double diameter() const override;
  double indicator() const override { return estimate.cells[cell]; }
  bool is_unsteady() const override { return form.problem().regime == Regime::unsteady; }
  bool serves_goal() const override { return !form.problem().goals.empty(); }
  double memory() const override { return memories[cell]; }
  std::vector<double> legendre_shells() const override;
  double squared_jump() const override;
  Coordinates directional_shares() const override
  {
    return estimate.directional_shares(cell, dimension());
  }
  double elongation(int direction) const override;
  std::vector<double> legendre_slices(int direction) const override;
  bool is_halved(const int direction) const override { return has_direction(halved, direction); }

  /// Those of the split that the strategy is told of.
  Directions halved = all_directions(3);

private:
  /// As a strategy sees them.
  std::vector<double> scaled_values() const;

  const Operator &form;
  const Vector &u;
  const Estimate &estimate;
  const std::vector<double> &memories;
  double length;
  /// Of each component.
  std::vector<double> sizes;
  std::vector<double> offsets;
  std::vector<double> jumps;
};
} // namespace residua
