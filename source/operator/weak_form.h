#pragma once

#include "operator/dissipation.h"
#include "operator/subfaces.h"
#include "problem/problem.h"

namespace residua
{
struct FacePenalty
{
  /// sigma, divided by the diffusivity.
  Pack factor = 0.;
  /// A PenaltyGuard's factor of each side's diffusivity.
  std::array<Pack, 2> guards = {1., 1.};
};

/// A source that takes the place of the formula's values in some lanes of a batch.
struct ProjectedSource
{
  /// [component][q]; null for none.
  const Pack *values = nullptr;
  Pack::Mask lanes = {};
};

/// The integrands of c(u,v) at the quadrature points of one batch; T is Pack or Dual.
///
/// `in` holds [field][component][q]: field 0 is u, the others are its reference derivatives. `out`
/// gets, in the same layout and with the quadrature weights, the factors of v and its derivatives.
/// On a face both hold the inner side, then the outer one, with the derivatives only if viscous.
template <typename T>
class WeakForm
{
public:
  WeakForm(const Problem &problem, int dimension, bool with_forcing = true);

  /// Whether cell() writes the factor of v. The forcing has no derivative, so Dual leaves it out.
  bool tests_values() const { return problem->traits.reactive || forced; }

  /// From now on cell() leaves out F, and no numerical flux makes the entropy grow.
  void leave_convection_to_flux_differencing() { entropy = problem->entropy; }

  /// `subcells` is the share of the fluxes that subfaces() takes instead; null for none.
  void cell(const MappingData &mapping, const Quadrature &rule, double time, const T *in, T *out,
            const Pack *subcells = nullptr, const ProjectedSource &source = {});

  /// From [side][component][subface] to that share of the flows, [component][subface].
  void subfaces(const Subfaces &faces, Pack share, double time, const T *states, T *flows);

  /// `shift` is that of Loads. It and `added` are null for none.
  void face(const FaceBatch &batch, const FaceGeometry &geometry, const FacePenalty &penalty,
            const Quadrature &rule, double time, const FaceDissipation *added, const T *in, T *out,
            const Pack *shift = nullptr);

  /// R n - sigma (u - u_B) at the points of the last batch of boundary faces, if viscous.
  const T *viscous_boundary_flux() const { return sides[0].normal_flux.data(); }

  /// n . K n at the shared state of the last batch of faces, if K may degenerate.
  const T *shared_diffusivity(const unsigned side) const
  {
    return sides[side].shared_diffusivity.data();
  }

private:
  struct Side
  {
    PointBatch<T> at;
    std::vector<Pack> x;
    std::vector<Pack> normal;
    std::vector<T> gradient;
    std::vector<T> normal_flux;
    std::vector<T> diffusivity;
    std::vector<T> shared_diffusivity;
  };

  void stabilise(const PointBatch<T> &inner, const PointBatch<T> &outer, T *flux) const;
  void blend_with_robust_flux(const PointBatch<T> &outer, T *flux);
  void subtract_convection(PointBatch<T> at, T *flux);
  void subtract_two_point_diffusion(const Subfaces &faces, PointBatch<T> at, T *flows);
  void blend_viscous_terms(const FaceBatch &batch, const FaceGeometry &geometry, T *out);
  void prepare_side(unsigned side, const FaceGeometry &geometry, const Quadrature &rule,
                    double time, const T *in);
  /// `shared` is the state at which both sides take K.
  void viscous_terms(unsigned side, const T *shared, T *jump_flux);
  void keep_penalty_alive(Side &own, Pack guard);
  void interior_viscous_terms(const FaceBatch &batch, const FaceGeometry &geometry, T *out);
  void take_jump_beyond_contact(unsigned contact);
  void boundary_terms(const FaceBatch &batch, const FaceGeometry &geometry, const Quadrature &rule,
                      const Pack *shift, T *out);
  void convective_terms(const PointBatch<T> &outer, T *flux);

  const Problem *problem;
  int dim;
  unsigned m;
  bool forced;
  const EntropyTerms *entropy = nullptr;
  std::array<Side, 2> sides;
  std::vector<T> jump;
  std::vector<T> boundary_state;
  std::vector<T> mean_state;
  std::vector<T> across_jump;
  std::vector<T> conductance;
  const FacePenalty *penalty = nullptr;
  const FaceDissipation *added = nullptr;
  std::vector<T> safe_flux;
  std::vector<T> no_gradient;
  std::vector<Pack> mixed_source;
};
} // namespace residua
