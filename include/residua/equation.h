#pragma once

#include <residua/point.h>

namespace residua
{
/// Turns formulas at a point into Physics. `Derived` has m components in `dim` dimensions, and
/// defines, as templates of the point's type, those of these functions that it needs:
///
///   flux(at), wave_speed(at)    F, and the largest speed along at.normal
///   numerical_flux(in, out)     H, if Lax-Friedrichs is not wanted
///   viscous_flux(at)            R, which vanishes with at.grad_u
///   common_diffusivity(at)      one size of K for all components, if K couples them strongly
///   hoop_flux(at)               what axisymmetry adds to R; it counts after add_hoop_terms()
///   source(at)                  S, apart from the user's `Source`
///
/// With one component, a flux may be a plain vector and a source a plain number.
template <typename Derived, int dim, int m>
class Equation : public Physics
{
  struct Absent
  {
  };

public:
  /// Redefine as true if all terms are affine in u: one Newton step then solves the problem.
  static constexpr bool linear = false;
  /// Redefine as false if no function reads at.x, which then need not be computed.
  static constexpr bool uses_position = true;

  /// Redefine as false if no function reads at.t. A linear equation then keeps its matrices.
  static constexpr bool uses_time = true;

  template <typename At>
  Absent flux(const At & /*at*/) const
  {
    return {};
  }

  template <typename At>
  Absent viscous_flux(const At & /*at*/) const
  {
    return {};
  }

  template <typename At>
  Absent common_diffusivity(const At & /*at*/) const
  {
    return {};
  }

  template <typename At>
  Absent hoop_flux(const At & /*at*/) const
  {
    return {};
  }

  template <typename At>
  Absent source(const At & /*at*/) const
  {
    return {};
  }

  template <typename At>
  auto numerical_flux(const At &inner, const At &outer) const
  {
    return Equation::lax_friedrichs(inner, outer);
  }

  template <typename At>
  auto lax_friedrichs(const At &inner, const At &outer) const
  {
    using T = typename At::Number;
    const T speed = max(T(self().wave_speed(inner)), T(self().wave_speed(outer)));
    return 0.5 * (dot(as_flux<T>(self().flux(inner)), inner.normal) +
                  dot(as_flux<T>(self().flux(outer)), outer.normal) + speed * (inner.u - outer.u));
  }

  /// u, or u1, u2, ... in a system.
  std::vector<std::string> components() const override
  {
    std::vector<std::string> names(m, "u");
    for (int c = 0; m > 1 && c < m; ++c)
      names[c] += std::to_string(c + 1);
    return names;
  }

  Traits traits() const override
  {
    Traits terms = {convective(),
                    viscous(),
                    reactive(),
                    Derived::linear && !coefficients.depend_on_state(),
                    !Derived::uses_position && !coefficients.depend_on_position() &&
                        !has_hoop_terms,
                    !Derived::uses_time && !coefficients.depend_on_time()};
    terms.has_hoop_terms = has_hoop_terms;
    return terms;
  }

  void volume_terms(const PointBatch<Pack> &at, Pack *flux, Pack *source) const final
  {
    volume_loop(at, flux, source);
    add_hoop_flux<false>(at, flux);
  }
  void volume_terms(const PointBatch<Dual> &at, Dual *flux, Dual *source) const final
  {
    volume_loop(at, flux, source);
    add_hoop_flux<false>(at, flux);
  }
  void inviscid_terms(const PointBatch<Pack> &at, Pack *flux) const final
  {
    inviscid_loop(at, flux);
  }
  void inviscid_terms(const PointBatch<Dual> &at, Dual *flux) const final
  {
    inviscid_loop(at, flux);
  }
  void convective_terms(const PointBatch<Pack> &inner, const PointBatch<Pack> &outer,
                        Pack *flux) const final
  {
    convective_loop<false>(inner, outer, flux);
  }
  void convective_terms(const PointBatch<Dual> &inner, const PointBatch<Dual> &outer,
                        Dual *flux) const final
  {
    convective_loop<false>(inner, outer, flux);
  }
  void lax_friedrichs_terms(const PointBatch<Pack> &inner, const PointBatch<Pack> &outer,
                            Pack *flux) const final
  {
    convective_loop<true>(inner, outer, flux);
  }
  void lax_friedrichs_terms(const PointBatch<Dual> &inner, const PointBatch<Dual> &outer,
                            Dual *flux) const final
  {
    convective_loop<true>(inner, outer, flux);
  }
  void viscous_terms(const PointBatch<Pack> &at, const Pack *jump,
                     const ViscousTerms<Pack> &terms) const final
  {
    viscous_loop(at, jump, terms);
    add_hoop_flux<true>(at, terms.normal_flux);
  }
  void viscous_terms(const PointBatch<Dual> &at, const Dual *jump,
                     const ViscousTerms<Dual> &terms) const final
  {
    viscous_loop(at, jump, terms);
    add_hoop_flux<true>(at, terms.normal_flux);
  }

