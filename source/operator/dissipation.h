#pragma once

#include <residua/pack.h>

#include <memory>
#include <vector>

namespace residua
{
class Space;

/// A diffusion within each cell that lets nothing through its faces. It acts on a batch's
/// [component][node].
class CellDiffusion
{
public:
  virtual ~CellDiffusion() = default;

  /// The same diffusion for raised degrees on the same mesh. The space must outlive it.
  virtual std::shared_ptr<const CellDiffusion> on(const Space &raised) const = 0;

  virtual bool acts_on(unsigned batch) const = 0;

  /// Adds the term to a batch's integrals.
  virtual void add_product(unsigned batch, const Pack *values, Pack *result) const = 0;

  /// Lets it act alone for a time. It keeps the mean by the reference weights.
  virtual void diffuse(unsigned batch, double time, Pack *values) const = 0;
};

/// What shock capturing adds to a form at present.
struct AddedDissipation
{
  /// Null if this rank has none.
  std::shared_ptr<const CellDiffusion> viscosity;
  /// Whether that is left out of the form, for a scheme that applies it by itself.
  bool is_split_off = false;
  /// For each batch of faces, the share of the Lax-Friedrichs flux; empty for none.
  std::vector<Pack> blends = {};
  /// For each owned cell, whether it is part of a shock, and whether any rank has one.
  std::vector<char> shocks = {};
  bool has_shocks = false;
  /// The share of all ranks' cells that have viscosity.
  double viscous_share = 0.;

  /// The same for raised degrees on the same mesh.
  AddedDissipation on(const Space &raised) const
  {
    AddedDissipation result = *this;
    if (viscosity)
      result.viscosity = viscosity->on(raised);
    return result;
  }

  /// Null where it is 0.
  const Pack *blend(const unsigned batch) const
  {
    return blends.empty() || all_lanes(blends[batch] <= 0.) ? nullptr : &blends[batch];
  }
};
} // namespace residua
