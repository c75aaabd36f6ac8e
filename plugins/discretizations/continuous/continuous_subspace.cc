#include "continuous_subspace.h"

#include "nodal_preconditioners.h"
#include "node_set.h"
#include "streamlines.h"

namespace residua
{
namespace
{
/// The mean square of each node's function.
std::vector<double> mean_squares(const CoarseMesh &mesh, const NodeSet &set)
{
  const Matrix1D &values = set.to_gauss.forward;
  const std::vector<double> &weights =
      set.shape.is_simplex ? node_weights(mesh, set.degree + 1) : basis(set.degree + 1).weights;
  std::vector<double> squares(values.columns());
  for (unsigned q = 0; q < values.rows(); ++q)
    for (unsigned i = 0; i < values.columns(); ++i)
      squares[i] += weights[q] * values(q, i) * values(q, i);
  if (set.shape.is_simplex)
    return squares;
  std::vector<double> products;
  for (const NodeSet::Node &node : set.nodes)
    products.push_back(squares[node.index[0]] *
                       (mesh.dimension() > 1 ? squares[node.index[1]] : 1.) *
                       (mesh.dimension() > 2 ? squares[node.index[2]] : 1.));
  return products;
}

/// The interpolant of a bump between the nodes is flat.
void note_what_nodes_miss(const Operator &form, const Vector &interpolant, Projection &first)
{
  const Space &space = form.space();
  const Vector mass = form.mass().diagonal(space);
  const auto [least, greatest] = std::minmax_element(first.u.begin(), first.u.end());
  const double spread = space.ranks().max(first.u.empty() ? -HUGE_VAL : *greatest) -
                        space.ranks().min(first.u.empty() ? HUGE_VAL : *least);
  for (const unsigned cell : first.rough_cells)
  {
    double lost = 0.;
    formula::Range seen = {interpolant[space.offset(cell)], interpolant[space.offset(cell)]};
    for (std::size_t i = space.offset(cell); i < space.offset(cell + 1); ++i)
    {
      lost += mass[i] * (first.u[i] - interpolant[i]) / form.volume(cell);
      seen = seen.hull({interpolant[i], interpolant[i]});
    }
    if (std::abs(lost) > std::max(seen.width(), 0.01 * spread))
      first.blind_cells.push_back(cell);
  }
}

Vector nodal_capacities(const Problem &problem, const Geometry &geometry)
{
  Vector entries = interpolate(geometry.space(), problem.capacity.base, 0.);
  multiply(entries.data(), geometry.mass().diagonal(geometry.space()).data(), entries.size());
  return entries;
}
} // namespace

ContinuousSubspace::ContinuousSubspace(const Problem &problem_, const ContinuousSpace &settings_,
                                       std::shared_ptr<const Geometry> geometry_)
  : Subspace(std::move(geometry_))
  , settings(settings_)
  , basis(geometry->shared_space(), problem_.gives_values)
  , masses(basis.test(geometry->mass().diagonal(space())))
  , capacities(problem_.capacity.exists() ? basis.test(nodal_capacities(problem_, *geometry))
                                          : masses)
  , unknowns(space().ranks().count(basis.owned_size()))
  , has_fixed_nodes(space().ranks().any(basis.nodes.free < basis.nodes.owned))
  , problem(problem_)
{
  if ((settings.lumps_mass || settings.lumps_load) &&
      (space().has_simplices() || space().mesh().coarse->is_axisymmetric()) &&
      space().degree_range()[1] > 1)
    throw SharedFailure(
        "lumping needs degree 1 on simplices and about an axis, since higher degrees have row "
        "sums that are not positive. Set Adaptivity/Max degree = 1.");
  const CoarseMesh &mesh = *space().mesh().coarse;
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

Vector ContinuousSubspace::function_of(const Vector &values) const
{
  Vector u;
  basis.expand(values, u);
  return u;
}

Vector ContinuousSubspace::test(const Vector &entries) const
{
  Vector tested = basis.test(entries);
  tested.resize(size());
  return tested;
}

Vector ContinuousSubspace::represent(const Vector &tested) const
{
  Vector entries;
  basis.represent(tested, entries);
  return entries;
}

Vector ContinuousSubspace::fixed_values(const double time) const
{
  const unsigned m = space().components();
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

Vector ContinuousSubspace::nodal_values(const Vector &u, const double time) const
{
  Vector values = basis.free_values(u);
  const Vector fixed = fixed_values(time);
  values.insert(values.end(), fixed.begin(), fixed.end());
  return values;
}

void ContinuousSubspace::hold(const Vector &fixed, Vector &u) const
{
  Vector values = basis.free_values(u);
  values.insert(values.end(), fixed.begin(), fixed.end());
  basis.expand(std::move(values), u);
}

Vector ContinuousSubspace::lift(const std::vector<double> &values) const
{
  const std::size_t m = space().components();
  Vector nodal(basis.owned_size());
  for (std::size_t i = size(); i < nodal.size(); ++i)
    nodal[i] = values[basis.nodes.sites[i / m].boundary * m + i % m];
  return function_of(nodal);
}

Vector ContinuousSubspace::values_of(const Formula &formula, const double time) const
{
  Vector values;
  values.reserve(basis.owned_size());
  std::vector<Pack> storage;
  for (const PointList &list : points)
    list.append(evaluate(formula, list.at(time), storage), formula.size(), values);
  return values;
}

void ContinuousSubspace::conform(const Operator &form, const double time, Vector &u) const
{
  MassSolver(form).project(time, u);
}

void ContinuousSubspace::start(const Operator &form, const Formula &formula,
                               Projection &first) const
{
  Vector values = values_of(formula, 0.);
  const Vector fixed = fixed_values(0.);
  std::copy(fixed.begin(), fixed.end(), values.data() + basis.free_size());
  Vector interpolant = function_of(values);
  note_what_nodes_miss(form, interpolant, first);
  first.u = std::move(interpolant);
}

void ContinuousSubspace::multiply_by_mass(const Operator &form, Vector &x) const
{
  if (settings.lumps_mass)
  {
    Vector values = basis.free_values(x);
    multiply(values.data(), capacities.data(), values.size());
    return basis.represent(values, x);
  }
  Vector product = geometry->mass().diagonal(space());
  multiply(product.data(), x.data(), x.size());
  if (form.upwinding())
    add_upwind_mass_product(form, x, product);
  reduce(product);
  x.swap(product);
}

Vector ContinuousSubspace::mass_diagonal() const
{
  const std::size_t m = space().components();
  Vector diagonal(basis.nodes.size() * m);
  for (const CellBatch &batch : space().batches<double>().cells)
  {
    const std::vector<double> squares =
        mean_squares(*space().mesh().coarse, node_set(*space().mesh().coarse, batch.degree));
    for (unsigned lane = 0; lane < batch.lanes; ++lane)
    {
      const std::size_t *start =
          &basis.nodes.values.starts[basis.nodes.first_rows[batch.index[lane]]];
      for (std::size_t i = 0; i < squares.size(); ++i)
        for (std::size_t k = start[i]; k < start[i + 1]; ++k)
        {
          const auto [node, weight] = basis.nodes.values.terms[k];
          for (std::size_t c = 0; c < m; ++c)
            diagonal[node * m + c] +=
                weight * weight * squares[i] * geometry->volume(batch.index[lane]);
        }
    }
  }
  basis.add_up(diagonal);
  return diagonal;
}

Vector ContinuousSubspace::nodal_residual(const double time, const Vector &integrals) const
{
  Vector tested = basis.test(integrals);
  if (settings.lumps_load)
    add_lumped_load(-1., time, tested);
  return tested;
}

void ContinuousSubspace::complete_residual(const double time, Vector &entries) const
{
  basis.represent(nodal_residual(time, entries), entries);
}

std::shared_ptr<const Upwinding>
ContinuousSubspace::upwinding(const Operator &form, const Vector &u, const double time) const
{
  return upwinds(settings, problem) ? std::make_shared<Upwinding>(streamlines(form, u, time))
                                    : nullptr;
}

const Preconditioners &ContinuousSubspace::preconditioners() const
{
  static const NodalPreconditioners nodal;
  return nodal;
}

double ContinuousSubspace::gradient_estimate(const int degree) const
{
  const double on_a_box = settings.lumps_mass ? degree * (degree + 1) : (degree + 1) * (degree + 1);
  return space().has_simplices() ? 1.5 * on_a_box : on_a_box;
}

/// A face has the lower degree of its two cells, so the error of a marked
/// cell may be a neighbor's fault. That one's degree is raised, and a split waits for the result.
void ContinuousSubspace::amend(const std::vector<Refinement> &owned, MeshChanges &changes) const
{
  const LocalMesh &mesh = space().mesh();
  std::vector<Refinement> planned = owned;
  append_ghosts(mesh, planned);
  for (const Face &face : mesh.faces)
    for (unsigned side = 0; side < 2 && face.kind != Face::Kind::boundary; ++side)
    {
      const unsigned cell = side_of(face, side).cell;
      const unsigned lower = side_of(face, 1 - side).cell;
      if (planned[cell] == Refinement::none || space().degree(lower) >= space().degree(cell) ||
          planned[lower] == Refinement::split)
        continue;
      if (cell < mesh.owned)
        changes.shapes[cell].split = 0;
      if (lower < mesh.owned && planned[lower] == Refinement::none)
      {
        changes.degrees[lower] = space().degree(lower) + 1;
        changes.follows[lower] = true;
      }
    }
}

/// A lumped mass joins no nodes, so a fixed one stores only what its own value does.
std::vector<double> ContinuousSubspace::reactions(const Operator &form, const Vector &integrals,
                                                  const Vector &rate, const double time) const
{
  Vector all = integrals;
  if (!rate.empty() && !settings.lumps_mass)
  {
    Vector product = geometry->mass().diagonal(space());
    multiply(product.data(), rate.data(), rate.size());
    if (form.upwinding())
      add_upwind_mass_product(form, rate, product);
    combine(1., all, 1., product);
  }
  Vector residuals = nodal_residual(time, all);
  if (const double moment = 1e-7 * problem.data.end_time; settings.lumps_mass && moment > 0.)
  {
    Vector change = fixed_values(time);
    combine(1., change, -1., fixed_values(time - moment));
    for (std::size_t i = 0; i < change.size(); ++i)
      residuals[size() + i] += capacities[size() + i] * change[i] / moment;
  }
  const std::size_t m = space().components();
  std::vector<double> sums(space().mesh().coarse->boundaries().size() * m);
  for (std::size_t i = size(); i < residuals.size(); ++i)
    sums[basis.nodes.sites[i / m].boundary * m + i % m] -= residuals[i];
  space().ranks().sum(sums);
  return sums;
}

std::vector<double> ContinuousSubspace::nodal_errors(const Vector &u, const Formula &exact,
                                                     const double time) const
{
  if (!settings.lumps_mass)
    return {};
  Vector errors = nodal_values(u, time);
  combine(1., errors, -1., values_of(exact, time));
  return nodal_norms(errors);
}

void ContinuousSubspace::add_lumped_load(const double factor, const double time, Vector &sums) const
{
  Vector source;
  for (std::size_t list = 0, i = 0; problem.forcing.exists() && list < points.size(); ++list)
  {
    source.clear();
    points[list].append(problem.forcing.at(points[list].at(time)), space().components(), source);
    for (std::size_t k = 0; k < source.size(); ++k, ++i)
      sums[i] += factor * masses[i] * source[k];
  }
}

std::vector<double> ContinuousSubspace::nodal_norms(const Vector &values) const
{
  std::vector<double> norms(space().components());
  for (std::size_t first = 0; first < masses.size(); first += norms.size())
    for (std::size_t c = 0; c < norms.size(); ++c)
      norms[c] += masses[first + c] * values[first + c] * values[first + c];
  space().ranks().sum(norms);
  for (double &norm : norms)
    norm = std::sqrt(norm);
  return norms;
}
} // namespace residua
