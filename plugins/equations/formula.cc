#include "formula_terms.h"

#include <residua/generic.h>
#include <residua/state_formula.h>

#include <tuple>

using namespace residua;

/// du/dt + div(F - R) = Source for typed fluxes, with the Lax-Friedrichs flux between cells.
class FormulaEquation : public GenericPhysics<FormulaEquation>
{
public:
  explicit FormulaEquation(Parameters &parameters)
    : typed(parameters)
    , m(typed.m)
    , gradient_rows(typed.viscous.is_zero() ? 0 : typed.dim * m)
    , volume(typed.viscous - typed.convective, m + gradient_rows)
    , side(Formula::join({typed.along_normal(typed.convective), typed.speed}), m)
    , speed(typed.speed, m)
    , face(Formula::join({typed.along_normal(typed.viscous),
                          typed.flux_of_jump(FormulaTerms::rows(m + gradient_rows, m)),
                          typed.diffusivities()}),
           2 * m + gradient_rows)
  {
    const Formula all = Formula::join({typed.convective, typed.viscous, typed.speed});
    terms.convective = !typed.convective.is_zero();
    terms.viscous = gradient_rows > 0;
    terms.linear = all.is_affine_in_state() && !typed.speed.depends_on(Variable::state);
    terms.linear_diffusion = typed.viscous.is_affine_in_state();
    terms.uniform = !all.depends_on_place();
    terms.autonomous = !all.depends_on(Variable::t);
  }

  Traits traits() const override { return terms; }
  std::vector<std::string> components() const override { return typed.names; }

  void wave_speeds(const PointBatch<Pack> &at, Pack *speeds) const override
  {
    speed.evaluate(at, {{at.u, m}}, speeds);
  }

  template <typename T>
  void in_cells(const PointBatch<T> &at, T *flux, T * /*source*/) const
  {
    volume.evaluate(at, {{at.u, m}, {at.grad_u, gradient_rows}}, flux);
  }

  template <typename T>
  void convect(const PointBatch<T> &inner, const PointBatch<T> &outer, T *flux) const
  {
    const unsigned field = m * inner.size;
    T *const own = room<T>(2 * (field + inner.size));
    T *const other = own + field + inner.size;
    side.evaluate(inner, {{inner.u, m}}, own);
    side.evaluate(outer, {{outer.u, m}}, other);
    for (unsigned q = 0; q < inner.size; ++q)
    {
      const T fastest = max(own[field + q], other[field + q]);
      for (unsigned i = q; i < field; i += inner.size)
        flux[i] = 0.5 * (own[i] + other[i] + fastest * (inner.u[i] - outer.u[i]));
    }
  }

  template <typename T>
  void diffuse(const PointBatch<T> &at, const T *jump, const ViscousTerms<T> &result) const
  {
    const unsigned field = m * at.size;
    T *const all = room<T>((typed.dim + 2) * field);
    face.evaluate(at, {{at.u, m}, {at.grad_u, gradient_rows}, {jump, m}}, all);
    std::copy_n(all, field, result.normal_flux);
    std::copy_n(all + field, typed.dim * field, result.jump_flux);
    std::copy_n(all + (typed.dim + 1) * field, field, result.diffusivity);
  }

private:
  template <typename T>
  T *room(const std::size_t size) const
  {
    auto &entries = std::get<std::vector<T>>(storage);
    entries.resize(std::max(entries.size(), size));
    return entries.data();
  }

  const FormulaTerms typed;
  const unsigned m;
  const unsigned gradient_rows;
  /// R - F
  const StateFormula volume;
  /// F . n and the wave speed.
  const StateFormula side;
  const StateFormula speed;
  /// The members of ViscousTerms.
  const StateFormula face;
  Traits terms;
  mutable std::tuple<std::vector<Pack>, std::vector<Dual>> storage;
};

RESIDUA_PLUGIN(FormulaEquation, "formula",
               "Any system du/dt + div(F - R) = Source, typed as formulas.")