  [[gnu::flatten]] void wave_speeds(const PointBatch<Pack> &batch, Pack *speed) const final
  {
    const CoefficientValues values = coefficients.evaluate(batch, storage[0]);
    for (unsigned q = 0; q < batch.size; ++q)
      if constexpr (convective())
        speed[q] = self().wave_speed(At<Pack>(batch, values, q));
      else
        speed[q] = 0.;
  }

protected:
  /// Makes a formula in x, t and the components available at every point, with its derivatives.
  Coefficient coefficient(const Formula &formula) { return coefficients.add(formula); }

  /// Declares that the terms are those of axisymmetric coordinates.
  void add_hoop_terms() { has_hoop_terms = true; }

private:
  template <typename T>
  using At = Point<T, dim, m>;

  const Derived &self() const { return static_cast<const Derived &>(*this); }

  template <typename Term>
  static constexpr bool exists = !std::is_same_v<Term, Absent>;
  static constexpr bool convective()
  {
    return exists<decltype(std::declval<Derived>().flux(std::declval<At<Pack>>()))>;
  }
  static constexpr bool viscous()
  {
    return exists<decltype(std::declval<Derived>().viscous_flux(std::declval<At<Pack>>()))>;
  }
  static constexpr bool reactive()
  {
    return exists<decltype(std::declval<Derived>().source(std::declval<At<Pack>>()))>;
  }

  template <typename T, typename Term>
  static typename At<T>::State as_state(const Term &term)
  {
    static_assert(tensor_rank<Term> == 1 || m == 1, "A system needs one value a component.");
    if constexpr (tensor_rank<Term> == 0)
      return {{T(term)}};
    else
      return make_tensor<m>([&](const int c) { return T(term[c]); });
  }

  template <typename T, typename Term>
  static typename At<T>::Flux as_flux(const Term &term)
  {
    static_assert(!exists<Term> || tensor_rank<Term> == 2 || (tensor_rank<Term> == 1 && m == 1),
                  "A flux needs one vector a component.");
    const auto entry = [&]([[maybe_unused]] const int c, [[maybe_unused]] const int d)
    {
      if constexpr (!exists<Term>)
        return T(0.);
      else if constexpr (tensor_rank<Term> == 1)
        return T(term[d]);
      else
        return T(term[c][d]);
    };
    return make_tensor<m>([&](const int c)
                          { return make_tensor<dim>([&](const int d) { return entry(c, d); }); });
  }

  template <typename T>
  [[gnu::flatten]] void volume_loop(const PointBatch<T> batch, T *flux, T *source) const
  {
    const CoefficientValues values = coefficients.evaluate(batch, storage[0]);
    for (unsigned q = 0; q < batch.size; ++q)
    {
      const At<T> at(batch, values, q);
      if constexpr (viscous())
        residua::store(as_flux<T>(self().viscous_flux(at)) - as_flux<T>(self().flux(at)), flux + q,
                       batch.size);
      else
        residua::store(-as_flux<T>(self().flux(at)), flux + q, batch.size);
      if constexpr (reactive())
        if (source != nullptr)
          residua::store(as_state<T>(self().source(at)), source + q, batch.size);
    }
  }

  template <typename T>
  [[gnu::flatten]] void inviscid_loop(const PointBatch<T> batch, T *flux) const
  {
    const CoefficientValues values = coefficients.evaluate(batch, storage[0]);
    for (unsigned q = 0; q < batch.size; ++q)
      residua::store(-as_flux<T>(self().flux(At<T>(batch, values, q))), flux + q, batch.size);
  }

  /// It has no gradient, and so no part in K.
  template <bool along_normal, typename T>
  void add_hoop_flux([[maybe_unused]] const PointBatch<T> &batch, [[maybe_unused]] T *flux) const
  {
    if constexpr (dim == 2 && exists<decltype(self().hoop_flux(std::declval<At<T>>()))>)
    {
      if (!has_hoop_terms)
        return;
      const CoefficientValues values = coefficients.evaluate(batch, storage[0]);
      for (unsigned q = 0; q < batch.size; ++q)
      {
        const At<T> at(batch, values, q);
        const auto hoop = as_flux<T>(self().hoop_flux(at));
        for (int c = 0; c < m; ++c)
          for (int d = 0; d < dim; ++d)
            if constexpr (along_normal)
              flux[c * batch.size + q] += hoop[c][d] * at.normal[d];
            else
              flux[(d * m + c) * batch.size + q] += hoop[c][d];
      }
    }
  }

  template <bool is_lax_friedrichs, typename T>
  [[gnu::flatten]] void convective_loop([[maybe_unused]] const PointBatch<T> inner,
                                        [[maybe_unused]] const PointBatch<T> outer,
                                        [[maybe_unused]] T *flux) const
  {
    if constexpr (convective())
    {
      const CoefficientValues inner_values = coefficients.evaluate(inner, storage[0]);
      const CoefficientValues outer_values = coefficients.evaluate(outer, storage[1]);
      for (unsigned q = 0; q < inner.size; ++q)
        if constexpr (is_lax_friedrichs)
          residua::store(as_state<T>(Equation::lax_friedrichs(At<T>(inner, inner_values, q),
                                                              At<T>(outer, outer_values, q))),
                         flux + q, inner.size);
        else
          residua::store(as_state<T>(self().numerical_flux(At<T>(inner, inner_values, q),
                                                           At<T>(outer, outer_values, q))),
                         flux + q, inner.size);
    }
  }

