#include "simulation/checks/plugin_contracts.h"

#include "problem/sample_sites.h"
#include "simulation/checks/entropy_contract.h"
#include "simulation/method.h"

#include <fmt/format.h>

#include <algorithm>

namespace residua
{
namespace
{
using Terms = TermProbe::Terms;
using Batch = PointBatch<Pack>;

constexpr unsigned wanted_sites = 256;

class Contracts
{
public:
  Contracts(Case &input_, const LocalMesh &mesh_)
    : input(input_)
    , problem(input.problem)
    , physics(*problem.physics)
    , declared(physics.traits())
    , mesh(mesh_)
    , dim(mesh.dimension())
    , m(problem.components.size())
    , equation(input.root.subsection("Equation"))
    , sites(mesh, wanted_sites)
    , inside(probe_of(sites.inside(wanted_sites)))
  {
  }

  void check()
  {
    check_sizes();
    check_fluxes();
    check_traits();
    if (problem.entropy != nullptr)
      if (const std::string fault = fault_in_entropy(*problem.entropy, problem, inside);
          !fault.empty())
        blame_equation(fault);
    for (unsigned boundary = 0; boundary < mesh.coarse->boundaries().size(); ++boundary)
      check_boundary(boundary);
  }

private:
  TermProbe probe_of(std::vector<Site> places) const
  {
    const double end = input.time.end;
    return {problem, mesh, std::move(places), input.initial_condition,
            problem.regime == Regime::steady ? std::vector{0.}
                                             : std::vector{0.0382 * end, 0.5413 * end, end}};
  }

  /// R - F, and then S.
  Terms in_cells() const
  {
    return [this](const Batch &at, const Pack * /*other*/, Pack *result)
    { physics.volume_terms(at, result, result + dim * m * at.size); };
  }

  Terms own_flux() const
  {
    return [this](const Batch &at, const Pack *other, Pack *result)
    { physics.convective_terms(at, at.with(other, at.grad_u), result); };
  }

  Terms chosen_flux() const
  {
    if (!problem.flux)
      return own_flux();
    return [this](const Batch &at, const Pack *other, Pack *result)
    { problem.flux->apply(at, at.with(other, at.grad_u), result); };
  }

  Location flux_location() const
  {
    const Parameters section = input.root.subsection("Discretization");
    return section.is_set("Flux") ? section.location("Flux") : equation.location("Name");
  }

  [[noreturn]] void blame_equation(const std::string &fault) const
  {
    throw InputError(equation.location("Name"), "the equation's plugin is at fault: " + fault);
  }

  void check_sizes() const
  {
    const std::size_t rows =
        inside
            .rows_written([this](const Batch &at, const Pack * /*other*/, Pack *result)
                          { physics.volume_terms(at, result, nullptr); })
            .value();
    if (rows != dim * m)
      blame_equation(fmt::format("it names {} components, but has fluxes for {}.", m, rows / dim));
    const std::size_t positives =
        inside
            .rows_written([this](const Batch &at, const Pack * /*other*/, Pack *result)
                          { physics.positives(at, result); })
            .value();
    if (positives != problem.positives.size())
      blame_equation(fmt::format("it names {} positive quantities, but positives() writes {}.",
                                 problem.positives.size(), positives));
    if (const std::size_t written =
            declared.convective ? inside.rows_written(chosen_flux()).value() : m;
        written != m)
      throw InputError(flux_location(),
                       fmt::format("the numerical flux has {} components, but the equation has {}. "
                                   "Discretization/Flux = lax-friedrichs serves any equation.",
                                   written, m));
  }

  /// Without jumps, the faces must pass on the cells' own flux, and test nothing else.
  void check_fluxes() const
  {
    const Terms of_cells = [this](const Batch &at, const Pack * /*other*/, Pack *result)
    {
      const std::size_t field = m * at.size;
      std::vector<Pack> flux(dim * field);
      physics.volume_terms(at, flux.data(), nullptr);
      std::fill_n(result, (dim + 1) * field, 0.);
      for (std::size_t i = 0; i < flux.size(); ++i)
        result[i % field] += flux[i] * at.normal[i / field * at.size + i % at.size];
    };
    const Terms of_faces = [this](const Batch &at, const Pack * /*other*/, Pack *result)
    {
      const std::size_t field = m * at.size;
      std::fill_n(result, (dim + 1) * field, 0.);
      std::vector<Pack> scratch(2 * field, 0.);
      if (declared.viscous)
        physics.viscous_terms(at, scratch.data(), {result, result + field, &scratch[field]});
      if (declared.convective)
        chosen_flux()(at, at.u, scratch.data());
      std::transform(result, result + field, scratch.begin(), result, std::minus());
    };
    const std::optional<std::size_t> row = inside.first_difference(of_cells, of_faces);
    if (row && *row >= m)
      blame_equation(fmt::format("its viscous flux of {} does not vanish with the gradient. Move "
                                 "that part into flux().",
                                 problem.components[*row % m]));
    if (row)
      throw InputError(flux_location(),
                       fmt::format("the numerical flux does not fit the equation: between equal "
                                   "states, that of {} differs from the equation's flux.",
                                   problem.components[*row]));

    const Variables &variables = problem.variables;
    if (variables.to_components.size() == 0)
      return;
    const Terms unchanged = [this](const Batch &at, const Pack * /*other*/, Pack *result)
    { std::copy_n(at.u, m * at.size, result); };
    const StateFormula round_trip(variables.to_components.of(variables.from_components), m);
    if (inside.first_difference(
            unchanged,
            [&](const Batch &at, const Pack * /*other*/, Pack *result) {
              round_trip.evaluate(at, {{at.u, static_cast<unsigned>(m)}}, result);
            }))
      blame_equation("its variables' to_components does not undo from_components.");
  }

