#include "base/text.h"
#include "deal_ii/coarse_geometry.h"
#include "deal_ii/mirror.h"
#include "mesh/coarse/boundary_groups.h"

#include <deal.II/base/quadrature_lib.h>

#include <fmt/format.h>

/// uses_deal_ii() seeks this name among the libraries that a plugin is linked to.
extern "C" const bool residua_mirrors_meshes = true;

namespace residua::deal_ii
{
namespace
{
template <int rule_dim, int dim>
dealii::hp::QCollection<rule_dim> gauss_rules(const dealii::DoFHandler<dim> &dofs,
                                              const unsigned extra_points)
{
  dealii::hp::QCollection<rule_dim> rules;
  for (unsigned index = 0; index < dofs.get_fe_collection().size(); ++index)
    rules.push_back(dealii::QGauss<rule_dim>(dofs.get_fe(index).degree + 1 + extra_points));
  return rules;
}

const CoarseMesh &coarse_mesh_of(const DiscreteState &state)
{
  return *state.space.mesh().coarse;
}

const BoundaryGroup &group_named(const DiscreteState &state, const std::string &name)
{
  return find_group(coarse_mesh_of(state).boundary_groups(), name, {"in a plugin"});
}
} // namespace

template <int dim>
State<dim>::State(const Solution &solution)
  : State(dynamic_cast<const StateView &>(solution).state())
{
}

template <int dim>
State<dim>::State(const AdaptiveMesh &mesh)
  : State(dynamic_cast<const StateView &>(mesh).state())
{
}

template <int dim>
State<dim>::State(const DiscreteState &state)
{
  if (state.space.dimension() != dim)
    throw InputError(fmt::format("a plugin asks for a {}D state, but Dimension is {}.", dim,
                                 state.space.dimension()));
  const auto parts = std::make_shared<Parts>(Parts{state, SpaceCopy<dim>::of(state.space), {}});
  const SpaceCopy<dim> &space = *parts->space;
  parts->solution.reinit(space.dofs.locally_owned_dofs(), space.relevant, space.communicator);
  // A move would replace the vector, and fetch no ghost entries.
  const Vector owned = space.to_deal_ii(state.u);
  parts->solution = owned;
  content = parts;
}

template <int dim>
const dealii::Triangulation<dim> &State<dim>::triangulation() const
{
  return *content->space->mesh->triangulation;
}

template <int dim>
const dealii::hp::MappingCollection<dim> &State<dim>::mappings() const
{
  return content->space->mesh->mappings;
}

template <int dim>
const dealii::DoFHandler<dim> &State<dim>::dof_handler() const
{
  return content->space->dofs;
}

template <int dim>
const Vector &State<dim>::solution() const
{
  return content->solution;
}

template <int dim>
const std::vector<std::string> &State<dim>::components() const
{
  return content->ours.problem.components;
}

template <int dim>
const std::vector<double> &State<dim>::reference_values() const
{
  return content->ours.problem.reference;
}

template <int dim>
double State<dim>::time() const
{
  return content->ours.time;
}

template <int dim>
MPI_Comm State<dim>::communicator() const
{
  return content->space->communicator;
}

template <int dim>
dealii::hp::QCollection<dim> State<dim>::quadratures(const unsigned extra_points) const
{
  return gauss_rules<dim>(dof_handler(), extra_points);
}

template <int dim>
dealii::hp::QCollection<dim - 1> State<dim>::face_quadratures(const unsigned extra_points) const
{
  return gauss_rules<dim - 1>(dof_handler(), extra_points);
}

template <int dim>
dealii::hp::FEValues<dim> State<dim>::fe_values(const dealii::UpdateFlags flags,
                                                const unsigned extra_points) const
{
  return {mappings(), dof_handler().get_fe_collection(), quadratures(extra_points), flags};
}

template <int dim>
std::optional<FormulaFunction<dim>>
State<dim>::exact_solution(const std::optional<Cell> &cell) const
{
  const Formula &exact = content->ours.problem.exact_components;
  if (content->ours.problem.exact.size() == 0)
    return std::nullopt;
  if (!cell)
    return FormulaFunction<dim>(exact, time());
  return FormulaFunction<dim>(exact, time(),
                              coarse_mesh_of(content->ours).material(cell_of<dim>(*cell).tree));
}

template <int dim>
dealii::types::material_id State<dim>::material_id(const std::string &name) const
{
  const std::vector<MeshDescription::Group> &materials = coarse_mesh_of(content->ours).materials();
  std::vector<std::string> names;
  for (const MeshDescription::Group &material : materials)
    if (names.emplace_back(material.name) == name)
      return material.id;
  for (const MeshDescription::Group &material : materials)
    if (std::to_string(material.id) == name)
      return material.id;
  throw InputError("in a plugin: the mesh has no material '" + name + "'." +
                   suggestion(name, names));
}

template <int dim>
dealii::types::boundary_id State<dim>::boundary_id(const std::string &name) const
{
  const BoundaryGroup &group = group_named(content->ours, name);
  for (const unsigned boundary : group.boundaries)
    if (const MeshDescription::Group &first = coarse_mesh_of(content->ours).boundaries()[boundary];
        first.id != group.id)
      throw InputError(fmt::format("in a plugin: some faces of the boundary '{}' have the id of "
                                   "'{}'. Ask is_on() for them.",
                                   name, first.name));
  return group.id;
}

template <int dim>
bool State<dim>::is_on(const std::string &boundary, const Cell &cell, const unsigned face) const
{
  const BoundaryGroup &group = group_named(content->ours, boundary);
  if (!cell->at_boundary(face))
    return false;
  const CoarseFace &whole = coarse_mesh_of(content->ours).face(cell_of<dim>(cell).tree, face);
  return whole.is_boundary() && group.holds(whole.boundary);
}

template <int dim>
std::vector<double> State<dim>::in_residua_order(const dealii::Vector<float> &values) const
{
  if (values.size() != triangulation().n_active_cells())
    throw ComputationError(fmt::format("there are {} values for {} active cells.", values.size(),
                                       triangulation().n_active_cells()));
  std::vector<double> ours;
  for (const auto &cell : content->space->mesh->cells)
    ours.push_back(values[cell->active_cell_index()]);
  return ours;
}

template class State<1>;
template class State<2>;
template class State<3>;
} // namespace residua::deal_ii
