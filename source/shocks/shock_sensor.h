#pragma once

#include "operator/cell_means.h"
#include "operator/observer.h"

namespace residua
{
class Ledger;

/// Measures the jumps of a state, and sets the form's added dissipation from them. All ranks must
/// make the same calls.
class ShockSensor : private Observer
{
public:
  explicit ShockSensor(Operator &form);

  /// Each cell's jump becomes its present one, plus `memory` times what it was above that.
  /// Returns the largest change, relative to the largest jump; 0 if nothing is added before or
  /// after.
  double sense(const Vector &u, double time, double memory = 0.);

  /// From now on, expansions get as much dissipation as shocks.
  void be_careful() { trusts_expansions = false; }

  /// A steady flow that is subsonic everywhere has no shock, and so can be given nothing.
  void spare_subsonic_flow(const bool spares) { spares_subsonic = spares; }

  /// Whether nothing would be added even for jumps several times as large.
  bool is_calm() const { return calm; }

  /// Enough to go on with calls of sense() that have no memory.
  void keep(Ledger &ledger);

private:
  void see_faces(unsigned batch, const Pack *in) override;
  void measure_sizes(const Vector &u);
  void see_boundary(unsigned batch, const Pack *in);
  void note(const FaceBatch &faces, Pack jump, std::vector<double> &largest) const;
  bool adds_nothing(const Roughness &cells) const;
  void take_means(unsigned batch, const Vector &u);
  void weigh_contacts(const Vector &u);
  bool is_subsonic(const Vector &u);
  void add_volume_flow(unsigned batch, const Pack *in);
  Pack relative_diffusivity(unsigned batch, const std::array<Pack, 3> &rates, double time);
  void set_dissipation(const Vector &u, double time);

  AddedDissipation &added;
  const Problem &problem;
  const Space &space;
  CrossingRates crossing;
  /// The largest value of each component, for an equation without positive quantities.
  std::vector<double> sizes;
  /// For each positive quantity, whether it jumps at a contact.
  std::vector<bool> is_carried;
  /// For each owned and ghost cell: the present jump, and that of the carried quantities.
  std::vector<double> found;
  std::vector<double> contacts;
  std::vector<double> jumps;
  /// The integral of the velocity out of each cell: of its own, and of the mean of both sides'.
  std::vector<std::array<double, 2>> outflows;
  std::vector<double> expansions;
  bool trusts_expansions = true;
  bool spares_subsonic = false;
  /// Whether this rank has a contact that would not be calm as a shock. It may need the limiter.
  bool has_contacts = false;
  std::vector<Pack> normal;
  std::vector<Pack> x;
  double now = 0.;
  bool calm = false;
  bool adds = false;
  std::vector<Pack> values;
  std::vector<Pack> means;
};
} // namespace residua
