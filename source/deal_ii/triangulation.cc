#include "deal_ii/triangulation.h"

#include "deal_ii/coarse_geometry.h"
#include "mesh/coarse/face_nodes.h"
#include "mesh/forest/dealii_roots.h"
#include "mesh/forest/p4est_api.h"

#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_tools.h>

#include <numeric>

namespace residua::deal_ii
{
namespace
{
template <int dim>
using CellIterator = typename dealii::Triangulation<dim>::cell_iterator;

/// Children inherit them.
template <int dim>
void set_ids(const CoarseMesh &coarse, const dealii::types::boundary_id of_seams,
             dealii::Triangulation<dim> &tria)
{
  for (const CellIterator<dim> &cell : tria.cell_iterators())
  {
    cell->set_material_id(coarse.material(cell->index()).id);
    for (const unsigned number : cell->face_indices())
      if (const CoarseFace &face = coarse.face(cell->index(), number); cell->at_boundary(number))
        cell->face(number)->set_boundary_id(face.periodic ? of_seams
                                                          : coarse.boundaries()[face.boundary].id);
  }
}

template <int dim>
void join_periodic_faces(const CoarseMesh &coarse, dealii::Triangulation<dim> &tria)
{
  std::vector<dealii::GridTools::PeriodicFacePair<CellIterator<dim>>> pairs;
  for (const CellIterator<dim> &cell : tria.cell_iterators())
    for (const unsigned number : cell->face_indices())
      if (const CoarseFace &face = coarse.face(cell->index(), number);
          face.periodic && face.neighbor &&
          std::pair<unsigned, unsigned>(cell->index(), number) <
              std::pair(face.neighbor->cell, face.neighbor->face))
      {
        auto &pair = pairs.emplace_back();
        pair.cell[0] = cell;
        pair.cell[1] = CellIterator<dim>(&tria, 0, face.neighbor->cell);
        pair.face_idx[0] = number;
        pair.face_idx[1] = face.neighbor->face;
        pair.orientation[0] = true;
      }
  if (!pairs.empty())
    tria.add_periodicity(pairs);
}

void copy_leaves(const LocalMesh &mesh, dealii::Triangulation<1> &tria)
{
  for (bool has_split = true; has_split;)
  {
    has_split = false;
    for (const Cell &cell : mesh.cells)
    {
      CellIterator<1> copy(&tria, 0, cell.tree);
      unsigned missing = cell.level();
      while (missing > 0 && copy->has_children())
        copy = copy->child(cell.child_number(--missing));
      if (missing > 0)
        copy->set_refine_flag();
      has_split = has_split || missing > 0;
    }
    tria.execute_coarsening_and_refinement();
  }
}

/// deal.II follows a forest of p4est, which is made from the owned cells as they lie on its curve.
template <int dim>
void copy_leaves(const LocalMesh &mesh, dealii::parallel::distributed::Triangulation<dim> &tria)
{
  using Api = P4est<dim>;
  const auto &numbers = tria.get_coarse_cell_to_p4est_tree_permutation();
  std::vector<Cell> cells(mesh.cells.begin(), mesh.cells.begin() + mesh.owned);
  std::stable_sort(cells.begin(), cells.end(),
                   [&](const Cell &a, const Cell &b) { return numbers[a.tree] < numbers[b.tree]; });

  std::vector<p4est_qcoord_t> corners_and_levels;
  std::vector<p4est_gloidx_t> before_tree(numbers.size() + 1);
  for (const Cell &cell : cells)
  {
    for (int d = 0; d < dim; ++d)
      corners_and_levels.push_back(cell.position[d] << (Api::coordinate_bits - cell.level()));
    corners_and_levels.push_back(cell.level());
    ++before_tree[numbers[cell.tree] + 1];
  }
  std::vector<p4est_gloidx_t> before_rank(mesh.communicator.size() + 1);
  before_rank[mesh.communicator.rank() + 1] = mesh.owned;
  for (std::vector<p4est_gloidx_t> *const counts : {&before_tree, &before_rank})
  {
    MPI_Allreduce(MPI_IN_PLACE, counts->data(), static_cast<int>(counts->size()), MPI_INT64_T,
                  MPI_SUM, mesh.communicator.handle());
    std::partial_sum(counts->begin(), counts->end(), counts->begin());
  }

  sc_array_t leaves;
  sc_array_init_data(&leaves, corners_and_levels.data(), sizeof(p4est_qcoord_t),
                     corners_and_levels.size());
  const std::unique_ptr<typename Api::Forest, void (*)(typename Api::Forest *)> forest(
      Api::inflate(mesh.communicator.handle(), tria.get_p4est()->connectivity, before_rank.data(),
                   before_tree.data(), &leaves, nullptr, nullptr),
      Api::destroy);
  tria.load(forest.get());
}

/// Moving the vertices is quicker than refining along the manifolds.
template <int dim>
void curve_cells(const std::shared_ptr<const CoarseMesh> &coarse, dealii::Triangulation<dim> &tria)
{
  const ReferenceGrid corners = {{{0., 1.}, {0., 1.}, {0., 1.}}};
  std::vector<MappedPoint> mapped;
  for (const CellIterator<dim> &copy : tria.cell_iterators())
    if (const Cell cell = cell_of<dim>(copy); coarse->order(cell.tree) > 1)
    {
      if (cell.level() == 0)
        tria.set_manifold(cell.tree, CoarseCellManifold<dim>(coarse, cell.tree));
      copy->set_all_manifold_ids(cell.tree);
      coarse->map(cell, corners, mapped);
      for (const unsigned vertex : copy->vertex_indices())
        copy->vertex(vertex) = point_of<dim>(mapped[vertex].x);
    }
}
} // namespace

std::string obstacle_to_mirror(const LocalMesh &mesh)
{
  if (mesh.coarse->has_simplices())
    return "deal.II has no elements of all degrees on native simplices. Set Mesh/Simplices = "
           "split.";
  if (mesh.splits == Splits::directional)
    return "deal.II's triangulation splits its cells in all directions. Start anew with "
           "Adaptivity/Splits = isotropic.";
  if (mesh.has_given_ranks && mesh.communicator.size() > 1)
    return "deal.II cannot take the partition of this time scheme. Run on one rank.";
  return "";
}

template <int dim>
bool has_plain_seams(const CoarseMesh &coarse)
{
  using Info = dealii::GeometryInfo<dim>;
  for (std::uint32_t tree = 0; tree < coarse.size(); ++tree)
    for (const unsigned number : Info::face_indices())
      if (const CoarseFace &face = coarse.face(tree, number); face.periodic && face.neighbor)
        for (unsigned ours = 0; ours < corners_per_face(dim); ++ours)
          for (unsigned theirs = 0; theirs < corners_per_face(dim); ++theirs)
            if ((Info::face_to_cell_vertices(number, theirs) == corner_of_face(number, ours)) !=
                (Info::face_to_cell_vertices(face.neighbor->face, theirs) ==
                 corner_of_side(*face.neighbor, ours)))
              return false;
  return true;
}

template <int dim>
std::unique_ptr<dealii::Triangulation<dim>>
make_triangulation(const LocalMesh &mesh, const dealii::types::boundary_id of_seams)
{
  auto tria = [&]
  {
    if constexpr (dim == 1)
      return std::make_unique<dealii::Triangulation<1>>();
    else
      return std::make_unique<dealii::parallel::distributed::Triangulation<dim>>(
          mesh.communicator.handle());
  }();
  create_roots<dim>(*mesh.coarse, *tria);
  set_ids<dim>(*mesh.coarse, of_seams, *tria);
  if (has_plain_seams<dim>(*mesh.coarse))
    join_periodic_faces<dim>(*mesh.coarse, *tria);
  copy_leaves(mesh, *tria);
  curve_cells<dim>(mesh.coarse, *tria);
  return tria;
}

template bool has_plain_seams<1>(const CoarseMesh &);
template bool has_plain_seams<2>(const CoarseMesh &);
template bool has_plain_seams<3>(const CoarseMesh &);
template std::unique_ptr<dealii::Triangulation<1>> make_triangulation(const LocalMesh &, unsigned);
template std::unique_ptr<dealii::Triangulation<2>> make_triangulation(const LocalMesh &, unsigned);
template std::unique_ptr<dealii::Triangulation<3>> make_triangulation(const LocalMesh &, unsigned);
} // namespace residua::deal_ii
