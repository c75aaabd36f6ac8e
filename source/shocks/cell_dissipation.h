#pragma once

#include <residua/shock_capturing.h>

namespace residua
{
/// What is kept of the dissipation that cells have had.
enum class DissipationMemory
{
  none,
  /// It rises at once and falls by halves; more slowly each time that it turns, so it comes to
  /// rest.
  fading,
  /// It only rises.
  lasting
};

/// The dissipation of a batch of cells, as it follows what their jumps ask for.
class CellDissipation
{
public:
  const Dissipation &present() const { return own; }

  /// One measure of all its terms.
  Pack amount() const { return amount_of(own); }
  static Pack amount_of(const Dissipation &terms)
  {
    return terms.viscosity + terms.blend + terms.subcells;
  }

  void follow(const Dissipation &wanted, DissipationMemory memory);

private:
  Dissipation own;
  Pack last_demand = 0.;
  Pack pace = 1.;
};
} // namespace residua
