#pragma once

#include <residua/physics.h>

#include <array>
#include <initializer_list>
#include <vector>

namespace residua
{
/// Some rows of a formula's state: an array [row][q].
template <typename T>
struct StateRows
{
  const T *values = nullptr;
  unsigned rows = 0;
};

/// A formula in the state, x, t and the normal, for batches of packs or of dual numbers.
class StateFormula
{
public:
  StateFormula() = default;

  /// The state has that many rows.
  StateFormula(Formula formula, unsigned rows);

  /// Writes [component][q]. The parts follow each other in the state.
  void evaluate(const PointBatch<Pack> &at, std::initializer_list<StateRows<Pack>> parts,
                Pack *result) const;
  void evaluate(const PointBatch<Dual> &at, std::initializer_list<StateRows<Dual>> parts,
                Dual *result) const;

private:
  const Formula &with_slopes(int varied_direction) const;

  Formula formula;
  unsigned rows = 0;
  /// The values and then the slopes, from the state and then its slopes. The first entry is for a
  /// fixed x, and the others for a coordinate of slope 1. Each is made when it is first needed.
  mutable std::array<Formula, 4> linearisations;
  mutable std::vector<Pack> state;
  mutable std::vector<Pack> values;
};
} // namespace residua
