#include "output/fields.h"

#include "output/vtu_node_order.h"
#include "space/simplex_basis.h"
#include "space/tensor_product.h"

#include "formula/material.h"
#include <map>

namespace residua
{
namespace
{
/// Where a cell is sampled. A simplex cannot be differentiated in its collapsed corner, so it is
/// sampled in Gauss points, from which `to_even` leads on.
struct EvenPoints
{
  EvenPoints(const CoarseMesh &mesh, const int degree, const int order)
  {
    for (int i = 0; i <= order; ++i)
      grid[0].push_back(mesh.has_simplices() ? basis(order + 1).points[i]
                                             : static_cast<double>(i) / order);
    grid[1] = grid[2] = grid[0];
    for (int mirrored = 0; mesh.has_simplices() && mirrored < 2; ++mirrored)
    {
      std::vector<Coordinates> points;
      for (const std::array<int, 4> &weights : vtk_simplex_nodes(mesh.dimension(), order))
        points.push_back({1. - 1. * weights[mirrored] / order,
                          1. * (weights[2] + weights[3]) / order, 1. * weights[3] / order});
      to_even[mirrored] = simplex_values_at(mesh.dimension(), order + 1, points);
    }
    values = values_at(degree + 1, grid[0]);
    std::vector<double> entries(grid[0].size() * (degree + 1));
    for (std::size_t i = 0; i < entries.size(); ++i)
      for (int k = 0; k <= degree; ++k)
        entries[i] +=
            values(i / (degree + 1), k) * basis(degree + 1).derivative.forward(k, i % (degree + 1));
    slopes = Matrix1D(values.rows(), values.columns(), entries);
  }

