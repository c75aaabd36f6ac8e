#include "operator/boundary_fluxes.h"

#include "operator/loads.h"
#include "operator/observer.h"

namespace residua
{
namespace
{
class BoundaryObserver : public Observer
{
public:
  BoundaryObserver(const Operator &form_, const double time_, const BoundaryGroup &group_,
                   const std::function<void(const BoundaryFluxes &)> &visit_)
    : Observer(form_)
    , time(time_)
    , group(group_)
    , visit(visit_)
    , terms(form.problem(), form.space().dimension())
    , loads(form.loads().at(time))
  {
  }

private:
  void see_faces(const unsigned batch, const Pack *in) override
  {
    const FaceBatch &faces = form.space().batches<double>().faces[batch];
    if (faces.sides() == 2 || !group.holds(faces.boundary))
      return;
    const Quadrature &rule = form.face_rule(batch);
    const MappingData &mapping = form.face_geometry(batch).sides[0];
    const std::size_t field = std::size_t{form.space().components()} * rule.size;
    terms.face(faces, form.face_geometry(batch), form.penalty(batch), rule, time,
               form.dissipation().blend(batch), in, room(convective, side_size(batch)),
               form.loads().boundary_shift(*loads, faces, form.integration().points(faces), shift));

    Pack used = 0.;
    std::fill_n(numbers(&used), faces.lanes, 1.);
    room(weights, rule.size);
    room(viscous, field);
    for (unsigned q = 0; q < rule.size; ++q)
    {
      const Pack weight = mapping.measure(q) * rule.weights[q];
      weights[q] = used * weight;
      for (std::size_t i = q; i < field; i += rule.size)
      {
        viscous[i] = form.integration().viscous ? -terms.viscous_boundary_flux()[i] : 0.;
        convective[i] = convective[i] / weight - viscous[i];
      }
    }
    mapping.normals(rule, room(normal, form.space().dimension() * rule.size));
    PointBatch<Pack> at = {rule.size, time, nullptr, normal.data(), in};
    mapping.place(rule, x, at);
    visit({at, weights.data(), convective.data(), viscous.data(), faces.boundary});
  }

  double time;
  const BoundaryGroup &group;
  const std::function<void(const BoundaryFluxes &)> &visit;
  WeakForm<Pack> terms;
  std::shared_ptr<const Loads::Table> loads;
  std::vector<Pack> shift;
  std::vector<Pack> x;
  std::vector<Pack> normal;
  std::vector<Pack> weights;
  std::vector<Pack> convective;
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
  BoundaryObserver(form, time, group, visit).observe_faces(u);
}
} // namespace residua
