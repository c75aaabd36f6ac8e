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
    visit({at, weights.data(), convective.data(), viscous.data()});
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
} // namespace

void sample_boundary(const Operator &form, const Vector &u, const double time,
                     const BoundaryGroup &group,
                     const std::function<void(const BoundaryFluxes &)> &visit)
{
  BoundaryObserver(form, time, group, visit).observe_faces(u);
}
} // namespace residua
