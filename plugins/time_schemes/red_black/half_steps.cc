#include "half_steps.h"

namespace residua
{
namespace
{
std::vector<unsigned> parts_of(const LocalMesh &mesh, const Subdomains &subdomains)
{
  std::vector<unsigned> parts(mesh.owned);
  for (unsigned cell = 0; cell < mesh.owned; ++cell)
    parts[cell] = subdomains.of(mesh.cells[cell]);
  return parts;
}
} // namespace

HalfSteps::HalfSteps(const Operator &form_, const Subdomains &subdomains_, const double step_,
                     const Vector &u, const std::size_t steps_)
  : form(form_)
  , trial(ContinuousSubspace::of(form.trial_space()))
  , subdomains(subdomains_)
  , step(step_)
  , parts(parts_of(form.space().mesh(), subdomains))
  , red{nodes_of(Colour::red)}
  , black{nodes_of(Colour::black)}
  , steps(steps_)
  , masses(trial.capacities)
  , values(trial.nodal_values(u, static_cast<double>(steps) * step))
  , has_integrals(!trial.settings.lumps_load || !form.problem().point_sources.empty() ||
                  form.space().ranks().any(!form.space().batches<double>().faces.empty()))
  , zero(has_integrals ? u.size() : 0)
{
  trial.basis.fetch(masses);
  trial.basis.fetch(values);
  assemble({Colour::red, Colour::black}, static_cast<double>(steps) * step);
}

Vector HalfSteps::staggered() const
{
  Vector u;
  trial.basis.expand(Vector(values.begin(), values.begin() + trial.basis.nodes.owned), u);
  return u;
}

ColourNodes HalfSteps::nodes_of(const Colour colour) const
{
  std::vector<std::vector<unsigned>> cells(subdomains.size());
  for (unsigned cell = 0; cell < parts.size(); ++cell)
    if (subdomains.colour(parts[cell]) == colour)
      cells[parts[cell]].push_back(cell);
  cells.erase(std::remove(cells.begin(), cells.end(), std::vector<unsigned>()), cells.end());
  return {trial.basis, cells};
}

void HalfSteps::assemble(const std::vector<Colour> &colours, const double time)
{
  Jacobian<double> jacobian = linearise(form, {}, time);
  const BlockMatrix blocks(jacobian);
  for (const Colour colour : colours)
  {
    side(colour).solver.reset();
    side(colour).matrix.emplace(blocks, trial.basis,
                                [&](const unsigned cell)
                                { return subdomains.colour(parts[cell]) == colour; });
  }
}

void HalfSteps::take_half_step(const Colour colour, const double time)
{
  const ContinuousBasis &basis = trial.basis;
  Side &own = side(colour);
  const Side &other = side(colour == Colour::red ? Colour::black : Colour::red);
  const bool is_first = steps == 0 && colour == Colour::black;
  rates.resize(values.size());
  rhs.assign(values.size(), 0.);
  for (std::size_t node = 0; node < values.size(); ++node)
    if (own.nodes.counts[node] > 0.)
    {
      rates[node] = masses[node] / (is_first || other.nodes.counts[node] > 0. ? step / 2 : step);
      rhs[node] = (node < basis.nodes.owned ? rates[node] * values[node] : 0.) -
                  other.matrix->row_times(node, values);
    }
  basis.add_up(rhs);
  if (has_integrals)
  {
    Vector integrals;
    form.integrate(zero, time, integrals);
    combine(1., rhs, -1., trial.nodal_residual(time, integrals));
  }
  else
    trial.add_lumped_load(1., time, rhs);
  basis.fetch(rhs);

  const Vector fixed = trial.fixed_values(time);
  for (unsigned node = basis.nodes.free; node < basis.nodes.owned; ++node)
    if (own.nodes.counts[node] > 0.)
      values[node] = fixed[node - basis.nodes.free];
  basis.fetch(values);

  if (!form.problem().has_constant_jacobian())
    assemble({colour}, time);
  if (!own.solver)
    own.solver.emplace(basis, own.nodes, *own.matrix, rates);
  own.solver->solve(rhs, values);
  if (is_first)
    own.solver.reset();

  // A subdomain's rank need not own its nodes on the interface.
  Vector &found = rhs;
  found.assign(values.size(), 0.);
  for (const std::vector<unsigned> &inner : own.nodes.inner)
    for (const unsigned node : inner)
      found[node] = values[node];
  basis.add_up(found);
  for (unsigned node = 0; node < basis.nodes.free; ++node)
    if (own.nodes.counts[node] == 1.)
      values[node] = found[node];
  basis.fetch(values);
}

void HalfSteps::advance()
{
  earlier = values;
  take_half_step(Colour::black, (static_cast<double>(steps) + 0.5) * step);
  take_half_step(Colour::red, (static_cast<double>(steps) + 1.) * step);
  ++steps;
}

Vector HalfSteps::solution() const
{
  Vector now(trial.basis.free_size());
  for (std::size_t node = 0; node < now.size(); ++node)
    now[node] = values[node] + (red.nodes.counts[node] > 0. ? 0.
                                : steps == 1                ? 1.
                                                            : 0.5) *
                                   (values[node] - earlier[node]);
  const Vector fixed = trial.fixed_values(static_cast<double>(steps) * step);
  now.insert(now.end(), fixed.begin(), fixed.end());
  Vector u;
  trial.basis.expand(std::move(now), u);
  return u;
}

std::vector<double> HalfSteps::nodal_error(const Formula &exact) const
{
  const double time = static_cast<double>(steps) * step;
  Vector errors = trial.values_of(exact, time);
  const Vector behind = trial.values_of(exact, time - step / 2);
  for (std::size_t node = 0; node < errors.size(); ++node)
    errors[node] = values[node] - (red.nodes.counts[node] > 0. ? errors[node] : behind[node]);
  return trial.nodal_norms(errors);
}
} // namespace residua
