#include "deal_ii/mirror.h"

#include "deal_ii/coarse_geometry.h"
#include "deal_ii/triangulation.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>

namespace residua::deal_ii
{
namespace
{
template <int dim>
struct MirrorIn : Mirror
{
  std::shared_ptr<const MeshCopy<dim>> mesh;
  /// The last that was asked for.
  std::shared_ptr<const SpaceCopy<dim>> space;
};

template <int dim>
bool is_copy_of(const SpaceCopy<dim> &copy, const Space &space)
{
  bool differs = copy.dofs.get_fe_collection().n_components() != space.components();
  for (unsigned cell = 0; cell < space.mesh().owned; ++cell)
    differs = differs || static_cast<int>(copy.cell(cell)->get_fe().degree) != space.degree(cell);
  return !space.ranks().any(differs);
}

template <int dim>
dealii::hp::FECollection<dim> elements(const int lowest, const int highest,
                                       const unsigned components)
{
  dealii::hp::FECollection<dim> collection;
  for (int degree = lowest; degree <= highest; ++degree)
  {
    const dealii::FE_DGQArbitraryNodes<dim> element(dealii::QGauss<1>(degree + 1));
    if (components == 1)
      collection.push_back(element);
    else
      collection.push_back(dealii::FESystem<dim>(element, components));
  }
  return collection;
}
} // namespace

template <int dim>
MeshCopy<dim>::MeshCopy(const LocalMesh &mesh)
  : triangulation(make_triangulation<dim>(mesh, State<dim>::periodic_id))
  , mappings(CoarseMapping<dim>(mesh.coarse))
{
  for (unsigned owned = 0; owned < mesh.owned; ++owned)
  {
    const Cell &cell = mesh.cells[owned];
    typename dealii::Triangulation<dim>::cell_iterator copy(triangulation.get(), 0, cell.tree);
    for (unsigned missing = cell.level(); missing > 0 && copy->has_children();)
      copy = copy->child(cell.child_number(--missing));
    if (copy->level() != static_cast<int>(cell.level()) || !copy->is_active() ||
        !copy->is_locally_owned())
      throw ComputationError("deal.II could not follow the refinement of the mesh.");
    cells.emplace_back(copy);
  }
}

template <int dim>
std::shared_ptr<const SpaceCopy<dim>> SpaceCopy<dim>::of(const Space &space)
{
  const LocalMesh &mesh = space.mesh();
  if (const std::string obstacle = obstacle_to_mirror(mesh); !obstacle.empty())
    throw InputError("a plugin uses deal.II's classes, but " + obstacle);
  if (!mesh.mirror)
    mesh.mirror = std::make_shared<MirrorIn<dim>>();
  auto &mirror = dynamic_cast<MirrorIn<dim> &>(*mesh.mirror);
  if (!mirror.mesh)
    mirror.mesh = std::make_shared<const MeshCopy<dim>>(mesh);
  if (!mirror.space || !is_copy_of(*mirror.space, space))
    mirror.space = std::make_shared<const SpaceCopy>(mirror.mesh, space);
  return mirror.space;
}

template <int dim>
SpaceCopy<dim>::SpaceCopy(std::shared_ptr<const MeshCopy<dim>> mesh_, const Space &space)
  : mesh(std::move(mesh_))
  , communicator(space.ranks().handle())
  , dofs(*mesh->triangulation)
{
  const auto [lowest, highest] = space.degree_range();
  for (unsigned owned = 0; owned < mesh->cells.size(); ++owned)
    cell(owned)->set_active_fe_index(space.degree(owned) - lowest);
  dofs.distribute_dofs(elements<dim>(lowest, highest, space.components()));
  dealii::DoFTools::extract_locally_relevant_dofs(dofs, relevant);

  places.resize(space.size());
  std::vector<dealii::types::global_dof_index> indices;
  for (unsigned owned = 0; owned < mesh->cells.size(); ++owned)
  {
    const dealii::FiniteElement<dim> &element = cell(owned)->get_fe();
    indices.resize(element.n_dofs_per_cell());
    cell(owned)->get_dof_indices(indices);
    const std::size_t nodes = indices.size() / space.components();
    for (unsigned i = 0; i < indices.size(); ++i)
    {
      const auto [component, node] = element.system_to_component_index(i);
      places[space.offset(owned) + component * nodes + node] =
          dofs.locally_owned_dofs().index_within_set(indices[i]);
    }
  }
}

template <int dim>
typename dealii::DoFHandler<dim>::active_cell_iterator
SpaceCopy<dim>::cell(const unsigned owned) const
{
  return {mesh->triangulation.get(), mesh->cells[owned]->level(), mesh->cells[owned]->index(),
          &dofs};
}

template <int dim>
Vector SpaceCopy<dim>::to_deal_ii(const residua::Vector &u) const
{
  Vector copy(dofs.locally_owned_dofs(), communicator);
  for (std::size_t i = 0; i < places.size(); ++i)
    copy.begin()[places[i]] = u[i];
  return copy;
}

template <int dim>
residua::Vector SpaceCopy<dim>::from_deal_ii(const Vector &u) const
{
  if (u.has_ghost_elements() || u.locally_owned_elements() != dofs.locally_owned_dofs())
    throw ComputationError("its solution must have just the locally owned entries.");
  residua::Vector ours(places.size());
  for (std::size_t i = 0; i < places.size(); ++i)
    ours[i] = u.begin()[places[i]];
  return ours;
}

template struct SpaceCopy<1>;
template struct SpaceCopy<2>;
template struct SpaceCopy<3>;
} // namespace residua::deal_ii
