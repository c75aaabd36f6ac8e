#pragma once

#include <residua/physics.h>

#include <algorithm>

namespace residua
{
/// On the axis of a body of revolution, which has no area: it holds nothing.
class AxisCondition : public Boundary
{
public:
  explicit AxisCondition(const std::size_t components)
    : m(components)
  {
  }

  Traits traits() const override { return {true, true, false, true}; }

  void states(const PointBatch<Pack> &at, Pack *outer, Pack *held) const override
  {
    copy_state(at, outer, held);
  }

  void states(const PointBatch<Dual> &at, Dual *outer, Dual *held) const override
  {
    copy_state(at, outer, held);
  }

  void fluxes(const PointBatch<Pack> &at, const Pack * /*inside*/, const Pack * /*held*/,
              Pack * /*convective*/, Pack *viscous) const override
  {
    std::fill_n(viscous, viscous != nullptr ? m * at.size : 0, 0.);
  }

  void fluxes(const PointBatch<Dual> &at, const Pack * /*inside*/, const Dual * /*held*/,
              Dual * /*convective*/, Dual *viscous) const override
  {
    std::fill_n(viscous, viscous != nullptr ? m * at.size : 0, 0.);
  }

private:
  template <typename T>
  void copy_state(const PointBatch<T> &at, T *outer, T *held) const
  {
    std::copy_n(at.u, m * at.size, outer);
    if (held != nullptr)
      std::copy_n(at.u, m * at.size, held);
  }

  std::size_t m;
};
} // namespace residua
