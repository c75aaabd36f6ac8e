#pragma once

#include "operator/mapping_data.h"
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

  void cell(const MappingData &mapping, const Quadrature &rule, double time, const T *in, T *out,
            const ProjectedSource &source = {});

  /// `blend` is the share of the Lax-Friedrichs flux, and `shift` that of Loads; null for none.
  void face(const FaceBatch &batch, const FaceGeometry &geometry, const FacePenalty &penalty,
            const Quadrature &rule, double time, const Pack *blend, const T *in, T *out,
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

  void prepare_side(unsigned side, const FaceGeometry &geometry, const Quadrature &rule,
                    double time, const T *in);
  /// `shared` is the state at which both sides take K.
  void viscous_terms(unsigned side, const T *shared, T *jump_flux);
  void keep_penalty_alive(Side &own, Pack guard);
  void interior_viscous_terms(unsigned contact, T *out);
  void take_jump_beyond_contact(unsigned contact);
  void boundary_terms(const Boundary &condition, const FaceGeometry &geometry,
                      const Quadrature &rule, const Pack *shift, T *out);
  void convective_terms(const PointBatch<T> &outer, T *flux);

  const Problem *problem;
  int dim;
  unsigned m;
  bool forced;
  std::array<Side, 2> sides;
  std::vector<T> jump;
  std::vector<T> boundary_state;
  std::vector<T> mean_state;
  std::vector<T> across_jump;
  std::vector<T> conductance;
  const FacePenalty *penalty = nullptr;
  const Pack *blend = nullptr;
  std::vector<T> safe_flux;
  std::vector<Pack> mixed_source;
};
} // namespace residua
