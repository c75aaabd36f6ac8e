#pragma once

#include <residua/postprocessor.h>

namespace residua
{
/// A number that a run reports: a pointwise value, reduced over a part of the domain. Selected by
/// `Type` in a `Quantity NAME` section, where the core reads `Point` or `On`. Derive from
/// PointwiseQuantity, which builds it from a formula at a point.
class Quantity : public Plugin
{
public:
  static constexpr PluginKind kind = PluginKind::quantity;

  enum class Reduction
  {
    point,
    integral,
    mean,
    minimum,
    maximum
  };

  struct Traits
  {
    Reduction reduction = Reduction::integral;
    /// It reads the scheme's flux, in place of the gradient, and so lies on boundaries.
    bool uses_flux = false;
    /// The solvers must close the balance of each component to round-off.
    bool needs_balance = false;
  };

  virtual Traits traits() const = 0;

  /// Called once before anything is solved, with the initial condition. Throws InputError if the
  /// quantity does not fit the case.
  virtual void attach(const Solution & /*solution*/) {}

  /// The value as a formula, if it is one. Its jumps and peaks are then sought out.
  virtual Formula formula() const { return {}; }

  /// Writes [q]. `at` has the equation's own components. `flux` is the scheme's n . (F - R) out of
  /// the domain, as [component][q], or null.
  virtual void values(const PointBatch<Pack> &at, const Pack *flux, Pack *result) const = 0;
  virtual void values(const PointBatch<Dual> &at, const Dual *flux, Dual *result) const = 0;
};

/// What a quantity's function gets: the solution at one pack of points. What the place lacks is 0.
template <typename T>
class QuantityPoint
{
public:
  using Number = T;

  QuantityPoint(const PointBatch<T> &batch_, const T *fluxes_, const unsigned components_,
                const unsigned q_)
    : t(batch_.time)
    , batch(&batch_)
    , fluxes(fluxes_)
    , components(components_)
    , q(q_)
  {
  }

  T u(const unsigned c) const { return entry(batch->u, c); }
  T grad_u(const unsigned c, const int d) const { return entry(batch->grad_u, d * components + c); }
  T flux(const unsigned c) const { return entry(fluxes, c); }
  Pack x(const int d) const { return entry(batch->x, d); }
  Pack normal(const int d) const { return entry(batch->normal, d); }

  double t;

private:
  template <typename Entry>
  Entry entry(const Entry *array, const unsigned row) const
  {
    return array != nullptr ? array[row * batch->size + q] : Entry(0.);
  }

  const PointBatch<T> *batch;
  const T *fluxes;
  unsigned components;
  unsigned q;
};

/// Turns `Derived::value(at)`, a template of the point's type, into a Quantity. `Derived` may
/// define `prepare(solution)` for what Quantity::attach() does.
template <typename Derived>
class PointwiseQuantity : public Quantity
{
public:
  void prepare(const Solution & /*solution*/) {}

  void attach(const Solution &solution) final
  {
    components = static_cast<unsigned>(solution.components().size());
    static_cast<Derived &>(*this).prepare(solution);
  }

  void values(const PointBatch<Pack> &at, const Pack *flux, Pack *result) const final
  {
    loop(at, flux, result);
  }

  void values(const PointBatch<Dual> &at, const Dual *flux, Dual *result) const final
  {
    loop(at, flux, result);
  }

private:
  template <typename T>
  void loop(const PointBatch<T> &at, const T *flux, T *result) const
  {
    for (unsigned q = 0; q < at.size; ++q)
      result[q] =
          static_cast<const Derived &>(*this).value(QuantityPoint<T>(at, flux, components, q));
  }

  unsigned components = 0;
};
} // namespace residua
