#include "operator/contrast_penalty.h"

#include "mesh/forest/ghost_exchange.h"

namespace residua
{
ContrastPenalty::ContrastPenalty(const Problem &problem_, const Geometry &geometry_)
  : problem(problem_)
  , geometry(geometry_)
  , space(geometry.space())
  , least(space.mesh().owned)
{
  const std::vector<CellBatch> &batches = space.batches<double>().cells;
  std::vector<Pack> x;
  for (unsigned b = 0; b < batches.size(); ++b)
  {
    const Quadrature &rule = geometry.cell_rule(b);
    PointBatch<Pack> at = {rule.size};
    geometry.cell(b).place(rule, x, at);
    const std::vector<Pack> values = diffusivity(at);
    Pack smallest = values[0];
    for (const Pack value : values)
      smallest = min(smallest, value);
    for (unsigned lane = 0; lane < batches[b].lanes; ++lane)
      least[batches[b].index[lane]] = smallest[lane];
  }
  append_ghosts(space.mesh(), least);
}

std::vector<Pack> ContrastPenalty::diffusivity(PointBatch<Pack> at) const
{
  const int dim = space.dimension();
  const unsigned size = at.size;
  const std::size_t field = space.components() * size;
  const std::vector<Pack> zero(dim * field, 0.);
  const std::vector<Pack> diagonal(dim * size, 1.);
  at.normal = diagonal.data();
  std::vector<Pack> terms((dim + 2) * field);
  problem.physics->viscous_terms(at.with(zero.data(), zero.data()), zero.data(),
                                 {&terms[field], &terms[2 * field], terms.data()});
  for (std::size_t i = size; i < field; ++i)
    terms[i % size] += terms[i];
  terms.resize(size);
  return terms;
}

/// The term <k du/dn> [u] is bounded by the cell's energy with a penalty of k^2 / least k.
Pack ContrastPenalty::factor(const unsigned number) const
{
  const FaceBatch &batch = space.batches<double>().faces[number];
  const FaceGeometry &faces = geometry.face(number);
  const Quadrature &rule = geometry.face_rule(number);
  std::array<std::vector<Pack>, 2> on_face;
  std::vector<Pack> x;
  std::vector<Pack> normal(rule.size * space.dimension());
  Pack resistance = 0.;
  for (unsigned side = 0; side < batch.sides(); ++side)
  {
    faces.sides[side].normals(rule, normal.data());
    PointBatch<Pack> at = {rule.size, 0., nullptr, normal.data()};
    faces.place_inside(side, rule, x, at);
    on_face[side] = diffusivity(at);
    for (unsigned lane = 0; lane < Pack::width; ++lane)
      if (const double k = least[side_of(space.mesh().faces[batch.index[lane]], side).cell]; k > 0.)
        resistance.set(lane, resistance[lane] + 1. / k);
  }

  Pack ratio = 0.;
  for (unsigned q = 0; q < rule.size; ++q)
  {
    const Pack inner = on_face[0][q];
    const Pack outer = on_face[batch.sides() - 1][q];
    const Pack harmonic_mean =
        select(inner + outer > 0., 2. * inner * outer / (inner + outer), Pack(0.));
    ratio = max(ratio, harmonic_mean * resistance / batch.sides());
  }
  constexpr double covered_by_the_usual_penalty = 4.;
  return max(ratio / covered_by_the_usual_penalty, 1.);
}
} // namespace residua
