#pragma once

#include <residua/physics.h>

#include <tuple>

namespace residua
{
/// An equation with (1 - blend) R + blend k grad u in place of its R, for a constant k of each
/// component. At a blend of 1, R need not be finite.
class BlendedDiffusion : public Physics
{
public:
  BlendedDiffusion(const Physics &original, int dimension, std::vector<double> k, double blend);

  Traits traits() const override;
  std::vector<std::string> components() const override { return original.components(); }

  void volume_terms(const PointBatch<Pack> &at, Pack *flux, Pack *source) const override;
  void volume_terms(const PointBatch<Dual> &at, Dual *flux, Dual *source) const override;
  void viscous_terms(const PointBatch<Pack> &at, const Pack *jump,
                     const ViscousTerms<Pack> &terms) const override;
  void viscous_terms(const PointBatch<Dual> &at, const Dual *jump,
                     const ViscousTerms<Dual> &terms) const override;

  void convective_terms(const PointBatch<Pack> &inner, const PointBatch<Pack> &outer,
                        Pack *flux) const override
  {
    original.convective_terms(inner, outer, flux);
  }
  void convective_terms(const PointBatch<Dual> &inner, const PointBatch<Dual> &outer,
                        Dual *flux) const override
  {
    original.convective_terms(inner, outer, flux);
  }
  void wave_speeds(const PointBatch<Pack> &at, Pack *speed) const override
  {
    original.wave_speeds(at, speed);
  }

private:
  template <typename T>
  void mix(T &own, const T &plain) const;
  template <typename T>
  void in_cells(const PointBatch<T> &at, T *flux, T *source) const;
  template <typename T>
  void on_faces(const PointBatch<T> &at, const T *jump, const ViscousTerms<T> &terms) const;

  const Physics &original;
  int dim;
  std::vector<double> k;
  double blend;
  bool is_convective;
  mutable std::vector<Pack> axis;
  mutable std::tuple<std::vector<Pack>, std::vector<Dual>> convective;
};
} // namespace residua
