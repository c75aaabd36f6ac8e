#pragma once

#include <residua/flux.h>

namespace residua
{
/// A Physics that writes each of its terms once, for T = Pack and T = Dual. `Derived` has public
/// templates with the arguments of the functions that they stand for:
///
///   in_cells  volume_terms
///   convect   convective_terms
///   diffuse   viscous_terms
template <typename Derived>
class GenericPhysics : public Physics
{
public:
  void volume_terms(const PointBatch<Pack> &at, Pack *flux, Pack *source) const final
  {
    derived().in_cells(at, flux, source);
  }
  void volume_terms(const PointBatch<Dual> &at, Dual *flux, Dual *source) const final
  {
    derived().in_cells(at, flux, source);
  }
  void convective_terms(const PointBatch<Pack> &inner, const PointBatch<Pack> &outer,
                        Pack *flux) const final
  {
    derived().convect(inner, outer, flux);
  }
  void convective_terms(const PointBatch<Dual> &inner, const PointBatch<Dual> &outer,
                        Dual *flux) const final
  {
    derived().convect(inner, outer, flux);
  }
  void viscous_terms(const PointBatch<Pack> &at, const Pack *jump,
                     const ViscousTerms<Pack> &terms) const final
  {
    derived().diffuse(at, jump, terms);
  }
  void viscous_terms(const PointBatch<Dual> &at, const Dual *jump,
                     const ViscousTerms<Dual> &terms) const final
  {
    derived().diffuse(at, jump, terms);
  }

private:
  const Derived &derived() const { return static_cast<const Derived &>(*this); }
};

/// The same for a NumericalFlux. `Derived` has the public template `convect`, for apply().
template <typename Derived>
class GenericFlux : public NumericalFlux
{
public:
  void apply(const PointBatch<Pack> &inner, const PointBatch<Pack> &outer, Pack *flux) const final
  {
    static_cast<const Derived &>(*this).convect(inner, outer, flux);
  }
  void apply(const PointBatch<Dual> &inner, const PointBatch<Dual> &outer, Dual *flux) const final
  {
    static_cast<const Derived &>(*this).convect(inner, outer, flux);
  }
};
} // namespace residua
