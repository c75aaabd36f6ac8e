#include "spacing.h"

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/grid/grid_generator.h>

#include <sstream>

namespace
{
using namespace residua;

template <int dim>
Coordinates coordinates_of(const dealii::Point<dim> &point)
{
  Coordinates x = {};
  for (int d = 0; d < dim; ++d)
    x[d] = point[d];
  return x;
}

std::size_t group_for(std::vector<MeshDescription::Group> &groups, const unsigned id)
{
  for (std::size_t index = 0; index < groups.size(); ++index)
    if (groups[index].id == static_cast<int>(id))
      return index;
  groups.push_back({static_cast<int>(id), std::to_string(id)});
  return groups.size() - 1;
}

template <int dim>
MeshDescription describe(const dealii::Triangulation<dim> &grid, const int order)
{
  MeshDescription mesh;
  mesh.dimension = dim;
  for (const dealii::Point<dim> &vertex : grid.get_vertices())
    mesh.nodes.push_back(coordinates_of(vertex));
  mesh.layouts = {lobatto_layout(dim, order)};
  const std::vector<Coordinates> &reference = mesh.layouts[0].reference_nodes;
  std::vector<dealii::Point<dim>> points(reference.size());
  for (std::size_t i = 0; i < points.size(); ++i)
    for (int d = 0; d < dim; ++d)
      points[i][d] = reference[i][d];

  const dealii::MappingQ<dim> mapping(order);
  const dealii::FE_Nothing<dim> no_element;
  dealii::FEValues<dim> values(mapping, no_element, dealii::Quadrature<dim>(points),
                               dealii::update_quadrature_points);
  for (const auto &cell : grid.active_cell_iterators())
  {
    values.reinit(cell);
    MeshDescription::Cell described = {{},
                                       mesh.cells.size() + 1,
                                       MeshDescription::Shape::box,
                                       group_for(mesh.materials, cell->material_id()),
                                       0};
    for (unsigned i = 0, corner = 0; i < reference.size(); ++i)
      if (is_corner(reference[i]))
        described.nodes.push_back(cell->vertex_index(corner++));
      else
      {
        described.nodes.push_back(mesh.nodes.size());
        mesh.nodes.push_back(coordinates_of(values.quadrature_point(i)));
      }
    mesh.cells.push_back(described);

    for (const auto &face : cell->face_iterators())
      if (face->at_boundary())
      {
        mesh.faces.push_back({{}, group_for(mesh.boundaries, face->boundary_id())});
        for (unsigned k = 0; k < 1U << (dim - 1); ++k)
          mesh.faces.back().nodes.push_back(face->vertex_index(k));
      }
  }
  return mesh;
}

class DealII : public MeshGenerator
{
public:
  explicit DealII(Parameters &parameters)
    : dimension(parameters.dimension())
    , function(parameters.text("Function", "hyper_cube", "Its name in deal.II's GridGenerator."))
    , arguments(parameters.text("Arguments", "0 : 1 : true",
                                "All but the triangulation, separated by ':'; a point as 'x, y'."))
    , order(parameters.integer("Geometry order", 8, 1, 12,
                               "Of the polynomials that follow its manifolds."))
    , where(parameters.location("Function"))
  {
  }

  MeshDescription generate() const override
  {
    return dimension == 1 ? generate_in<1>() : dimension == 2 ? generate_in<2>() : generate_in<3>();
  }

private:
  template <int dim>
  MeshDescription generate_in() const
  {
    dealii::Triangulation<dim> grid;
    try
    {
      dealii::GridGenerator::generate_from_name_and_arguments(grid, function, arguments);
    }
    catch (const dealii::ExceptionBase &error)
    {
      std::ostringstream cause;
      error.print_info(cause);
      std::istringstream words(cause.str());
      std::string text;
      for (std::string word; words >> word;)
        text += " " + word;
      throw InputError(where, "deal.II cannot make '" + function + "' from '" + arguments +
                                  "' in " + std::to_string(dim) + "D:" + text);
    }
    if (grid.n_active_cells() == 0 || !grid.all_reference_cells_are_hyper_cube() ||
        grid.has_hanging_nodes())
      throw InputError(where, "'" + function +
                                  "' gives no conforming mesh of quadrilaterals or hexahedra.");
    return describe(grid, order);
  }

  int dimension;
  std::string function;
  std::string arguments;
  int order;
  Location where;
};
} // namespace

RESIDUA_PLUGIN(DealII, "deal-ii",
               "A function of deal.II's GridGenerator; boundaries go by their ids.")
