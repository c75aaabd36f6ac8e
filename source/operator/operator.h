#pragma once

#include "operator/cell_viscosity.h"
#include "operator/continuity.h"
#include "operator/loop.h"
#include "operator/mass.h"
#include "operator/streamlines.h"
#include "operator/weak_form.h"

namespace residua
{
class Loads;

/// What shock capturing adds to a form at present.
struct AddedDissipation
{
  CellViscosity viscosity;
  /// Whether that is left out of the form, for a scheme that applies it by itself.
  bool is_split_off = false;
  /// For each batch of faces, the share of the Lax-Friedrichs flux; empty for none.
  std::vector<Pack> blends = {};
  /// For each owned cell, whether it is part of a shock, and whether any rank has one.
  std::vector<char> shocks = {};
  bool has_shocks = false;
  /// The share of all ranks' cells that have viscosity.
  double viscous_share = 0.;

  /// Null where it is 0.
  const Pack *blend(const unsigned batch) const
  {
    return blends.empty() || all_lanes(blends[batch] <= 0.) ? nullptr : &blends[batch];
  }
};

/// The form c(u,v) of a problem on a space.
class Operator
{
public:
  /// The penalty is that of degrees which are `enrichment` lower than the space's.
  Operator(const Problem &problem, const std::shared_ptr<const Space> &space, int enrichment = 0);

  /// The same form with another number of extra quadrature points.
  Operator(const Problem &problem, std::shared_ptr<const Space> space, int enrichment,
           int extra_points);

  /// Those two give the discontinuous form, which the indicator always takes. This gives that of
  /// the problem's own method.
  static Operator of_method(const Problem &problem, const std::shared_ptr<const Space> &space);

  /// Null unless the elements are continuous.
  const std::shared_ptr<const Continuity> &continuity() const { return constraints; }

  /// Over all ranks.
  std::size_t unknowns() const
  {
    return constraints ? constraints->unknowns : space().global_unknowns();
  }

  /// Null without streamline upwinding, or before the first call of follow_flow().
  const std::shared_ptr<const Streamlines> &streamlines() const { return upwinding; }

  /// Aims the upwinding, if there is any, along the flow of this state.
  void follow_flow(const Vector &u, double time) const;

  /// Turns x into the functional (x, v), with the method's mass matrix.
  void multiply_by_mass(Vector &x) const;

  /// On simplices, makes each cell's values those of its L2 projection onto the modes.
  void project_onto_modes(Vector &u) const;

  /// r_i = c(u, phi_i)
  void residual(const Vector &u, double time, Vector &r) const;

  /// For continuous elements: the same for the functions of the owned nodes.
  Vector nodal_residual(const Vector &u, double time) const;

  /// The same, batch by batch, and without regard to continuity. Adds to `outflow` what leaves
  /// through this rank's boundary faces, for each component.
  void residual(const Vector &u, double time, const Loop<double>::Sink &sink,
                double *outflow = nullptr) const;

  /// A ShockSensor changes it.
  AddedDissipation &dissipation() const { return added; }

  /// For a PenaltyGuard.
  void guard_penalty(const unsigned batch, const std::array<Pack, 2> &factors) const
  {
    faces[batch].guards = factors;
  }

  /// The rough data. A form of higher degrees on the same mesh may share them.
  Loads &loads() const { return *rough_data; }
  void share_loads(const Operator &other) { rough_data = other.rough_data; }

  const Mass<double> &mass() const { return masses; }

  const Problem &problem() const { return *equation; }
  const Space &space() const { return *functions; }
  const std::shared_ptr<const Space> &shared_space() const { return functions; }
  Integration integration() const { return rules; }
  const std::shared_ptr<Loop<double>> &loop() const { return shared_loop; }

  /// By the number of a batch for packs of doubles.
  const MappingData &cell_mapping(const unsigned batch) const { return cells[batch]; }
  const FaceGeometry &face_geometry(const unsigned batch) const { return faces[batch]; }
  const Quadrature &cell_rule(unsigned batch) const;
  const Quadrature &face_rule(unsigned batch) const;

  /// Of an owned or a ghost cell.
  double volume(const unsigned cell) const { return volumes[cell]; }

  /// Whether on all ranks, sigma is at least k (p+1)^2 / h, which is enough on well-shaped cells.
  bool has_safe_penalty() const { return !space().ranks().any(!is_penalty_safe); }

private:
  FaceGeometry make_face_geometry(unsigned batch, int enrichment);

  const Problem *equation;
  std::shared_ptr<const Space> functions;
  Integration rules;
  std::vector<double> volumes;
  std::vector<MappingData> cells;
  Mass<double> masses;
  std::shared_ptr<const ModeProjection> projection;
  mutable std::vector<FaceGeometry> faces;
  std::shared_ptr<Loop<double>> shared_loop;
  std::shared_ptr<Loads> rough_data;
  bool is_penalty_safe = true;
  mutable AddedDissipation added;
  std::shared_ptr<const Continuity> constraints;
  mutable std::shared_ptr<const Streamlines> upwinding;
};
} // namespace residua
