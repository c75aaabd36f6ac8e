#include "operator/penalty_guard.h"

#include "mesh/forest/ghost_exchange.h"

namespace residua
{
PenaltyGuard::PenaltyGuard(Operator &form_)
  : Observer(form_)
  , guarded(form_)
  , diffusivities(form)
  , terms(form.problem(), form.space().dimension())
{
}

bool PenaltyGuard::fit(const Vector &u, const double time, const Change allowed)
{
  of_cells = diffusivities.geometric_means(u, time);
  for (std::vector<double> &values : of_cells)
    append_ghosts(form.space().mesh(), values);
  now = time;
  change = allowed;
  has_changed = has_factors = has_largest = false;
  observe_faces(u);
  has_factors = form.space().ranks().any(has_factors);
  has_largest = form.space().ranks().any(has_largest);
  return form.space().ranks().any(has_changed);
}

/// The factors are powers of 4, so that they seldom change.
void PenaltyGuard::see_faces(const unsigned batch, const Pack *in)
{
  constexpr double covered_by_the_usual_penalty = 4.;
  // Ahead of a degenerate front, a cell does not conduct at all.
  constexpr double largest_factor = 65536.;
  const FaceBatch &faces = form.space().batches<double>().faces[batch];
  const FacePenalty &penalty = form.penalty(batch);
  const Quadrature &rule = form.face_rule(batch);
  terms.face(faces, form.face_geometry(batch), penalty, rule, now, nullptr, in,
             room(unused, 2 * side_size(batch)));

  const bool is_dirichlet = faces.sides() == 1 && form.problem().gives_values[faces.boundary];
  std::array<Pack, 2> factors = change == Change::rise ? penalty.guards : FacePenalty().guards;
  for (unsigned side = 0; side < faces.sides(); ++side)
    for (unsigned c = 0; c < of_cells.size(); ++c)
    {
      Pack on_face = 0.;
      for (unsigned q = 0; q < rule.size; ++q)
        on_face += rule.weights[q] * terms.shared_diffusivity(side)[c * rule.size + q];
      for (unsigned lane = 0; lane < Pack::width; ++lane)
      {
        const double in_cell =
            of_cells[c][side_of(form.space().mesh().faces[faces.index[lane]], side).cell];
        double factor = factors[side][lane];
        while (factor < largest_factor &&
               on_face[lane] > covered_by_the_usual_penalty * factor * in_cell)
          factor *= 4.;
        factors[side].set(lane, factor);
        has_largest = has_largest || (is_dirichlet && on_face[lane] > largest_factor * in_cell);
      }
    }
  const Pack common = change == Change::weights ? min(factors[0], factors[faces.sides() - 1]) : 1.;
  for (unsigned side = 0; side < faces.sides(); ++side)
  {
    factors[side] = factors[side] / common;
    has_changed = has_changed || !all_lanes(abs(factors[side] - penalty.guards[side]) <= 0.);
    has_factors = has_factors || !all_lanes(factors[side] <= 1.);
  }
  guarded.guard_penalty(batch, factors);
}

void copy_guards(const Operator &from, Operator &to)
{
  if (!Diffusivities::may_degenerate(from.problem()) || !from.space().has_interior_faces())
    return;
  std::vector<std::array<double, 2>> of_faces(from.space().mesh().faces.size());
  const std::vector<FaceBatch> &given = from.space().batches<double>().faces;
  for (unsigned batch = 0; batch < given.size(); ++batch)
    for (unsigned lane = 0; lane < given[batch].lanes; ++lane)
      for (unsigned side = 0; side < 2; ++side)
        of_faces[given[batch].index[lane]][side] = from.penalty(batch).guards[side][lane];
  const std::vector<FaceBatch> &taking = to.space().batches<double>().faces;
  for (unsigned batch = 0; batch < taking.size(); ++batch)
  {
    std::array<Pack, 2> factors = {};
    for (unsigned lane = 0; lane < Pack::width; ++lane)
      for (unsigned side = 0; side < 2; ++side)
        factors[side].set(lane, of_faces[taking[batch].index[lane]][side]);
    to.guard_penalty(batch, factors);
  }
}
} // namespace residua
