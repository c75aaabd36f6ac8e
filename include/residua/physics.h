#pragma once

#include <residua/dual.h>
#include <residua/plugin.h>

#include <string>
#include <vector>

namespace residua
{
/// States at `size` packs of points. The pack's index q runs fastest in every array.
/// T is Pack, or Dual when a derivative is wanted.
template <typename T>
struct PointBatch
{
  unsigned size = 0;
  double time = 0.;
  const Pack *x = nullptr;      ///< [direction][q]; absent if the physics is uniform.
  const Pack *normal = nullptr; ///< [direction][q]; only on faces.
  const T *u = nullptr;         ///< [component][q]
  const T *grad_u = nullptr;    ///< [direction][component][q]; only in viscous terms.
  /// The coordinate that has slope 1, or -1 for none.
  int varied_direction = -1;
  const Pack *material = nullptr; ///< As in FormulaArguments; absent if x is.

  FormulaArguments arguments() const
  {
    return {std::size_t{size} * Pack::width, numbers(x), time, numbers(normal), numbers(material)};
  }

  /// The same points with another state.
  template <typename Other>
  PointBatch<Other> with(const Other *values, const Other *gradients, const int varied = -1) const
  {
    return {size, time, x, normal, values, gradients, varied, material};
  }
};

/// What the interior penalty form needs from one side of a face.
template <typename T>
struct ViscousTerms
{
  T *normal_flux = nullptr; ///< R(u, grad u) n: [component][q]
  T *jump_flux = nullptr;   ///< R(u, jump (x) n): [direction][component][q]
  T *diffusivity = nullptr; ///< Its size along n: [component][q]
};

/// The pointwise terms of du/dt + div(F(u) - R(u, grad u)) = S(u, grad u), a batch at a time.
/// Selected by `Equation/Name`. Derive from Equation, which builds these from formulas at a point.
class Physics : public Plugin
{
public:
  static constexpr PluginKind kind = PluginKind::equation;

  struct Traits
  {
    bool convective = false; ///< F exists.
    bool viscous = false;    ///< R exists.
    bool reactive = false;   ///< S exists.
    bool linear = false;     ///< All terms are affine in u and grad u.
    bool uniform = false;    ///< No term depends on x or the material.
    bool autonomous = false; ///< No term depends on t.
  };

  virtual Traits traits() const = 0;
  virtual std::vector<std::string> components() const = 0;

  /// The size of each component, by which the indicator divides so that units do not matter.
  virtual std::vector<double> reference_values() const
  {
    std::vector<double> ones(components().size(), 1.);
    return ones;
  }

  /// Writes R - F as [direction][component][q], and S, if it exists, as [component][q].
  virtual void volume_terms(const PointBatch<Pack> &at, Pack *flux, Pack *source) const = 0;
  virtual void volume_terms(const PointBatch<Dual> &at, Dual *flux, Dual *source) const = 0;

  /// Writes H(u_inner, u_outer, n) as [component][q]. Both normals point from inner to outer.
  virtual void convective_terms(const PointBatch<Pack> &inner, const PointBatch<Pack> &outer,
                                Pack *flux) const = 0;
  virtual void convective_terms(const PointBatch<Dual> &inner, const PointBatch<Dual> &outer,
                                Dual *flux) const = 0;

  /// `jump` is [component][q].
  virtual void viscous_terms(const PointBatch<Pack> &at, const Pack *jump,
                             const ViscousTerms<Pack> &terms) const = 0;
  virtual void viscous_terms(const PointBatch<Dual> &at, const Dual *jump,
                             const ViscousTerms<Dual> &terms) const = 0;

  /// Writes the largest wave speed along the normal as [q].
  virtual void wave_speeds(const PointBatch<Pack> &at, Pack *speed) const = 0;
};
} // namespace residua
