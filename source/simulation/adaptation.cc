#include "simulation/adaptation.h"

#include "indicator/cell_view.h"
#include "plugin/registry.h"
#include "space/transfer.h"

#include <fmt/format.h>

#include <cmath>
#include <utility>

namespace residua
{
namespace
{
/// The work of one application of the operator, up to a factor.
double cost(const int degree, const int dimension)
{
  return power(degree + 1, dimension) * (1. + (degree + 1) / 12.) + 4.;
}

/// A record holds a cell's degree, its memory and then its nodal values.
State unpack(const Mesh &mesh, const std::vector<std::vector<double>> &records,
             const unsigned components)
{
  State state;
  std::vector<int> degrees;
  for (const std::vector<double> &record : records)
  {
    degrees.push_back(static_cast<int>(record[0]));
    state.memories.push_back(record[1]);
  }
  state.space = std::make_shared<Space>(mesh.local(), std::move(degrees), components);
  state.u.reserve(state.space->size());
  for (const std::vector<double> &record : records)
    state.u.insert(state.u.end(), record.begin() + 2, record.end());
  return state;
}
} // namespace

Adaptation::Adaptation(Parameters section)
  : strategy(select_plugin<AdaptivityStrategy>(section, "Strategy", "none",
                                               "The plugin that decides between h and p."))
  , tolerance(section.number("Tolerance", 1e-4, "The estimate at which to stop; absolute."))
  , max_cycles(section.integer("Max cycles", 100, 1, 1000000, "The most solves."))
  , indicator(section)
  , marking(section)
{
  const int degree = Space::highest_degree(section.dimension());
  const auto level = static_cast<int>(Mesh::deepest_level(section.dimension()));
  max_degree = section.integer("Max degree", degree, 1, degree, "No degree is raised above this.");
  max_level = section.integer("Max level", level, 0, level,
                              "No cell is split beyond this level; Mesh/Refinements count.");
  max_unknowns = section.positive("Max unknowns", 2e7, "No larger mesh is solved on.");
  if (tolerance < 0.)
    section.reject("Tolerance", "a tolerance cannot be negative.");
}

Refinement Adaptation::permitted(const Refinement wish, const Space &space,
                                 const unsigned cell) const
{
  const bool can_split = space.mesh().cells[cell].level < max_level;
  const bool can_raise = space.degree(cell) < max_degree;
  if (wish == Refinement::split && !can_split)
    return can_raise && strategy->may_switch() ? Refinement::raise_degree : Refinement::none;
  if (wish == Refinement::raise_degree && !can_raise)
    return can_split && strategy->may_switch() ? Refinement::split : Refinement::none;
  return wish;
}

std::optional<std::string> Adaptation::refine(Mesh &mesh, State &state, const Operator &form,
                                              const Estimate &estimate) const
{
  const Space &space = *state.space;
  const Communicator ranks = space.ranks();
  CellView view(form, state.u, estimate, state.memories);

  std::vector<Refinement> choices(space.mesh().owned);
  std::vector<double> reducible = estimate.cells;
  double stuck = 0.;
  for (unsigned cell = 0; cell < choices.size(); ++cell)
  {
    choices[cell] = permitted(strategy->choose(view.at(cell)), space, cell);
    if (choices[cell] == Refinement::none)
      stuck += std::pow(std::exchange(reducible[cell], 0.), 2);
  }
  stuck = std::sqrt(ranks.sum(stuck));
  if (stuck >= tolerance && stuck >= 0.99 * estimate.total)
    return fmt::format("the error lies in cells that are at Max level = {} or Max degree = {}",
                       max_level, max_degree);

  const std::vector<bool> marked = marking.mark(ranks, reducible, tolerance);
  std::vector<bool> split(choices.size());
  for (unsigned cell = 0; cell < choices.size(); ++cell)
  {
    if (!marked[cell])
      choices[cell] = Refinement::none;
    split[cell] = choices[cell] == Refinement::split;
  }
  const std::vector<unsigned> origins = mesh.refine(split);

  std::vector<std::vector<double>> records(origins.size());
  std::vector<double> costs(origins.size());
  std::size_t unknowns = 0;
  for (unsigned index = 0; index < origins.size(); ++index)
  {
    const unsigned origin = origins[index];
    const Cell &cell = mesh.local()->cells[index];
    const Refinement done =
        cell.level > space.mesh().cells[origin].level ? Refinement::split : choices[origin];
    const int degree = space.degree(origin) + (done == Refinement::raise_degree ? 1 : 0);
    records[index] = values_on_refined_cell(space, state.u, origin, cell, degree);
    records[index].insert(records[index].begin(), {static_cast<double>(degree),
                                                   strategy->next_memory(view.at(origin), done)});
    costs[index] = cost(degree, space.dimension());
    unknowns += space.block_size(degree);
  }
  unknowns = ranks.count(unknowns);
  if (static_cast<double>(unknowns) > max_unknowns)
    return fmt::format("the next mesh would have {} unknowns, more than Max unknowns = {:.0f}",
                       unknowns, max_unknowns);

  mesh.rebalance(costs, records);
  state = unpack(mesh, records, space.components());
  return std::nullopt;
}
} // namespace residua