  ReferenceGrid grid;
  Matrix1D values;
  Matrix1D slopes;
  /// For a right-handed and for a left-handed cell.
  std::array<Matrix1D, 2> to_even;
};

/// Turns the samples of a simplex into those at even points.
void resample(const Matrix1D &matrix, std::vector<MappedPoint> &mapped, std::vector<double> &state)
{
  const std::size_t rows = state.size() / mapped.size();
  for (int j = 0; j < 3; ++j)
    for (const MappedPoint &point : mapped)
      state.push_back(point.x[j]);
  std::vector<double> even((rows + 3) * matrix.rows());
  apply_dense(matrix, rows + 3, state.data(), even.data());
  mapped.resize(matrix.rows());
  for (std::size_t i = 0; i < 3 * mapped.size(); ++i)
    mapped[i % mapped.size()].x[i / mapped.size()] = even[rows * mapped.size() + i];
  state.swap(even);
}

/// Appends the derivatives of a cell's components, as [direction][component][point].
void append_gradient(const Space &space, const double *nodal, const EvenPoints &points,
                     const std::vector<MappedPoint> &mapped, std::vector<double> &state)
{
  const int dim = space.dimension();
  const std::size_t field = state.size();
  state.resize((dim + 1) * field);
  for (int r = 0; r < dim; ++r)
  {
    std::array<const Matrix1D *, 3> matrices = {&points.values, &points.values, &points.values};
    matrices[r] = &points.slopes;
    const std::vector<double> along = apply_to_cell(matrices, dim, space.components(), nodal);
    for (std::size_t q = 0; q < mapped.size(); ++q)
    {
      // By Cramer's rule, d xi_r / d x_j is the measure with e_j for axis r, over the measure.
      const double measure = signed_measure(mapped[q].axes, dim);
      for (int j = 0; j < dim && measure != 0.; ++j)
      {
        auto axes = mapped[q].axes;
        axes[r] = {};
        axes[r][j] = 1.;
        const double factor = signed_measure(axes, dim) / measure;
        for (std::size_t i = q; i < field; i += mapped.size())
          state[(j + 1) * field + i] += factor * along[i];
      }
    }
  }
}

/// Three rows of coordinates, and two for the material.
void list_places(const std::vector<MappedPoint> &mapped, const MeshDescription::Group &material,
                 std::vector<double> &places)
{
  places.clear();
  for (int d = 0; d < 3; ++d)
    for (const MappedPoint &point : mapped)
      places.push_back(point.x[d]);
  places.resize(4 * mapped.size(), material.id);
  places.resize(5 * mapped.size(), material_tag(material.name));
}
} // namespace

std::vector<OutputField> output_fields(const Problem &problem)
{
  std::vector<OutputField> fields = problem.physics->output_fields();
  const Variables &variables = problem.variables;
  const std::size_t plain = fields.empty() ? variables.names.size() : 0;
  for (unsigned c = 0; c < plain; ++c)
    fields.push_back({variables.names[c], variables.from_components.size() > 0
                                              ? variables.from_components[c]
                                              : Formula::variable(state_variable(c))});
  fields.insert(fields.end(), problem.extra_fields.begin(), problem.extra_fields.end());
  return fields;
}

std::string name_of_adjoint(const Problem &problem, const unsigned quantity,
                            const unsigned component)
{
  return "adjoint_" + problem.quantities[quantity].name +
         (problem.components.size() > 1 ? "_" + problem.components[component] : "");
}

bool uses_gradient(const Formula &formula, const unsigned components)
{
  for (unsigned row = components; row < 4 * components; ++row)
    if (formula.depends_on_row(row))
      return true;
  return false;
}

LagrangePiece make_piece(const Space &space, const Vector &u, const double time,
                         const std::vector<OutputField> &fields,
                         const std::vector<Field> &indicators)
{
  const LocalMesh &mesh = space.mesh();
  LagrangePiece piece;
  piece.dimension = space.dimension();
  piece.has_simplices = space.has_simplices();
  std::vector<Formula> formulas;
  for (const auto &[name, formula] : fields)
  {
    piece.point_fields.push_back({name, static_cast<int>(formula.size()), false, {}});
    formulas.push_back(formula);
  }
  const Formula all = Formula::join(formulas);
  const bool needs_gradient = uses_gradient(all, space.components());
  const bool needs_places = all.depends_on_place();
  std::vector<double> values;
  std::vector<double> places;
  Field degrees = {"degree", 1, true, {}};
  Field materials = {"material", 1, true, {}};
  Field levels = {"level", 1, true, {}};

  std::map<std::pair<int, int>, EvenPoints> known;
  std::vector<MappedPoint> mapped;
  for (unsigned cell = 0; cell < mesh.owned; ++cell)
  {
    const int degree = space.degree(cell);
    constexpr int enough_for_the_eye = 4;
    const int order =
        std::max(degree, std::min(mesh.coarse->order(mesh.cells[cell].tree), enough_for_the_eye));
    const EvenPoints &points =
        known.try_emplace({degree, order}, *mesh.coarse, degree, order).first->second;
    piece.orders.push_back(order);
    degrees.values.push_back(degree);
    materials.values.push_back(mesh.coarse->material(mesh.cells[cell].tree).id);
    levels.values.push_back(mesh.cells[cell].level());

    mesh.coarse->map(mesh.cells[cell], points.grid, mapped);

    const double *nodal = &u[space.offset(cell)];
    std::vector<double> state = apply_to_cell({&points.values, &points.values, &points.values},
                                              space.dimension(), space.components(), nodal);
    if (needs_gradient)
      append_gradient(space, nodal, points, mapped, state);
    if (piece.has_simplices)
      resample(points.to_even[signed_measure(mapped[0].axes, space.dimension()) < 0. ? 1 : 0],
               mapped, state);
    for (const MappedPoint &point : mapped)
      piece.points.insert(piece.points.end(), point.x.begin(), point.x.end());
    if (needs_places)
      list_places(mapped, mesh.coarse->material(mesh.cells[cell].tree), places);
    all.evaluate({mapped.size(), places.data(), time, nullptr,
                  places.empty() ? nullptr : &places[3 * mapped.size()], state.data()},
                 room(values, all.size() * mapped.size()));
    const double *next = values.data();
    for (Field &field : piece.point_fields)
    {
      for (std::size_t q = 0; q < mapped.size(); ++q)
        for (int c = 0; c < field.components; ++c)
          field.values.push_back(next[c * mapped.size() + q]);
      next += field.components * mapped.size();
    }
  }
  piece.cell_fields = {degrees, levels, materials};
  piece.cell_fields.insert(piece.cell_fields.end(), indicators.begin(), indicators.end());
  piece.cell_fields.push_back(
      {"rank", 1, true, std::vector<double>(mesh.owned, space.ranks().rank())});
  return piece;
}
} // namespace residua
