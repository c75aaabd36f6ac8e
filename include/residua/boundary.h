#pragma once

#include <residua/point.h>

namespace residua
{
/// Turns formulas at a point into a Boundary. `Derived` defines, as templates of the point's type,
///
///   outer_state(at)                 the outer state in H
///   imposed_flux(at)                what takes the place of H, if anything does
///
/// and, for an equation with a viscous flux, those of these that it needs:
///
///   held_state(at, outer)           u_B; the outer state by default
///   viscous_flux(at, held, flux)    what is left of flux = R n - sigma (u - u_B); all by default
template <typename Derived, int dim, int m>
class BoundaryType : public Boundary
{
  struct Absent
  {
  };

public:
  template <typename At>
  Absent imposed_flux(const At & /*at*/) const
  {
    return {};
  }

  template <typename At>
  auto held_state(const At & /*at*/, const typename At::State &outer) const
  {
    return outer;
  }

  template <typename At>
  auto viscous_flux(const At & /*at*/, const typename At::State & /*held*/,
                    const typename At::State &flux) const
  {
    return flux;
  }

  Traits traits() const override { return {false, false, true}; }

  void states(const PointBatch<Pack> &at, Pack *outer, Pack *held) const final
  {
    state_loop(at, outer, held);
  }
  void states(const PointBatch<Dual> &at, Dual *outer, Dual *held) const final
  {
    state_loop(at, outer, held);
  }

  void fluxes(const PointBatch<Pack> &at, const Pack * /*inside*/, const Pack *held,
              Pack *convective, Pack *viscous) const final
  {
    flux_loop(at, held, convective, viscous);
  }
  void fluxes(const PointBatch<Dual> &at, const Pack * /*inside*/, const Dual *held,
              Dual *convective, Dual *viscous) const final
  {
    flux_loop(at, held, convective, viscous);
  }

protected:
  /// Makes a formula in x, t, the normal and the components available at every point.
  Coefficient coefficient(const Formula &formula) { return coefficients.add(formula); }

private:
  const Derived &self() const { return static_cast<const Derived &>(*this); }

  template <typename T>
  void state_loop(const PointBatch<T> &batch, T *outer, T *held) const
  {
    const CoefficientValues values = coefficients.evaluate(batch, storage);
    for (unsigned q = 0; q < batch.size; ++q)
    {
      const Point<T, dim, m> at(batch, values, q);
      const Tensor<T, m> state = self().outer_state(at);
      store(state, outer + q, batch.size);
      if (held != nullptr)
        store(self().held_state(at, state), held + q, batch.size);
    }
  }

  template <typename T>
  void flux_loop(const PointBatch<T> &batch, const T *held, [[maybe_unused]] T *convective,
                 T *viscous) const
  {
    using At = Point<T, dim, m>;
    constexpr bool imposes =
        !std::is_same_v<decltype(self().imposed_flux(std::declval<At>())), Absent>;
    if (viscous == nullptr && !imposes)
      return;
    const CoefficientValues values = coefficients.evaluate(batch, storage);
    for (unsigned q = 0; q < batch.size; ++q)
    {
      const At at(batch, values, q);
      if constexpr (imposes)
        store(self().imposed_flux(at), convective + q, batch.size);
      if (viscous != nullptr)
        store(self().viscous_flux(at, load<m>(held + q, batch.size),
                                  load<m>(viscous + q, batch.size)),
              viscous + q, batch.size);
    }
  }

  Coefficients coefficients;
  mutable std::vector<Pack> storage;
};
} // namespace residua
