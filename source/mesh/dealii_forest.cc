#include "mesh/dealii_forest.h"

#include "mesh/vertex_numbering.h"

#include <deal.II/distributed/tria.h>
#include <deal.II/grid/tria_description.h>

#include <sstream>

namespace residua
{
namespace
{
template <int dim>
using Distributed = dealii::parallel::distributed::Triangulation<dim>;

/// Runs `action`, and rewords deal.II's exceptions without their source lines and stack traces.
template <typename Action>
void reword_failure(const std::string &task, const Action &action)
{
  try
  {
    action();
  }
  catch (const dealii::ExceptionBase &error)
  {
    std::ostringstream cause;
    error.print_info(cause);
    std::istringstream words(cause.str());
    std::string message = "The mesh could not be " + task + ". deal.II says:";
    for (std::string word; words >> word;)
      message += ' ' + word;
    throw ComputationError(message);
  }
}

template <int dim>
std::unique_ptr<dealii::Triangulation<dim>> empty_triangulation(const Communicator &communicator)
{
  // In 1D only this smoothing gives the 2:1 balance.
  if constexpr (dim == 1)
    return std::make_unique<dealii::Triangulation<1>>(
        dealii::Triangulation<1>::limit_level_difference_at_vertices);
  else
    return std::make_unique<Distributed<dim>>(communicator.handle(),
                                              dealii::Triangulation<dim>::none,
                                              Distributed<dim>::no_automatic_repartitioning);
}

template <int dim>
void create_roots(const CoarseMesh &coarse, dealii::Triangulation<dim> &tria)
{
  std::vector<dealii::Point<dim>> vertices(coarse.nodes().size());
  for (std::size_t node = 0; node < vertices.size(); ++node)
    for (unsigned d = 0; d < dim; ++d)
      vertices[node][d] = coarse.nodes()[node][d];

  std::vector<dealii::CellData<dim>> cells(coarse.size());
  for (std::uint32_t tree = 0; tree < cells.size(); ++tree)
    std::copy_n(coarse.corner_nodes(tree).begin(), corners_per_cell(dim),
                cells[tree].vertices.begin());
  tria.create_triangulation(vertices, cells, dealii::SubCellData());
}

std::vector<Seam> list_seams(const CoarseMesh &coarse)
{
  std::vector<Seam> seams;
  for (std::uint32_t tree = 0; tree < coarse.size(); ++tree)
    for (unsigned number = 0; number < faces_per_cell(coarse.dimension()); ++number)
      if (const CoarseFace &face = coarse.face(tree, number); face.neighbor && face.periodic)
        seams.push_back({tree, number, *face.neighbor});
  return seams;
}

template <int dim>
void join_roots(std::vector<Seam> seams, Distributed<dim> &tria)
{
  const auto &p4est_numbers = tria.get_coarse_cell_to_p4est_tree_permutation();
  for (Seam &seam : seams)
  {
    seam.tree = p4est_numbers[seam.tree];
    seam.behind.cell = p4est_numbers[seam.behind.cell];
  }
  join_seams(seams, *tria.get_p4est()->connectivity);
}

/// Works on p4est's forest, so that deal.II follows only once.
template <int dim>
void grow_uniformly(const std::vector<Seam> &seams, const unsigned refinements,
                    Distributed<dim> &tria)
{
  if (!seams.empty())
    join_roots(seams, tria);
  for (unsigned level = 0; level < refinements; ++level)
    P4est<dim>::split_all(const_cast<typename P4est<dim>::Forest &>(*tria.get_p4est()));
  if (!seams.empty() || refinements > 0)
    tria.repartition();
}

/// The active cell at one end of a coarse interval.
auto end_of(const dealii::Triangulation<1> &tria, const unsigned tree, const unsigned face)
{
  dealii::Triangulation<1>::cell_iterator cell(&tria, 0, static_cast<int>(tree));
  while (cell->has_children())
    cell = cell->child(face);
  return cell;
}

/// Flags more intervals, until refinement will keep the 2:1 balance at the seams too.
void balance_flags(const std::vector<Seam> &seams, dealii::Triangulation<1> &tria)
{
  for (bool unsettled = !seams.empty(); unsettled;)
  {
    tria.prepare_coarsening_and_refinement();
    unsettled = false;
    for (const auto &[tree, face, behind] : seams)
    {
      const auto cell = end_of(tria, tree, face);
      const auto other = end_of(tria, behind.cell, behind.face);
      if (cell->refine_flag_set() && !other->refine_flag_set() && cell->level() > other->level())
      {
        other->set_refine_flag();
        unsettled = true;
      }
    }
  }
}

template <int dim, typename Iterator>
void add_subtree(const Iterator &source, const Cell &cell, const std::size_t node,
                 KnownTrees &trees)
{
  if (source->has_children())
  {
    const std::size_t first_child = trees.nodes.size();
    trees.nodes[node].first_child = static_cast<std::uint32_t>(first_child);
    trees.nodes.resize(first_child + corners_per_cell(dim));
    for (unsigned number = 0; number < corners_per_cell(dim); ++number)
    {
      Cell child = {cell.tree, cell.level + 1, {}};
      for (unsigned d = 0; d < dim; ++d)
        child.position[d] = 2 * cell.position[d] + (number >> d) % 2;
      add_subtree<dim>(source->child(number), child, first_child + number, trees);
    }
  }
  else if (!source->is_artificial())
  {
    trees.nodes[node].leaf = static_cast<std::uint32_t>(trees.leaves.size());
    trees.leaves.push_back({cell, dim == 1 ? 0 : static_cast<int>(source->subdomain_id())});
  }
}

template <int dim, typename Iterator, typename ActiveIterator>
void add_owned_leaves(const Iterator &cell, std::vector<ActiveIterator> &owned)
{
  if (cell->has_children())
    for (unsigned number = 0; number < corners_per_cell(dim); ++number)
      add_owned_leaves<dim>(cell->child(number), owned);
  else if (cell->is_locally_owned())
    owned.emplace_back(cell);
}
} // namespace

template <int dim>
DealiiForest<dim>::DealiiForest(const CoarseMesh &coarse, const unsigned refinements,
                                const Communicator &communicator)
  : tria(empty_triangulation<dim>(communicator))
  , seams(list_seams(coarse))
{
  reword_failure("built",
                 [&]
                 {
                   create_roots(coarse, *tria);
                   if constexpr (dim == 1)
                     tria->refine_global(refinements);
                   else
                     grow_uniformly(seams, refinements, dynamic_cast<Distributed<dim> &>(*tria));
                 });
  list_owned_cells();
}

template <int dim>
DealiiForest<dim>::~DealiiForest() = default;

template <int dim>
KnownTrees DealiiForest<dim>::known_trees() const
{
  KnownTrees trees;
  trees.nodes.reserve(tria->n_cells());
  trees.leaves.reserve(tria->n_active_cells());
  trees.nodes.resize(tria->n_cells(0));
  for (const AnyCell &root : roots_along_curve())
  {
    const auto tree = static_cast<std::uint32_t>(root->index());
    add_subtree<dim>(root, Cell{tree, 0, {}}, tree, trees);
  }
  return trees;
}

template <int dim>
Vertices DealiiForest<dim>::number_vertices(const LocalMesh &mesh) const
{
  if constexpr (dim > 1)
    if (mesh.communicator.size() > 1)
      return vertices_of_forest<dim>(*dynamic_cast<const Distributed<dim> &>(*tria).get_p4est());
  return vertices_of_whole_mesh(mesh);
}

template <int dim>
void DealiiForest<dim>::refine(const std::vector<bool> &split)
{
  for (std::size_t cell = 0; cell < owned.size(); ++cell)
    if (split[cell])
      owned[cell]->set_refine_flag();
  if constexpr (dim == 1)
    balance_flags(seams, *tria);
  reword_failure("refined", [&] { tria->execute_coarsening_and_refinement(); });
  list_owned_cells();
}

template <int dim>
void DealiiForest<dim>::partition(const std::vector<unsigned> &weights)
{
  if constexpr (dim > 1)
  {
    std::vector<unsigned> by_index(tria->n_active_cells());
    for (std::size_t cell = 0; cell < owned.size(); ++cell)
      by_index[owned[cell]->active_cell_index()] = weights[cell];
    const boost::signals2::scoped_connection connection =
        tria->signals.weight.connect([&](const AnyCell &cell, const auto /*status*/)
                                     { return by_index[cell->active_cell_index()]; });
    reword_failure("partitioned", [&] { dynamic_cast<Distributed<dim> &>(*tria).repartition(); });
    list_owned_cells();
  }
}

template <int dim>
auto DealiiForest<dim>::roots_along_curve() const -> std::vector<AnyCell>
{
  std::vector<AnyCell> roots;
  roots.reserve(tria->n_cells(0));
  if constexpr (dim == 1)
    for (const AnyCell &root : tria->cell_iterators_on_level(0))
      roots.push_back(root);
  else
    for (const auto tree :
         dynamic_cast<const Distributed<dim> &>(*tria).get_p4est_tree_to_coarse_cell_permutation())
      roots.emplace_back(tria.get(), 0, static_cast<int>(tree));
  return roots;
}

template <int dim>
void DealiiForest<dim>::list_owned_cells()
{
  owned.clear();
  for (const AnyCell &root : roots_along_curve())
    add_owned_leaves<dim>(root, owned);
}

template class DealiiForest<1>;
template class DealiiForest<2>;
template class DealiiForest<3>;

std::unique_ptr<Forest> make_forest(const CoarseMesh &coarse, const unsigned refinements,
                                    const Communicator &communicator)
{
  if (coarse.dimension() == 1)
    return std::make_unique<DealiiForest<1>>(coarse, refinements, communicator);
  if (coarse.dimension() == 2)
    return std::make_unique<DealiiForest<2>>(coarse, refinements, communicator);
  return std::make_unique<DealiiForest<3>>(coarse, refinements, communicator);
}
} // namespace residua
