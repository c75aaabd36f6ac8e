#include "operator/boundary_fluxes.h"

#include "operator/boundary_points.h"
#include "operator/flux_differencing.h"
#include "operator/observer.h"

namespace residua
{
namespace
{
class BoundaryObserver : public Observer
{
public:
  BoundaryObserver(const Operator &form_, TraceRule *const traces_, const double time,
                   const BoundaryGroup &group_,
                   const std::function<void(const BoundaryFluxes &)> &visit_)
    : Observer(form_, traces_)
    , group(group_)
    , visit(visit_)
    , points(form, time)
  {
  }

private:
  void see_faces(const unsigned batch, const Pack *in) override
  {
    const FaceBatch &faces = form.space().batches<double>().faces[batch];
    if (faces.sides() == 2 || !group.holds(faces.boundary))
      return;
    points.select(batch, in);
    Pack *const convective = points.flux();
    viscous.assign(std::size_t{form.space().components()} * points.at.size, 0.);
    for (std::size_t i = 0; form.integration().viscous && i < viscous.size(); ++i)
    {
      viscous[i] = -points.viscous_flux()[i];
      convective[i] -= viscous[i];
    }
    for (Pack &weight : points.weights)
      std::fill(numbers(&weight) + faces.lanes, numbers(&weight + 1), 0.);
    visit({points.at, points.weights.data(), convective, viscous.data(), faces.boundary});
  }

  const BoundaryGroup &group;
  const std::function<void(const BoundaryFluxes &)> &visit;
  BoundaryPoints<Pack> points;
  std::vector<Pack> viscous;
};

/// The terms of the boundaries with fixed values that are tested with v, or with its derivatives.
class FixedBoundaryTerms : public Integrand<double>
{
public:
  enum class Tested
  {
    flux,
    jump
  };

  FixedBoundaryTerms(const Operator &form_, const double time_, const Tested tested_)
    : form(form_)
    , time(time_)
    , tested(tested_)
    , terms(form.problem(), form.space().dimension())
    , loads(form.loads().at(time))
  {
  }

  bool tests_values(unsigned /*batch*/) const override { return false; }
  bool needs_tangents(unsigned /*batch*/) const override { return true; }

  void cell(const unsigned batch, const Pack * /*in*/, Pack *out) override
  {
    const Space &space = form.space();
    std::fill_n(out, (space.dimension() + 1) * space.components() * form.cell_rule(batch).size, 0.);
  }

  void face(const unsigned batch, const Pack *in, Pack *out) override
  {
    const FaceBatch &faces = form.space().batches<double>().faces[batch];
    const std::size_t field = form.space().components() * form.face_rule(batch).size;
    const bool is_fixed = faces.sides() == 1 && form.problem().gives_values[faces.boundary];
    if (is_fixed)
      terms.face(
          faces, form.face_geometry(batch), form.penalty(batch), form.face_rule(batch), time,
          nullptr, in, out,
          form.loads().boundary_shift(*loads, faces, form.integration().points(faces), shift));
    const std::size_t fields = form.integration().viscous ? form.space().dimension() + 1 : 1;
    if (is_fixed && tested == Tested::jump)
      std::fill_n(out, field, 0.);
    else
      std::fill(out + (is_fixed ? field : 0), out + faces.sides() * fields * field, 0.);
  }

private:
  const Operator &form;
  double time;
  Tested tested;
  WeakForm<Pack> terms;
  std::shared_ptr<const Loads::Table> loads;
  std::vector<Pack> shift;
};
} // namespace

const Operator &with_all_faces(const Operator &form, std::optional<Operator> &storage)
{
  return form.space().has_interior_faces()
             ? form
             : storage.emplace(form.problem(), raised(form.space(), 0));
}

/// With the pointwise flux among the terms, what is left is small. So it hardly matters to which
/// boundary a node between two belongs.
std::vector<double> flux_defects(const Operator &form, const Operator &whole, const Vector &u,
                                 const double time, const Vector &storing)
{
  if (!form.shared_trial_space() || !form.trial_space().fixes_values())
    return {};
  Vector integrals;
  form.integrate(u, time, integrals);
  Vector of_faces;
  FixedBoundaryTerms flux(whole, time, FixedBoundaryTerms::Tested::flux);
  whole.geometry().loop()->run(u, flux, of_faces);
  combine(1., integrals, 1., of_faces);
  return form.trial_space().reactions(form, integrals, storing, time);
}

Vector fixed_value_defects(const Operator &whole, const Vector &u, const double time)
{
  Vector entries;
  FixedBoundaryTerms jumps(whole, time, FixedBoundaryTerms::Tested::jump);
  whole.geometry().loop()->run(u, jumps, entries);
  return entries;
}

void sample_boundary(const Operator &form, const Vector &u, const double time,
                     const BoundaryGroup &group,
                     const std::function<void(const BoundaryFluxes &)> &visit)
{
  std::optional<FluxDifferencing> differences;
  BoundaryObserver(form, traces_of(form, differences), time, group, visit).observe_faces(u);
}
} // namespace residua
