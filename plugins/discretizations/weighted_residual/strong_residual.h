#pragma once

#include <residua/method.h>

namespace residua
{
/// Places in the domain or on one boundary, with their quadrature weights.
struct SiteGroup
{
  std::vector<Site> sites;
  std::vector<double> weights;
  bool is_on_boundary = false;
};

/// The Gauss points of the owned cells, and then a group for each boundary.
std::vector<SiteGroup> gauss_sites(const Space &space, unsigned points);

/// The residual of a scalar equation at some sites, for u = offset + the sum of a_m N_m. In the
/// domain it is div(F - R) - S; on a boundary, u - g or the prescribed outflow less that of u.
class StrongResidual
{
public:
  StrongResidual(const Problem &problem, const GlobalBasis &basis, const CoarseMesh &mesh,
                 SiteGroup group);

  void append(const std::vector<double> &coefficients, Vector &residuals) const;

  /// N_m at a site.
  double function(const std::size_t m, const std::size_t site) const
  {
    return numbers(jets[m + 1].data())[site];
  }

  /// Whether its residual is u - g.
  bool prescribes_state() const
  {
    return condition != nullptr && problem.gives_values[group.sites.front().boundary];
  }

  const SiteGroup group;
  const PointList points;

private:
  void on_boundary(const PointBatch<Pack> &at, Pack *result) const;

  const Problem &problem;
  int dim;
  /// Null in the domain.
  const Boundary *condition;
  /// Of the offset, and then of each function: the derivatives up to the second.
  std::vector<std::vector<Pack>> jets;
};
} // namespace residua
