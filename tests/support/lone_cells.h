#pragma once

#include "mesh/forest/mesh.h"

#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_description.h>

#include <deque>
#include <numeric>
#include <optional>

/// deal.II's copies of the straight cells of a mesh on one rank, each in a triangulation of its
/// own, since none could hold all. Neighbors are found by their places alone.
template <int dim>
class LoneCells
{
public:
  using Point = dealii::Point<dim>;
  using Reference = dealii::GeometryInfo<dim>;

  explicit LoneCells(std::shared_ptr<const residua::LocalMesh> mesh)
    : ours(std::move(mesh))
  {
    dealii::CellData<dim> data;
    std::iota(data.vertices.begin(), data.vertices.end(), 0U);
    for (const residua::Cell &cell : ours->cells)
    {
      const std::vector<Point> vertices = vertices_of(cell);
      triangulations.emplace_back().create_triangulation(vertices, {data}, dealii::SubCellData());
      bounds.emplace_back(vertices).extend(1e-10);
    }
  }

  /// They are made anew if the last call was for another mesh.
  static const LoneCells &of(const residua::Mesh &mesh)
  {
    static std::unique_ptr<LoneCells> last;
    if (!last || last->ours != mesh.local())
      last = std::make_unique<LoneCells>(mesh.local());
    return *last;
  }

  std::size_t size() const { return triangulations.size(); }
  auto operator[](const unsigned cell) const { return triangulations[cell].begin_active(); }

  /// By Newton's method, as deal.II's inverse mapping stops short of round-off.
  Point reference_point(const unsigned cell, const Point &x) const
  {
    Point point;
    for (int iteration = 0; iteration < 7; ++iteration)
    {
      dealii::Tensor<1, dim> miss = x;
      dealii::Tensor<2, dim> jacobian;
      for (const unsigned v : Reference::vertex_indices())
      {
        const dealii::Tensor<1, dim> vertex = (*this)[cell]->vertex(v);
        miss -= Reference::d_linear_shape_function(point, v) * vertex;
        jacobian += outer_product(vertex, Reference::d_linear_shape_function_gradient(point, v));
      }
      point += invert(jacobian) * miss;
    }
    return point;
  }

  bool is_on_boundary(const unsigned cell, const unsigned face) const
  {
    const residua::Cell &own = ours->cells[cell];
    return ours->coarse->face(own.tree, face).is_boundary() &&
           own.position[face / 2] + face % 2 == std::uint64_t{face % 2} << own.levels[face / 2];
  }

  struct Behind
  {
    unsigned cell;
    /// How many such faces make up its own.
    int subfaces;
  };

  /// The other cell that has all of that face, if there is one.
  std::optional<Behind> behind(const unsigned cell, const unsigned face) const
  {
    std::vector<Point> corners;
    for (unsigned v = 0; v < Reference::vertices_per_face; ++v)
      corners.push_back((*this)[cell]->vertex(Reference::face_to_cell_vertices(face, v)));
    for (unsigned other = 0; other < size(); ++other)
    {
      std::vector<Point> there;
      for (const Point &x : corners)
        if (other != cell && bounds[other].point_inside(x))
          if (const Point point = reference_point(other, x);
              Reference::is_inside_unit_cell(point, 1e-9))
            there.push_back(point);
      if (there.size() < corners.size())
        continue;
      int subfaces = 1;
      for (unsigned d = 0; d < dim; ++d)
        if (const double side = dealii::BoundingBox<dim>(there).side_length(d); side > 1e-9)
          subfaces *= static_cast<int>(std::lround(1. / side));
      return Behind{other, subfaces};
    }
    return std::nullopt;
  }

private:
  std::vector<Point> vertices_of(const residua::Cell &cell) const
  {
    const residua::Corners corners = ours->coarse->corners(cell.tree);
    std::vector<Point> vertices(Reference::vertices_per_cell);
    for (const unsigned v : Reference::vertex_indices())
    {
      Point in_tree;
      for (unsigned d = 0; d < dim; ++d)
        in_tree[d] = std::ldexp(cell.position[d] + (v >> d) % 2, -cell.levels[d]);
      for (const unsigned k : Reference::vertex_indices())
        for (unsigned d = 0; d < dim; ++d)
          vertices[v][d] += Reference::d_linear_shape_function(in_tree, k) * corners[k][d];
    }
    return vertices;
  }

  std::shared_ptr<const residua::LocalMesh> ours;
  std::deque<dealii::Triangulation<dim>> triangulations;
  std::vector<dealii::BoundingBox<dim>> bounds;
};
