#include "deal_ii/coarse_geometry.h"
#include "deal_ii/selected.h"
#include "mesh/coarse/curved_map.h"

#include <residua/deal_ii/mesh_generator.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>

namespace residua::deal_ii::detail
{
namespace
{
using Names = std::map<unsigned, std::string>;

std::size_t group_for(std::vector<MeshDescription::Group> &groups, const unsigned id,
                      const Names &names)
{
  for (std::size_t index = 0; index < groups.size(); ++index)
    if (groups[index].id == static_cast<int>(id))
      return index;
  groups.push_back({static_cast<int>(id), names.count(id) > 0 ? names.at(id) : std::to_string(id)});
  return groups.size() - 1;
}

/// Samples the manifolds of a cell by polynomials of one order.
template <int dim>
class Sampler
{
public:
  using Iterator = typename dealii::Triangulation<dim>::active_cell_iterator;

  explicit Sampler(const int order)
    : rule(dealii::Quadrature<1>(line_points(order)))
    , mapping(order)
    , finer(order + 2)
    , nodes(mapping, no_element, rule, dealii::update_quadrature_points)
    , on_face(mapping, no_element, dealii::QGauss<dim - 1>(order + 2),
              dealii::update_quadrature_points | dealii::update_normal_vectors)
    , on_finer_face(finer, no_element, on_face.get_quadrature(), dealii::update_quadrature_points)
  {
  }

  const std::vector<dealii::Point<dim>> &reference_nodes() const { return rule.get_points(); }

  const std::vector<dealii::Point<dim>> &nodes_of(const Iterator &cell)
  {
    nodes.reinit(cell);
    return nodes.get_quadrature_points();
  }

  /// From polynomials of a higher order, on the boundary and between materials.
  double deviation(const Iterator &cell)
  {
    double farthest = 0.;
    for (const unsigned face : cell->face_indices())
      if (cell->face(face)->manifold_id() != dealii::numbers::flat_manifold_id &&
          (cell->at_boundary(face) || cell->neighbor(face)->material_id() != cell->material_id()))
      {
        on_face.reinit(cell, face);
        on_finer_face.reinit(cell, face);
        for (const unsigned q : on_face.quadrature_point_indices())
          farthest = std::max(
              farthest, std::abs((on_finer_face.quadrature_point(q) - on_face.quadrature_point(q)) *
                                 on_face.normal_vector(q)));
      }
    return farthest;
  }

private:
  static std::vector<dealii::Point<1>> line_points(const int order)
  {
    std::vector<dealii::Point<1>> points;
    for (const double s : curve_points(order))
      points.emplace_back(s);
    return points;
  }

  dealii::Quadrature<dim> rule;
  dealii::FE_Nothing<dim> no_element;
  dealii::MappingQ<dim> mapping;
  dealii::MappingQ<dim> finer;
  dealii::FEValues<dim> nodes;
  dealii::FEFaceValues<dim> on_face;
  dealii::FEFaceValues<dim> on_finer_face;
};

template <int dim>
class GeneratorAdapter : public residua::MeshGenerator
{
public:
  GeneratorAdapter(const Selection &selection,
                   std::shared_ptr<const deal_ii::MeshGenerator<dim>> object_)
    : selected(selection, kind)
    , object(std::move(object_))
    , order(selection.section.integer("Geometry order", 8, 1, highest_geometry_order,
                                      "Of the polynomials that follow its manifolds. With 1, the "
                                      "straight cells are the shape."))
  {
  }

  MeshDescription generate() const override
  {
    return selected.run<InputError>(
        [&]
        {
          dealii::Triangulation<dim> grid;
          object->create(grid);
          if (grid.n_levels() == 0 || !grid.all_reference_cells_are_hyper_cube() ||
              grid.has_hanging_nodes())
            selected.refuse("it gives no conforming mesh of quadrilaterals or hexahedra.");
          return describe(grid);
        });
  }

private:
  MeshDescription describe(const dealii::Triangulation<dim> &grid) const
  {
    const Names boundaries = object->boundary_names();
    const Names materials = object->material_names();
    Sampler<dim> sampler(order);
    MeshDescription mesh;
    mesh.dimension = dim;
    for (const dealii::Point<dim> &vertex : grid.get_vertices())
      mesh.nodes.push_back(coordinates_of(vertex));
    mesh.layouts = {{order, {}}};
    std::vector<Coordinates> &reference = mesh.layouts[0].reference_nodes;
    for (const dealii::Point<dim> &node : sampler.reference_nodes())
      reference.push_back(coordinates_of(node));

    for (const auto &cell : grid.active_cell_iterators())
    {
      MeshDescription::Cell &described = mesh.cells.emplace_back();
      described.label = mesh.cells.size();
      described.material = group_for(mesh.materials, cell->material_id(), materials);
      described.layout = 0;
      described.deviation = order > 1 ? sampler.deviation(cell) : 0.;
      const std::vector<dealii::Point<dim>> &nodes = sampler.nodes_of(cell);
      for (unsigned i = 0, corner = 0; i < reference.size(); ++i)
        if (std::all_of(reference[i].begin(), reference[i].end(),
                        [](const double s) { return s == 0. || s == 1.; }))
          described.nodes.push_back(cell->vertex_index(corner++));
        else
        {
          described.nodes.push_back(mesh.nodes.size());
          mesh.nodes.push_back(coordinates_of(nodes[i]));
        }

      for (const auto &face : cell->face_iterators())
        if (face->at_boundary())
        {
          mesh.faces.push_back({{}, group_for(mesh.boundaries, face->boundary_id(), boundaries)});
          for (unsigned k = 0; k < corners_per_face(dim); ++k)
            mesh.faces.back().nodes.push_back(face->vertex_index(k));
        }
    }
    return mesh;
  }

  Selected selected;
  std::shared_ptr<const deal_ii::MeshGenerator<dim>> object;
  int order;
};
} // namespace

template <int dim>
std::unique_ptr<Plugin> adapt_generator(const Selection &selection,
                                        std::shared_ptr<const MeshGenerator<dim>> object)
{
  return std::make_unique<GeneratorAdapter<dim>>(selection, std::move(object));
}

template std::unique_ptr<Plugin> adapt_generator(const Selection &,
                                                 std::shared_ptr<const MeshGenerator<1>>);
template std::unique_ptr<Plugin> adapt_generator(const Selection &,
                                                 std::shared_ptr<const MeshGenerator<2>>);
template std::unique_ptr<Plugin> adapt_generator(const Selection &,
                                                 std::shared_ptr<const MeshGenerator<3>>);
} // namespace residua::deal_ii::detail
