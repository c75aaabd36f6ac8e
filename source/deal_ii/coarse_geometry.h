#pragma once

#include "mesh/coarse/coarse_mesh.h"
#include "mesh/coarse/preimage.h"

#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/manifold.h>
#include <deal.II/grid/tria.h>

/// The maps of the coarse cells, in deal.II's terms.
namespace residua::deal_ii
{
template <int dim>
dealii::Point<dim> point_of(const Coordinates &x)
{
  dealii::Point<dim> point;
  for (int d = 0; d < dim; ++d)
    point[d] = x[d];
  return point;
}

template <int dim>
Coordinates coordinates_of(const dealii::Tensor<1, dim> &point)
{
  Coordinates x = {};
  for (int d = 0; d < dim; ++d)
    x[d] = point[d];
  return x;
}

template <int dim>
Cell cell_of(const typename dealii::Triangulation<dim>::cell_iterator &copy)
{
  // A CellId would count the coarse cells as p4est does.
  if (copy->level() == 0)
    return {static_cast<std::uint32_t>(copy->index())};
  const auto parent = copy->parent();
  unsigned child = 0;
  while (parent->child_index(child) != copy->index())
    ++child;
  return cell_of<dim>(parent).child(child, dim);
}

/// A coarse cell's map is a polynomial, which MappingQ reproduces from its support points.
template <int dim>
class CoarseMapping : public dealii::MappingQ<dim>
{
public:
  explicit CoarseMapping(std::shared_ptr<const CoarseMesh> coarse_)
    : dealii::MappingQ<dim>(coarse_->highest_order())
    , coarse(std::move(coarse_))
  {
    for (const dealii::Point<1> &point : this->line_support_points)
      grid[0].push_back(point[0]);
    grid[1] = grid[2] = grid[0];
  }

  std::unique_ptr<dealii::Mapping<dim>> clone() const override
  {
    return std::make_unique<CoarseMapping>(*this);
  }

protected:
  std::vector<dealii::Point<dim>> compute_mapping_support_points(
      const typename dealii::Triangulation<dim>::cell_iterator &cell) const override
  {
    std::vector<MappedPoint> mapped;
    coarse->map(cell_of<dim>(cell), grid, mapped);
    std::vector<dealii::Point<dim>> points(mapped.size());
    for (std::size_t i = 0; i < points.size(); ++i)
      points[this->renumber_lexicographic_to_hierarchic[i]] = point_of<dim>(mapped[i].x);
    return points;
  }

private:
  std::shared_ptr<const CoarseMesh> coarse;
  ReferenceGrid grid;
};

/// For a plugin's own MappingQ, or its refined copy of the triangulation.
template <int dim>
class CoarseCellManifold : public dealii::ChartManifold<dim>
{
public:
  CoarseCellManifold(std::shared_ptr<const CoarseMesh> coarse_, const std::uint32_t tree_)
    : coarse(std::move(coarse_))
    , tree(tree_)
  {
  }

  std::unique_ptr<dealii::Manifold<dim>> clone() const override
  {
    return std::make_unique<CoarseCellManifold>(coarse, tree);
  }

  dealii::Point<dim> pull_back(const dealii::Point<dim> &x) const override
  {
    const std::optional<Preimage> preimage = invert(*coarse, tree, coordinates_of(x));
    if (!preimage)
      throw ComputationError("the manifold of a curved cell was asked for a point outside it.");
    return point_of<dim>(preimage->y);
  }

  dealii::Point<dim> push_forward(const dealii::Point<dim> &reference) const override
  {
    return point_of<dim>(map(reference).x);
  }

  dealii::DerivativeForm<1, dim, dim>
  push_forward_gradient(const dealii::Point<dim> &reference) const override
  {
    const MappedPoint point = map(reference);
    dealii::DerivativeForm<1, dim, dim> jacobian;
    for (int axis = 0; axis < dim; ++axis)
      for (int d = 0; d < dim; ++d)
        jacobian[d][axis] = point.axes[axis][d];
    return jacobian;
  }

private:
  MappedPoint map(const dealii::Point<dim> &reference) const
  {
    return coarse->map(coarse->root(tree), coordinates_of(reference));
  }

  std::shared_ptr<const CoarseMesh> coarse;
  std::uint32_t tree;
};
} // namespace residua::deal_ii
