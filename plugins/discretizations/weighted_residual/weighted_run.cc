#include "weighted_run.h"

#include "weighted_residuals.h"

#include <fmt/format.h>

namespace residua
{
namespace
{
/// Gives the state cells of the highest degree that hold the basis to round-off, as far as a few
/// hundred can. They serve the quadrature and the output.
void resolve(const GlobalBasis &basis, Mesh &mesh, State &state)
{
  const auto any_size = static_cast<double>(INFINITY);
  const auto no_memory = [](unsigned /*origin*/, Refinement /*done*/, Directions /*halved*/)
  { return 0.; };
  const int degree = Space::highest_degree(state.space->dimension());
  state.space =
      std::make_shared<Space>(state.space->with_degrees([&](int /*p*/) { return degree; }));
  state.u.assign(state.space->size(), 0.);
  constexpr unsigned most_cells = 200;
  for (int pass = 0; pass < 20 && state.space->mesh().owned < most_cells; ++pass)
  {
    const Space &space = *state.space;
    MeshChanges changes(space);
    for (unsigned m = 0; m <= basis.functions.size(); ++m)
    {
      const Projection found =
          project(space, m == 0 ? basis.offset : basis.functions[m - 1], 0., {1.});
      const double mean_square =
          std::pow(norm(space.ranks(), found.u), 2) / static_cast<double>(space.size());
      for (unsigned cell = 0; cell < changes.shapes.size(); ++cell)
        if (found.squared_errors[cell] >
            1e-24 * mean_square * std::pow(space.mesh().coarse->diameter(), space.dimension()))
          changes.shapes[cell].split = all_directions(space.dimension());
    }
    if (std::none_of(changes.shapes.begin(), changes.shapes.end(),
                     [](const CellChange &change) { return change.split != 0; }))
      return;
    remesh(mesh, state, changes, no_memory, any_size);
  }
}

Formula combination(const GlobalBasis &basis, const std::vector<double> &coefficients)
{
  Formula sum = basis.offset;
  for (unsigned m = 0; m < coefficients.size(); ++m)
    sum = sum + Formula::constant(coefficients[m]) * basis.functions[m];
  return sum;
}
} // namespace

void run_weighted_residuals(const Run &run, const GlobalBasis &basis)
{
  const Case &input = run.input;
  State &state = run.state;
  run.timers.measure("setup", [&] { resolve(basis, run.mesh, state); });
  const WeightedSolution solution =
      run.timers.measure("solve",
                         [&]
                         {
                           return solve_weighted(input.problem, basis, *state.space,
                                                 input.initial_condition, input.newton.max_steps);
                         });

  run.timers.measure(
      "output",
      [&]
      {
        const Operator form = Operator::of_method(input.problem, state.space);
        state.u = project(*state.space, combination(basis, solution.coefficients), 0., {1.}).u;
        form.conform(0., state.u);
        if (Diffusivities::may_degenerate(input.problem))
          Diffusivities(form).demand_not_negative(state.u, 0.);
        Record record = count_figures({0, 0, 0., 0, solution.newton_steps}, form);
        record.replace("dofs", as_count(solution.coefficients.size()));
        for (Record::Entry &entry : record.entries)
          if (entry.column != "dofs")
            entry.heading.clear();
        record.set_list({"coefficients"}, solution.coefficients);
        record.set({"residual_norm"}, solution.norms[0], "residual");
        record.set({"boundary_residual_norm"}, solution.norms[1], "on boundary");
        add_solution_figures(input, form, state.u, 0., record);
        record_quantities(input.problem, measure_quantities({form, state.u}), {}, record);
        if (input.output.fields)
          SolutionSeries(run.folder.path(), state.space->ranks())
              .write(piece_of(input, *state.space, state.u, 0.), 0.);
        write_tables(run, form, state.u, 0.);
        run.folder.add_row("statistics.csv", record);
        run.folder.tabulate(record);
        run.figures = std::move(record);
      });
  for (std::size_t m = 0; m < solution.coefficients.size(); ++m)
    run.folder.say(fmt::format("a_{} = {:.12g}", m + 1, solution.coefficients[m]));
}
} // namespace residua
