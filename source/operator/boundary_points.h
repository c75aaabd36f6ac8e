#pragma once

#include "operator/loads.h"
#include "operator/operator.h"

namespace residua
{
/// The quadrature points of one batch of a form's boundary faces, with the weak form there.
template <typename T>
class BoundaryPoints
{
public:
  BoundaryPoints(const Operator &form_, const double time_)
    : form(form_)
    , time(time_)
    , terms(form.problem(), form.space().dimension())
    , loads(form.loads().at(time))
  {
    if (form.differences_fluxes())
      terms.leave_convection_to_flux_differencing();
  }

  /// `state` is as for WeakForm. It must stay where it is, but may change.
  void select(const unsigned batch_, const T *state)
  {
    batch = batch_;
    const FaceBatch &faces = form.space().batches<double>().faces[batch];
    const Quadrature &rule = form.face_rule(batch);
    const MappingData &mapping = form.face_geometry(batch).sides[0];
    mapping.normals(rule, room(normal, form.space().dimension() * rule.size));
    at = {rule.size, time, nullptr, normal.data(), state};
    mapping.place(rule, x, at);
    weights.clear();
    for (unsigned q = 0; q < rule.size; ++q)
      weights.push_back(mapping.measure(q) * rule.weights[q]);
    shift = form.loads().boundary_shift(*loads, faces, form.integration().points(faces), shifts);
  }

  /// The scheme's n . (F - R), as [component][q]. It is valid until the next call.
  T *flux()
  {
    const std::size_t field = std::size_t{form.space().components()} * at.size;
    terms.face(form.space().batches<double>().faces[batch], form.face_geometry(batch),
               form.penalty(batch), form.face_rule(batch), time, form.dissipation().on_faces(batch),
               at.u, room(integrands, (form.space().dimension() + 1) * field), shift);
    for (std::size_t i = 0; i < field; ++i)
      integrands[i] = (1. / weights[i % at.size]) * integrands[i];
    return integrands.data();
  }

  /// Minus the viscous part of that flux.
  const T *viscous_flux() const { return terms.viscous_boundary_flux(); }

  /// With positions, normals and the inner state.
  PointBatch<T> at;
  /// In space; unused lanes have some too.
  std::vector<Pack> weights;

private:
  const Operator &form;
  double time;
  WeakForm<T> terms;
  std::shared_ptr<const Loads::Table> loads;
  unsigned batch = 0;
  std::vector<Pack> x;
  std::vector<Pack> normal;
  std::vector<Pack> shifts;
  const Pack *shift = nullptr;
  std::vector<T> integrands;
};
} // namespace residua
