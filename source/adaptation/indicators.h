#pragma once

#include "adaptation/cell_view.h"

#include <residua/indicator.h>

namespace residua
{
/// The plugins of `Adaptivity/Indicator`.
class Indicators
{
public:
  Indicators(Parameters section, const Elements &elements);

  /// As RefinementIndicator::check.
  void check(const Solution &solution) const;

  bool need_isotropic_cells() const;

  /// For each owned cell the greatest of them, once each is scaled to the total of `estimate`.
  /// `cells` shows u. All ranks must call it. Throws SharedFailure for impossible values.
  std::vector<double> evaluate(CellView &cells, const Operator &form, const Vector &u, double time,
                               const Estimate &estimate) const;

private:
  Location where;
  std::vector<std::pair<std::string, std::unique_ptr<const RefinementIndicator>>> plugins;
};
} // namespace residua
