#pragma once

#include "operator/mass.h"
#include "space/cholesky.h"

#include <optional>

namespace residua
{
/// The L2 projection from the polynomials of a collapsed box onto those of its simplex.
class ModeProjection
{
public:
  ModeProjection(std::shared_ptr<const Space> space, const Mass<double> &mass);

  /// The transpose, on a batch's [component][node]. The integrals against the modes stay, and the
  /// inverse of the mass matrix then gives a function of the simplex.
  void keep_modes(unsigned batch, Pack *integrals) const;

private:
  struct Curved
  {
    std::vector<Pack> masses;
    Cholesky gram;
  };

  std::shared_ptr<const Space> space;
  /// For each batch; empty if it is straight, so that its modes are orthogonal.
  std::vector<std::optional<Curved>> curved;
  mutable std::vector<Pack> moments;
};
} // namespace residua
