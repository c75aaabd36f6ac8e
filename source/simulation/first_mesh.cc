#include "simulation/first_mesh.h"

#include "adaptation/grading.h"
#include "plugin/registry.h"
#include "problem/discrete_state.h"
#include "simulation/checks/memory_need.h"
#include "simulation/method.h"

#include <fmt/format.h>

namespace residua
{
namespace
{
std::unique_ptr<Mesh> uniform_mesh(const Case &input,
                                   const std::shared_ptr<const CoarseMesh> &coarse,
                                   const unsigned refinements, const Communicator &ranks)
{
  try
  {
    return input.method->first_mesh(coarse, refinements, ranks);
  }
  catch (const InputError &error)
  {
    throw InputError(input.mesh.refinements_location(), error.what());
  }
}

/// Of the key that has asked for the grading.
Location location_of_grading(const Case &input)
{
  return Parameters(input.root)
      .subsection("Adaptivity")
      .location(input.adaptation.levels.grades_mesh() ? "Min level" : "Strategy");
}

void demand_local_refinement(const Case &input, const CoarseMesh &coarse)
{
  if (!coarse.can_adapt_cells())
    throw InputError(location_of_grading(input),
                     "this refines a region, but native tetrahedra cannot be split singly. Set "
                     "Mesh/Simplices = split.");
  if (!input.method->refines_locally())
    throw InputError(location_of_grading(input),
                     "this refines a region, but the method or time scheme keeps its cells at one "
                     "level. Use Mesh/Refinements.");
}

/// Splits each cell that is below its least level, once. Returns whether there was any.
bool grade_once(const Case &input, Mesh &mesh)
{
  const std::shared_ptr<const LocalMesh> local = mesh.local();
  const std::vector<CellChange> splits = input.adaptation.levels.too_coarse(*local, 0.);
  const std::size_t added = local->communicator.count(added_cells(splits));
  if (added == 0)
    return false;
  demand_local_refinement(input, *local->coarse);
  const std::size_t cells = local->communicator.count(local->owned) + added;
  const std::size_t unknowns =
      cells * input.problem.components.size() * unknowns_of_cell(*local->coarse, input.degree);
  if (static_cast<double>(unknowns) > input.adaptation.max_unknowns)
    throw InputError(location_of_grading(input),
                     fmt::format("this refines the first mesh to at least {} unknowns, more than "
                                 "Max unknowns = {:.0f}. Each level halves the cells' width.",
                                 unknowns, input.adaptation.max_unknowns));
  split_cells(mesh, splits);
  return true;
}
} // namespace

LoadedMesh load_mesh(const Case &input, const bool cuts_at_jumps, const Communicator &ranks,
                     const std::function<void(std::size_t)> &check_size)
{
  return input.mesh.load(ranks, input.method->default_cells(), check_size,
                         cuts_at_jumps ? input.problem.data.switches : Formula());
}

std::unique_ptr<Mesh> first_mesh(const Case &input, const std::shared_ptr<const CoarseMesh> &coarse,
                                 const Resolution &resolution, const Communicator &ranks)
{
  if (input.adaptation.levels.grades_mesh())
    demand_local_refinement(input, *coarse);
  const unsigned base = input.mesh.refinements();
  std::unique_ptr<Mesh> mesh = uniform_mesh(input, coarse, base, ranks);
  for (bool has_split = true; has_split;)
    has_split = grade_once(input, *mesh);
  if (!is_graded(*mesh->local(), base))
    return resolution.refinements == base
               ? std::move(mesh)
               : uniform_mesh(input, coarse, resolution.refinements, ranks);
  check_memory(input, coarse->size(), ranks,
               GradedMesh{ranks.count(mesh->local()->owned), location_of_grading(input)});
  for (unsigned level = base; level < resolution.refinements; ++level)
    split_cells(*mesh, std::vector<CellChange>(mesh->local()->owned,
                                               {all_directions(coarse->dimension())}));
  return mesh;
}

std::string obstacle_to_directional_splits(const Case &input, const CoarseMesh &coarse)
{
  const auto &postprocessors = input.output.postprocessors;
  if (coarse.has_simplices())
    return "they are native simplices";
  if (!input.method->splits_directionally())
    return "this Method needs that";
  if (input.adaptation.indicators.need_isotropic_cells() ||
      std::any_of(postprocessors.begin(), postprocessors.end(),
                  [](const auto &plugin) { return uses_deal_ii(*plugin); }))
    return "a plugin uses deal.II's triangulation";
  return "";
}

void choose_splits(const Case &input, Mesh &mesh)
{
  if (input.adaptation.adapts() && input.adaptation.splits == Splits::directional &&
      obstacle_to_directional_splits(input, *mesh.local()->coarse).empty())
    mesh.allow_directional_splits();
}

bool is_graded(const LocalMesh &mesh, const unsigned level)
{
  return mesh.communicator.any(std::any_of(mesh.cells.begin(), mesh.cells.begin() + mesh.owned,
                                           [&](const Cell &cell) { return cell.level() > level; }));
}
} // namespace residua
