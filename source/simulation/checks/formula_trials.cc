#include "simulation/checks/formula_trials.h"

#include "parameters/faults.h"
#include "problem/dirichlet_values.h"
#include "problem/sample_sites.h"
#include "simulation/checks/normal_jumps.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace residua
{
namespace
{
using Demand = FormulaTrial::Demand;

struct Points
{
  Points(const LocalMesh &mesh, std::vector<Site> sites_)
    : sites(std::move(sites_))
    , list(*mesh.coarse, sites.data(), sites.size())
  {
  }

  std::vector<Site> sites;
  PointList list;
};

std::string place(const Coordinates &x, const int dimension)
{
  return fmt::format("at ({:.6g})", fmt::join(x.begin(), x.begin() + dimension, ", "));
}

/// What is wrong at both times in some site of this rank, or nothing.
std::string own_fault_of(const FormulaTrial &trial, const Points &points, const int dimension,
                         const double later)
{
  const auto values_at = [&](const double time)
  {
    std::vector<Pack> storage;
    Vector values;
    if (!points.sites.empty())
      points.list.append(evaluate(trial.formula, points.list.at(time), storage),
                         trial.formula.size(), values);
    return values;
  };
  const auto is_bad = [&](const double value)
  { return trial.demand == Demand::finite ? !std::isfinite(value) : value < 0.; };
  const Vector values = values_at(0.);
  if (std::none_of(values.begin(), values.end(), is_bad))
    return "";
  const Vector later_values = values_at(later);
  for (std::size_t i = 0; i < values.size(); ++i)
    if (is_bad(values[i]) && is_bad(later_values[i]))
    {
      const std::string where = place(points.sites[i / trial.formula.size()].x, dimension);
      if (trial.demand == Demand::not_negative)
        return fmt::format("{} is {:.3g} {}, but it cannot be negative.", trial.wording, values[i],
                           where);
      return fmt::format("the value is not finite {}: it is {}{}.", where,
                         std::isnan(values[i]) ? "NaN" : "infinity",
                         trial.state_names.empty() ? "" : " for the Initial condition");
    }
  return "";
}

std::string fault_of(const FormulaTrial &trial, const Points &points, const LocalMesh &mesh,
                     const double later)
{
  if (trial.demand != Demand::no_normal_jump)
    return mesh.communicator.first_text(own_fault_of(trial, points, mesh.dimension(), later));
  const std::optional<Coordinates> x = find_normal_jump(trial.formula, mesh, points.sites, later);
  return mesh.communicator.first_text(x ? fmt::format("its normal component jumps {}. {}",
                                                      place(*x, mesh.dimension()), trial.wording)
                                        : "");
}

/// The states, with their gradients, from which a solve may start. A steady one can turn to
/// constants of the size of the boundary values; the gradient that it then finds is not 0.
std::vector<Formula> starts_of(const Case &input, const LocalMesh &mesh)
{
  std::vector<Formula> starts = {with_gradient(input.initial_condition, mesh.dimension())};
  if (input.problem.regime != Regime::steady || !input.problem.positives.empty())
    return starts;
  const std::vector<double> means = DirichletValues(input.problem, mesh).means(0.);
  for (const double shift : {0., 1.})
  {
    std::vector<Formula> parts(starts[0].size(), Formula::constant(1e-3));
    for (std::size_t c = 0; c < means.size(); ++c)
      parts[c] = Formula::constant(means[c] + shift);
    starts.push_back(Formula::join(parts));
  }
  return starts;
}
} // namespace

void try_formulas(Case &input, const LocalMesh &mesh)
{
  const Problem &problem = input.problem;
  const int dimension = mesh.dimension();
  std::vector<std::string> faults;
  std::vector<std::string> faulty_keys;
  const auto attempt = [&](const FormulaTrial &trial, const Points &points, const double later)
  {
    const std::string fault = fault_of(trial, points, mesh, later);
    if (!fault.empty() && std::count(faulty_keys.begin(), faulty_keys.end(), trial.key) == 0)
    {
      faults.push_back(fmt::format("{}: {}: {}", trial.where.text(), trial.key, fault));
      faulty_keys.push_back(trial.key);
    }
  };

  // Data may be singular at t = 0 itself.
  const double soon = input.time.regime() == Regime::unsteady ? 1e-6 * input.time.end : 0.;
  const SampleSites samples(mesh, 3000);
  const Points inside(mesh, samples.inside(50'000));
  const Parameters equation = input.root.subsection("Equation");
  std::vector<FormulaTrial> of_state;
  for (const Parameters &section :
       {equation, input.root.subsection("Discretization"), input.root.subsection("Adaptivity")})
    for (const FormulaTrial &trial : ParameterFile::trials(section))
      if (trial.formula.depends_on(Variable::state))
        of_state.push_back(trial);
      else
        attempt(trial, inside, soon);
  if (faults.empty() && problem.positives.empty())
    attempt({equation.location("Initial condition"), "Equation/Initial condition",
             input.initial_condition},
            inside, 0.);

  const bool has_state = faults.empty();
  const std::vector<Formula> starts =
      of_state.empty() ? std::vector<Formula>() : starts_of(input, mesh);
  for (const FormulaTrial &trial : of_state)
    if (has_state && (trial.demand == Demand::not_negative ||
                      trial.state_names == with_derivative_names(problem.components, dimension)))
    {
      const auto from = [&](const Formula &start)
      {
        FormulaTrial started = trial;
        started.formula = trial.formula.of(start);
        return started;
      };
      if (std::none_of(starts.begin() + 1, starts.end(),
                       [&](const Formula &start)
                       { return fault_of(from(start), inside, mesh, soon).empty(); }))
        attempt(from(starts[0]), inside, soon);
    }

  for (unsigned boundary = 0; boundary < mesh.coarse->boundaries().size(); ++boundary)
    for (const FormulaTrial &trial : ParameterFile::trials(problem.boundary_keys(boundary)))
      if (!trial.formula.depends_on(Variable::state))
        attempt(trial, {mesh, samples.on_boundary(boundary)}, soon);
  for (const Contact &contact : problem.sections.contacts)
    for (const FormulaTrial &trial : ParameterFile::trials(contact.keys))
      if (!trial.formula.depends_on(Variable::state))
        attempt(trial, {mesh, samples.on_contact(&contact - problem.sections.contacts.data() + 1)},
                soon);
  if (!faults.empty())
    throw_faults(faults);
}
} // namespace residua
