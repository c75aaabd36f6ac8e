#pragma once

#include <memory>

namespace residua
{
class CoarseMesh;
class Operator;
class Problem;
class Space;

/// A family of finite elements, which gives a problem its form on any mesh.
class Elements
{
public:
  virtual ~Elements() = default;

  /// With its trial space. All ranks must call it.
  virtual Operator form(const Problem &problem,
                        const std::shared_ptr<const Space> &space) const = 0;

  /// Whether the functions may jump between cells.
  virtual bool has_jumps() const = 0;

  /// Shock capturing needs jumps, and Subspace::has_nodal_mass().
  virtual bool captures_shocks() const { return false; }

  /// The Gauss points a direction beyond p + 1 that they need, whatever the coefficients.
  virtual int least_extra_points(const Problem & /*problem*/, const CoarseMesh & /*mesh*/) const
  {
    return 0;
  }
};
} // namespace residua
