#include "strong_residual.h"

namespace residua
{
std::vector<SiteGroup> gauss_sites(const Space &space, const unsigned points)
{
  const LocalMesh &mesh = space.mesh();
  const int dim = space.dimension();
  std::vector<SiteGroup> groups(1 + mesh.coarse->boundaries().size(), {{}, {}, true});
  groups[0].is_on_boundary = false;
  std::vector<Pack> x;
  std::vector<Pack> normal;
  const auto add = [&](const MappingData &mapping, const Quadrature &rule, const unsigned lane,
                       Site site, SiteGroup &group)
  {
    PointBatch<Pack> at = {rule.size};
    mapping.place(rule, x, at);
    normal.assign(dim * rule.size, 0.);
    if (group.is_on_boundary)
      mapping.normals(rule, normal.data());
    for (unsigned q = 0; q < rule.size; ++q)
    {
      for (int d = 0; d < dim; ++d)
      {
        site.x[d] = x[d * rule.size + q][lane];
        site.normal[d] = normal[d * rule.size + q][lane];
      }
      group.sites.push_back(site);
      group.weights.push_back(mapping.measure(q)[lane] * rule.weights[q]);
    }
  };
  for (const CellBatch &batch : space.batches<double>().cells)
  {
    const MappingData mapping(mesh, batch, points);
    for (unsigned lane = 0; lane < batch.lanes; ++lane)
      add(mapping, quadrature(dim, points), lane, {{}, mesh.cells[batch.index[lane]].tree},
          groups[0]);
  }
  for (const FaceBatch &batch : space.batches<double>().faces)
    for (unsigned lane = 0; batch.sides() == 1 && lane < batch.lanes; ++lane)
      add(MappingData(mesh, batch, 0, points), quadrature(dim - 1, points), lane,
          {{}, mesh.cells[mesh.faces[batch.index[lane]].inner.cell].tree, batch.boundary},
          groups[1 + batch.boundary]);
  return groups;
}

StrongResidual::StrongResidual(const Problem &problem_, const GlobalBasis &basis,
                               const CoarseMesh &mesh, SiteGroup group_)
  : group(std::move(group_))
  , points(mesh, group.sites.data(), group.sites.size())
  , problem(problem_)
  , dim(mesh.dimension())
  , condition(group.is_on_boundary ? &problem.condition(group.sites[0].boundary) : nullptr)
{
  for (unsigned m = 0; m <= basis.functions.size(); ++m)
  {
    const Formula first = with_gradient(m == 0 ? basis.offset : basis.functions[m - 1], dim);
    evaluate(group.is_on_boundary ? first : with_gradient(first, dim), points.at(0.),
             jets.emplace_back());
  }
}

void StrongResidual::append(const std::vector<double> &coefficients, Vector &residuals) const
{
  std::vector<Pack> jet = jets[0];
  for (std::size_t m = 0; m < coefficients.size(); ++m)
    for (std::size_t i = 0; i < jet.size(); ++i)
      jet[i] += coefficients[m] * jets[m + 1][i];
  const PointBatch<Pack> at = points.at(0.);
  std::vector<Pack> result(at.size, 0.);
  if (condition != nullptr)
    on_boundary(at.with(jet.data(), &jet[at.size]), result.data());
  else
  {
    if (problem.forcing.exists())
      std::transform(result.begin(), result.end(), problem.forcing.at(at), result.begin(),
                     std::minus());
    problem.forcing.add_strong_form(at, jet.data(), result.data());
  }
  points.append(result.data(), 1, residuals);
}

void StrongResidual::on_boundary(const PointBatch<Pack> &at, Pack *result) const
{
  std::vector<Pack> outer(at.size);
  std::vector<Pack> held(at.size);
  condition->states(at, outer.data(), held.data());
  if (prescribes_state())
  {
    std::transform(at.u, at.u + at.size, held.begin(), result, std::minus());
    return;
  }
  std::vector<Pack> convective(at.size, 0.);
  std::vector<Pack> viscous(std::size_t{at.size} * (dim + 2), 0.);
  if (problem.traits.convective)
    problem.physics->convective_terms(at, at, convective.data());
  if (problem.traits.viscous)
    problem.physics->viscous_terms(at, at.u,
                                   {viscous.data(), &viscous[2 * at.size], &viscous[at.size]});
  std::transform(viscous.begin(), viscous.begin() + at.size, convective.begin(), result,
                 std::minus());
  condition->fluxes(at, at.x, problem.traits.viscous ? held.data() : nullptr, convective.data(),
                    problem.traits.viscous ? viscous.data() : nullptr);
  for (unsigned q = 0; q < at.size; ++q)
    result[q] += convective[q] - viscous[q] + (at.u[q] - held[q]);
}
} // namespace residua
