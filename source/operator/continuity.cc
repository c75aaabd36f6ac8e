#include "operator/continuity.h"

#include "base/shared_failure.h"
#include "space/tensor_product.h"

namespace residua
{
Continuity::Continuity(const Problem &problem_, const std::shared_ptr<const Space> &space,
                       const Mass<double> &mass)
  : settings(*problem_.continuous())
  , basis(space, problem_.gives_values)
  , masses(basis.test(mass.diagonal(*space)))
  , unknowns(space->ranks().count(basis.owned_size()))
  , has_fixed_nodes(space->ranks().any(basis.nodes.free < basis.nodes.owned))
  , problem(problem_)
{
  if ((settings.lumps_mass || settings.lumps_load) && space->has_simplices() &&
      space->degree_range()[1] > 1)
    throw SharedFailure("lumping needs degree 1 on simplices, since higher degrees have row "
                        "sums that are not positive. Set Adaptivity/Max degree = 1.");
  const CoarseMesh &mesh = *space->mesh().coarse;
  const std::vector<Site> &sites = basis.nodes.sites;
  constexpr std::size_t piece = 256;
  for (std::size_t first = 0; first < sites.size(); first += piece)
    points.emplace_back(mesh, &sites[first], std::min(piece, sites.size() - first));
  for (std::size_t first = basis.nodes.free, end = first; first < sites.size(); first = end)
  {
    while (end < sites.size() && sites[end].boundary == sites[first].boundary)
      ++end;
    boundary_points.emplace_back(sites[first].boundary,
                                 PointList(mesh, &sites[first], end - first));
  }
}

Vector Continuity::boundary_values(const double time) const
{
  const unsigned m = basis.space().components();
  Vector values;
  std::vector<Pack> states;
  for (const auto &[boundary, list] : boundary_points)
  {
    PointBatch<Pack> at = list.at(time);
    states.assign(std::size_t{2} * m * at.size, 0.);
    at.u = states.data() + m * at.size;
    problem.condition(boundary).states(at, states.data(), nullptr);
    list.append(states.data(), m, values);
  }
  return values;
}

Vector Continuity::nodal_values(const Vector &u, const double time) const
{
  Vector values = basis.free_values(u);
  const Vector fixed = boundary_values(time);
  values.insert(values.end(), fixed.begin(), fixed.end());
  return values;
}

void Continuity::hold(const Vector &fixed, Vector &u) const
{
  Vector values = basis.free_values(u);
  values.insert(values.end(), fixed.begin(), fixed.end());
  basis.expand(std::move(values), u);
}

Vector Continuity::values_of(const Formula &formula, const double time) const
{
  Vector values;
  values.reserve(basis.owned_size());
  std::vector<Pack> storage;
  for (const PointList &list : points)
    list.append(evaluate(formula, list.at(time), storage), formula.size(), values);
  return values;
}

void Continuity::interpolate(const Formula &formula, const double time, Vector &u) const
{
  Vector values = values_of(formula, time);
  const Vector fixed = boundary_values(time);
  std::copy(fixed.begin(), fixed.end(), values.data() + basis.free_size());
  basis.expand(std::move(values), u);
}

void Continuity::add_lumped_load(const double factor, const double time, Vector &sums) const
{
  Vector source;
  for (std::size_t list = 0, i = 0; problem.forcing.exists() && list < points.size(); ++list)
  {
    source.clear();
    points[list].append(problem.forcing.at(points[list].at(time)), basis.space().components(),
                        source);
    for (std::size_t k = 0; k < source.size(); ++k, ++i)
      sums[i] += factor * masses[i] * source[k];
  }
}

std::vector<double> Continuity::nodal_norms(const Vector &values) const
{
  std::vector<double> norms(basis.space().components());
  for (std::size_t first = 0; first < masses.size(); first += norms.size())
    for (std::size_t c = 0; c < norms.size(); ++c)
      norms[c] += masses[first + c] * values[first + c] * values[first + c];
  basis.space().ranks().sum(norms);
  for (double &norm : norms)
    norm = std::sqrt(norm);
  return norms;
}
} // namespace residua
