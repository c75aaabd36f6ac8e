#pragma once

#include <residua/generic.h>

#include <tuple>

namespace residua
{
class BlendedDiffusion;
extern template class GenericPhysics<BlendedDiffusion>;

/// An equation with (1 - blend) R + blend k grad u in place of its R, for a constant k of each
/// component. At a blend of 1, R need not be finite.
class BlendedDiffusion : public GenericPhysics<BlendedDiffusion>
{
public:
  BlendedDiffusion(const Physics &original, int dimension, std::vector<double> k, double blend);

  Traits traits() const override;
  std::vector<std::string> components() const override { return original.components(); }

  template <typename T>
  void in_cells(const PointBatch<T> &at, T *flux, T *source) const;
  template <typename T>
  void diffuse(const PointBatch<T> &at, const T *jump, const ViscousTerms<T> &terms) const;
  template <typename T>
  void convect(const PointBatch<T> &inner, const PointBatch<T> &outer, T *flux) const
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

  const Physics &original;
  int dim;
  std::vector<double> k;
  double blend;
  bool is_convective;
  mutable std::vector<Pack> axis;
  mutable std::tuple<std::vector<Pack>, std::vector<Dual>> convective;
};
} // namespace residua