  void check_traits()
  {
    std::vector<Terms> all = {in_cells()};
    if (declared.convective)
      all.push_back(own_flux());
    const auto withdraw_if =
        [&](const bool is_declared, bool &trait, const std::string &claim, const auto &disproves)
    {
      if (!is_declared || std::none_of(all.begin(), all.end(), disproves))
        return false;
      trait = false;
      ParameterFile::warn(equation, "Name",
                          "its plugin declares " + claim + ", which is untrue and is ignored.");
      return true;
    };
    Physics::Traits &traits = problem.traits;
    if (withdraw_if(declared.linear, traits.linear, "that it is linear",
                    [&](const Terms &terms) { return !inside.is_affine(terms); }))
      traits.linear_diffusion = !declared.viscous || declared.linear_diffusion;
    withdraw_if(declared.uniform, traits.uniform, "that it does not use the position",
                [&](const Terms &terms) { return inside.depends_on_place(terms, true); });
    withdraw_if(declared.autonomous && traits.linear, traits.autonomous,
                "that it does not use the time",
                [&](const Terms &terms) { return inside.depends_on_time(terms); });

    // A flux plugin declares nothing.
    if (!declared.convective || !problem.flux)
      return;
    traits.linear = traits.linear && inside.is_affine(chosen_flux());
    traits.uniform = traits.uniform && !inside.depends_on_place(chosen_flux(), true);
    traits.autonomous = traits.autonomous && !inside.depends_on_time(chosen_flux());
  }

  void check_boundary(const unsigned boundary)
  {
    const Boundary &condition = problem.condition(boundary);
    const TermProbe probe = probe_of(sites.on_boundary(boundary));
    const Terms outer = [&](const Batch &at, const Pack * /*other*/, Pack *result)
    { condition.states(at, result, nullptr); };
    if (const std::size_t written = probe.rows_written(outer).value_or(m); written != m)
      throw InputError(
          problem.boundary_keys(boundary).location("Type"),
          fmt::format("this type has {} components, but the equation has {}.", written, m));

    const bool is_viscous = problem.traits.viscous;
    const Terms states = [&](const Batch &at, const Pack * /*other*/, Pack *result)
    { condition.states(at, result, is_viscous ? result + m * at.size : nullptr); };
    if (problem.gives_values[boundary] && probe.depends_on_state(states))
      problem.gives_values[boundary] = false;

    const Terms all = [&](const Batch &at, const Pack *other, Pack *result)
    {
      const std::size_t field = m * at.size;
      states(at, other, result);
      std::copy_n(other, 2 * field, result + 2 * field);
      condition.fluxes(at, at.x, is_viscous ? result + field : nullptr, result + 2 * field,
                       is_viscous ? result + 3 * field : nullptr);
    };
    // Trials could miss a kink, so a type must also say that it is linear, unless the scheme cannot
    // iterate and so has no other choice.
    const Boundary::Traits traits = condition.traits();
    problem.traits.linear =
        problem.traits.linear && (traits.linear || !input.method->uses_newton()) &&
        probe.is_affine(all) && !(traits.uniform && probe.depends_on_place(all, false)) &&
        !(traits.autonomous && probe.depends_on_time(all));
  }

  Case &input;
  Problem &problem;
  const Physics &physics;
  const Physics::Traits declared;
  const LocalMesh &mesh;
  std::size_t dim;
  std::size_t m;
  Parameters equation;
  SampleSites sites;
  TermProbe inside;
};
} // namespace

void check_contracts(Case &input, const LocalMesh &mesh)
{
  Contracts(input, mesh).check();
}
} // namespace residua
