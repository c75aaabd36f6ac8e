#include "mesh/forest/dealii_roots.h"
#include "mesh/forest/isotropic_forest.h"
#include "mesh/forest/local_mesh_builder.h"
#include "mesh/forest/p4est_api.h"
#include "mesh/forest/p4est_seams.h"

#include <residua/deal_ii/errors.h>

#include <deal.II/distributed/tria.h>

namespace residua
{
namespace
{
template <typename Entry>
Entry &entry(const sc_array_t &array, const std::size_t index)
{
  return reinterpret_cast<Entry *>(array.array)[index];
}

/// deal.II orders and connects the trees. The leaves are in p4est alone: a triangulation that
/// followed them would make each change ten times as slow.
template <int dim>
class P4estForest final : public IsotropicForest
{
public:
  P4estForest(const CoarseMesh &coarse_, const unsigned refinements, const Communicator &ranks)
    : coarse(coarse_)
    , roots(MPI_COMM_SELF)
    , forest(nullptr, Api::destroy)
  {
    try
    {
      create_roots(coarse, roots);
    }
    catch (const dealii::ExceptionBase &error)
    {
      throw ComputationError("The mesh could not be built. deal.II says: " +
                             deal_ii::cause_of(error));
    }
    typename Api::Connectivity *const connectivity = roots.get_p4est()->connectivity;
    if (const std::vector<Seam> all = seams(); !all.empty())
      join_seams(all, *connectivity);
    forest.reset(Api::create(ranks.handle(), connectivity, 0, static_cast<int>(refinements), 1, 0,
                             nullptr, nullptr));
    Api::partition(forest.get(), 1, nullptr);
  }

  LocalMesh local_mesh(std::shared_ptr<const CoarseMesh> shared,
                       const Communicator &communicator) const override
  {
    std::vector<Leaf> leaves;
    const auto ghosts = forest->mpisize > 1 ? ghosts_of<dim>(*forest) : Ghosts(nullptr, nullptr);
    for (int rank = 0; rank < forest->mpisize; ++rank)
      if (rank == forest->mpirank)
        for_each_leaf(
            [&](const p4est_topidx_t tree, const Quadrant &leaf) {
              leaves.push_back({cell_of(tree, leaf), rank});
            });
      else
        for (auto i = ghosts->proc_offsets[rank]; i < ghosts->proc_offsets[rank + 1]; ++i)
        {
          const Quadrant &leaf = entry<Quadrant>(ghosts->ghosts, i);
          leaves.push_back({cell_of(leaf.p.piggy3.which_tree, leaf), rank});
        }
    return build_local_mesh(leaves, std::move(shared), communicator);
  }

  void change_levels(const std::vector<LevelChange> &changes) override
  {
    label_leaves(changes);
    const auto clear = [](Leaves *, p4est_topidx_t, Quadrant *leaf) { leaf->p.user_int = 0; };
    Api::coarsen(
        forest.get(), 0,
        [](Leaves *, p4est_topidx_t, Quadrant **family) -> int
        {
          return std::all_of(family, family + corners_per_cell(dim),
                             [](const Quadrant *leaf) { return leaf->p.user_int < 0; });
        },
        clear);
    Api::refine(
        forest.get(), 0,
        [](Leaves *, p4est_topidx_t, Quadrant *leaf) -> int { return leaf->p.user_int > 0; },
        clear);
    Api::balance(forest.get(), Api::all_neighbors, nullptr);
  }

  void partition(const std::vector<unsigned> &weights) override
  {
    label_leaves(weights);
    Api::partition(forest.get(), 1,
                   [](Leaves *, p4est_topidx_t, Quadrant *leaf) { return leaf->p.user_int; });
  }

  void assign(const std::vector<std::size_t> &counts) override
  {
    Api::partition_given(forest.get(),
                         std::vector<p4est_locidx_t>(counts.begin(), counts.end()).data());
  }

private:
  using Api = P4est<dim>;
  using Leaves = typename Api::Forest;
  using Quadrant = typename Api::Quadrant;
  using Ghosts = decltype(ghosts_of<dim>(std::declval<Leaves &>()));

  /// With p4est's numbers for the trees.
  std::vector<Seam> seams() const
  {
    const auto &numbers = roots.get_coarse_cell_to_p4est_tree_permutation();
    std::vector<Seam> all;
    for (std::uint32_t tree = 0; tree < coarse.size(); ++tree)
      for (unsigned number = 0; number < faces_per_cell(dim); ++number)
        if (const CoarseFace &face = coarse.face(tree, number); face.neighbor && face.periodic)
        {
          all.push_back({static_cast<unsigned>(numbers[tree]), number, *face.neighbor});
          all.back().behind.cell = numbers[face.neighbor->cell];
        }
    return all;
  }

  Cell cell_of(const p4est_topidx_t tree, const Quadrant &leaf) const
  {
    Cell cell;
    cell.tree = roots.get_p4est_tree_to_coarse_cell_permutation()[tree];
    std::fill_n(cell.levels.begin(), dim, leaf.level);
    for (int d = 0; d < dim; ++d)
      cell.position[d] = Api::corner(leaf)[d] >> (Api::coordinate_bits - leaf.level);
    return cell;
  }

  template <typename Visit>
  void for_each_leaf(const Visit &visit) const
  {
    for (auto tree = forest->first_local_tree; tree <= forest->last_local_tree; ++tree)
    {
      const sc_array_t &leaves = entry<typename Api::Tree>(*forest->trees, tree).quadrants;
      for (std::size_t i = 0; i < leaves.elem_count; ++i)
        visit(tree, entry<Quadrant>(leaves, i));
    }
  }

  template <typename Label>
  void label_leaves(const std::vector<Label> &labels)
  {
    auto label = labels.begin();
    for_each_leaf([&](p4est_topidx_t /*tree*/, Quadrant &leaf)
                  { leaf.p.user_int = static_cast<int>(*label++); });
  }

  const CoarseMesh &coarse;
  dealii::parallel::distributed::Triangulation<dim> roots;
  std::unique_ptr<Leaves, void (*)(Leaves *)> forest;
};
} // namespace

std::unique_ptr<IsotropicForest> make_p4est_forest(const CoarseMesh &coarse,
                                                   const unsigned refinements,
                                                   const Communicator &communicator)
{
  if (coarse.dimension() == 2)
    return std::make_unique<P4estForest<2>>(coarse, refinements, communicator);
  return std::make_unique<P4estForest<3>>(coarse, refinements, communicator);
}
} // namespace residua