  template <typename T>
  [[gnu::flatten]] void viscous_loop(const PointBatch<T> batch, const T *jump,
                                     const ViscousTerms<T> terms) const
  {
    const CoefficientValues values = coefficients.evaluate(batch, storage[0]);
    for (unsigned q = 0; q < batch.size; ++q)
    {
      At<T> at(batch, values, q);
      residua::store(dot(as_flux<T>(self().viscous_flux(at)), at.normal), terms.normal_flux + q,
                     batch.size);
      const ViscousTerms<T> here = {nullptr, terms.jump_flux + q, terms.diffusivity + q};
      if constexpr (viscous() && !Derived::linear &&
                    !exists<decltype(self().common_diffusivity(at))>)
        secant_terms(at, batch.size, jump + q, here);
      else
        jump_terms(at, batch.size, jump + q, here);
    }
  }

  /// For an R that is linear in the gradient.
  template <typename T>
  void jump_terms(At<T> &at, const unsigned stride, const T *jump,
                  const ViscousTerms<T> terms) const
  {
    const auto flux_of_jump = [&](const auto &entry)
    {
      at.grad_u = outer(make_tensor<m>(entry), at.normal);
      return as_flux<T>(self().viscous_flux(at));
    };
    residua::store(flux_of_jump([&](const int c) { return jump[c * stride]; }), terms.jump_flux,
                   stride);

    // Failing a common one, n . K_cc n.
#pragma GCC unroll 8
    for (int c = 0; c < m; ++c)
      if constexpr (exists<decltype(self().common_diffusivity(at))>)
        terms.diffusivity[c * stride] = self().common_diffusivity(at);
      else
        terms.diffusivity[c * stride] =
            dot(flux_of_jump([&](const int i) { return T(i == c ? 1. : 0.); })[c], at.normal);
  }

  /// R may be nonlinear in the gradient, so K is its secant up to one of the present size.
  template <typename T>
  void secant_terms(At<T> &at, const unsigned stride, const T *jump,
                    const ViscousTerms<T> terms) const
  {
    const auto flux_of = [&](const typename At<T>::Flux &gradient)
    {
      at.grad_u = gradient;
      return as_flux<T>(self().viscous_flux(at));
    };
    const auto square = [](const typename At<T>::Flux &rows)
    {
      T sum = 0.;
      for (int c = 0; c < m; ++c)
        sum += dot(rows[c], rows[c]);
      return sum;
    };
    const auto gradient = at.grad_u;
    const auto doubled = 2. * flux_of(gradient);
    const Pack::Mask is_nonlinear =
        square(flux_of(2. * gradient) - doubled) > 1e-20 * square(doubled);
    // What is left of R without a gradient is no part of K, and would swamp a short secant.
    const auto flat = flux_of(as_flux<T>(Absent()));
    const Pack::Mask has_offset = (square(flat) > 0.) & (square(flat) < HUGE_VAL);
    const auto offset = make_tensor<m>(
        [&](const int c) {
          return make_tensor<dim>([&](const int d)
                                  { return select(has_offset, flat[c][d], T(0.)); });
        });
    T size = sqrt(select((square(gradient) > 0.) & ~has_offset, square(gradient), T(1.)));
    // Where the size cancels, its slope would only amplify round-off.
    size = select(is_nonlinear, size, T(Dual(size).value));

    auto jump_flux = as_flux<T>(Absent());
    for (int c = 0; c < m; ++c)
    {
      const auto along = make_tensor<m>([&](const int i) { return i == c ? size : T(0.); });
      const auto column = T(1.) / size * (flux_of(outer(along, at.normal)) - offset);
      terms.diffusivity[c * stride] = dot(column[c], at.normal);
      jump_flux = jump_flux + jump[c * stride] * column;
    }
    residua::store(jump_flux, terms.jump_flux, stride);
  }

  Coefficients coefficients;
  bool has_hoop_terms = false;
  mutable std::array<std::vector<Pack>, 2> storage;
};

template <template <int> class Class>
std::unique_ptr<Plugin> construct_equation(Parameters &parameters)
{
  switch (parameters.dimension())
  {
  case 1:
    return std::make_unique<Class<1>>(parameters);
  case 2:
    return std::make_unique<Class<2>>(parameters);
  default:
    return std::make_unique<Class<3>>(parameters);
  }
}
} // namespace residua

/// Registers the class template `Class<dim>` for all dimensions.
#define RESIDUA_EQUATION(Class, name, description)                                                 \
  static const residua::PluginRegistration residua_registration_##Class(                           \
      residua::PluginKind::equation, name, description, residua::construct_equation<Class>);
