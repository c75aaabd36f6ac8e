#include "problem/dirichlet_values.h"

#include "problem/sample_sites.h"

namespace residua
{
DirichletValues::DirichletValues(const Problem &problem_, const LocalMesh &mesh)
  : problem(problem_)
  , ranks(mesh.communicator)
{
  constexpr unsigned wanted = 1000;
  const SampleSites samples(mesh, wanted);
  for (unsigned boundary = 0; boundary < mesh.coarse->boundaries().size(); ++boundary)
    if (problem.gives_values[boundary])
      if (const std::vector<Site> sites = samples.on_boundary(boundary); !sites.empty())
        boundaries.emplace_back(boundary, PointList(*mesh.coarse, sites.data(), sites.size()));
}

void DirichletValues::visit(const double time,
                            const std::function<void(const PointBatch<Pack> &)> &see) const
{
  for (const auto &[boundary, list] : boundaries)
  {
    const PointBatch<Pack> at = list.at(time);
    const std::vector<Pack> zero(problem.components.size() * at.size, 0.);
    std::vector<Pack> values(zero.size());
    problem.condition(boundary).states(at.with<Pack>(zero.data(), nullptr), values.data(), nullptr);
    see(at.with<Pack>(values.data(), nullptr));
  }
}

std::vector<double> DirichletValues::means(const double time) const
{
  const std::size_t m = problem.components.size();
  Vector values;
  auto list = boundaries.begin();
  visit(time, [&](const PointBatch<Pack> &at) { (list++)->second.append(at.u, m, values); });
  std::vector<double> sums(m);
  for (std::size_t i = 0; i < values.size(); ++i)
    sums[i % m] += values[i];
  ranks.sum(sums);
  const std::size_t count = std::max<std::size_t>(ranks.count(values.size() / m), 1);
  for (double &sum : sums)
    sum /= static_cast<double>(count);
  return sums;
}
} // namespace residua
