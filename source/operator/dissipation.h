#pragma once

#include "operator/subcell_shares.h"

#include <memory>
#include <vector>

namespace residua
{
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

/// What shock capturing adds on a batch of faces.
struct FaceDissipation
{
  /// The share of the robust flux.
  Pack blend = 0.;
  /// The share of subcells in the cell on each side; on a boundary, twice that of the one.
  std::array<Pack, 2> subcells = {};
};

/// What shock capturing adds to a form at present.
struct AddedDissipation
{
  /// Null if this rank has none.
  std::shared_ptr<const CellDiffusion> viscosity;
  /// Whether that is left out of the form, for a scheme that applies it by itself.
  bool is_split_off = false;
  /// Null if no rank has any.
  std::shared_ptr<SubcellShares> subcells = nullptr;
  /// For each batch of faces; empty for none.
  std::vector<FaceDissipation> faces = {};
  /// For each owned cell, whether it is part of a shock, and whether any rank has one.
  std::vector<char> shocks = {};
  bool has_shocks = false;
  /// For each owned cell, whether it lies at a pole of the pressure; empty for none.
  std::vector<char> singularities = {};
  /// The share of all ranks' cells that have viscosity or subcells.
  double viscous_share = 0.;

  /// The same for raised degrees on the same mesh.
  AddedDissipation on(const Space &raised) const
  {
    AddedDissipation result = *this;
    if (viscosity)
      result.viscosity = viscosity->on(raised);
    if (subcells)
      result.subcells = subcells->on(raised);
    return result;
  }

  /// Whether any rank has a viscosity or subcells.
  bool acts_in_cells() const { return viscous_share > 0.; }

  /// Leaves only the robust flux, which is consistent with the equation.
  void remove_from_cells()
  {
    viscosity.reset();
    subcells.reset();
    for (FaceDissipation &own : faces)
      own.subcells = {};
  }

  /// Of a batch of cells; null where it is 0.
  const Pack *subcell_share(const unsigned batch) const
  {
    return subcells ? subcells->of_batch(batch) : nullptr;
  }

  /// Null where it is 0.
  const FaceDissipation *on_faces(const unsigned batch) const
  {
    return faces.empty() || all_lanes(faces[batch].blend <= 0.) ? nullptr : &faces[batch];
  }
};
} // namespace residua
