#pragma once

#include "continuous_basis.h"

namespace residua
{
/// The continuous functions within a Space, whose unknowns are their values in the shared nodes.
/// Nodal vectors are those of ContinuousBasis.
class ContinuousSubspace : public Subspace
{
public:
  /// Throws SharedFailure if a mass that is to be lumped has a row sum that is not positive.
  ContinuousSubspace(const Problem &problem, const ContinuousSpace &settings,
                     std::shared_ptr<const Geometry> geometry);

  /// That of a form which ContinuousElements has made.
  static const ContinuousSubspace &of(const Subspace &trial_space)
  {
    return dynamic_cast<const ContinuousSubspace &>(trial_space);
  }

  std::size_t size() const override { return basis.free_size(); }
  std::size_t global_size() const override { return unknowns; }
  Vector function_of(const Vector &values) const override;
  Vector of_function(const Vector &u) const override { return basis.free_values(u); }
  Vector test(const Vector &entries) const override;
  Vector represent(const Vector &tested) const override;
  void reduce(Vector &entries) const override { basis.represent(basis.test(entries), entries); }

  bool fixes_values() const override { return has_fixed_nodes; }
  Vector fixed_values(double time) const override;
  Vector lift(const std::vector<double> &values) const override;
  void hold(const Vector &fixed, Vector &u) const override;

  void conform(const Operator &form, double time, Vector &u) const override;
  /// Interpolates.
  void start(const Operator &form, const Formula &formula, Projection &first) const override;

  void multiply_by_mass(const Operator &form, Vector &x) const override;
  Vector mass_diagonal() const override;
  const Vector *lumped_mass() const override { return settings.lumps_mass ? &capacities : nullptr; }

  bool leaves_source_to_operator() const override { return !settings.lumps_load; }
  void complete_residual(double time, Vector &entries) const override;
  std::shared_ptr<const Upwinding> upwinding(const Operator &form, const Vector &u,
                                             double time) const override;

  const Preconditioners &preconditioners() const override;
  double gradient_estimate(int degree) const override;
  void amend(const std::vector<Refinement> &owned, MeshChanges &changes) const override;
  std::vector<double> reactions(const Operator &form, const Vector &integrals, const Vector &rate,
                                double time) const override;
  /// With a lumped mass.
  std::vector<double> nodal_errors(const Vector &u, const Formula &exact,
                                   double time) const override;

  // These vectors hold the owned nodes.

  /// From the operator's integrals.
  Vector nodal_residual(double time, const Vector &integrals) const;

  /// Of a function that has the boundary's values at that time.
  Vector nodal_values(const Vector &u, double time) const;

  Vector values_of(const Formula &formula, double time) const;

  /// Adds a multiple of the source, times the nodes' masses.
  void add_lumped_load(double factor, double time, Vector &sums) const;

  /// The lumped L2 norm of each component.
  std::vector<double> nodal_norms(const Vector &values) const;

  const ContinuousSpace settings;
  const ContinuousBasis basis;
  /// The integrals of the owned nodes' basis functions.
  const Vector masses;
  /// Those with the part of the capacity that does not depend on the state.
  const Vector capacities;

private:
  const std::size_t unknowns;
  const bool has_fixed_nodes;
  const Problem &problem;
  /// The owned nodes, in pieces that stay in cache.
  std::vector<PointList> points;
  /// The fixed ones, with their boundaries.
  std::vector<std::pair<unsigned, PointList>> boundary_points;
};
} // namespace residua
