#include "deal_ii/rough_data.h"

#include "deal_ii/coarse_geometry.h"
#include "deal_ii/mirror.h"
#include "space/tensor_product.h"

namespace residua::deal_ii
{
namespace
{
/// The polynomial with these values in n Gauss points a direction.
double interpolated(const double *const nodal, const unsigned n, const int dimension,
                    const Coordinates &point)
{
  std::array<Matrix1D, 3> rows;
  for (int d = 0; d < dimension; ++d)
    rows[d] = values_at(n, {point[d]});
  return apply_to_cell({&rows[0], &rows[1], &rows[2]}, dimension, 1, nodal)[0];
}
} // namespace

template <int dim>
RoughData<dim>::RoughData(const State<dim> &state, const Operator &form_)
  : form(form_)
  , table(form.loads().at(state.time()))
{
  const auto index_of = [&](const unsigned cell)
  { return state.parts().space->mesh->cells[cell]->active_cell_index(); };
  for (const auto &[cell, part] : table->cells)
    if (part.moments)
      cells[index_of(cell)] = cell;
  for (const auto &[face, part] : table->faces)
    if (const FaceSide &side = form.space().mesh().faces[face].inner; part.moments)
      faces[{index_of(side.cell), side.face}] = face;
}

template <int dim>
unsigned RoughData<dim>::nodes_for(const unsigned cell, const int dimension,
                                   const unsigned points) const
{
  const unsigned least = form.space().degree(cell) + 1;
  return std::clamp<unsigned>(std::lround(std::pow(points, 1. / dimension)), least, least + 2);
}

template <int dim>
std::vector<double> RoughData<dim>::source(const dealii::FEValues<dim> &values,
                                           const unsigned row) const
{
  const auto cell = cells.find(values.get_cell()->active_cell_index());
  if (cell == cells.end())
    return {};
  const unsigned n = nodes_for(cell->second, dim, values.n_quadrature_points);
  const double *const nodal = &Loads::source(table->cells.at(cell->second), n)[row * power(n, dim)];
  std::vector<double> projected;
  for (const dealii::Point<dim> &point : values.get_quadrature().get_points())
    projected.push_back(interpolated(nodal, n, dim, coordinates_of(point)));
  return projected;
}

template <int dim>
std::vector<double> RoughData<dim>::boundary_shift(const dealii::FEFaceValues<dim> &values,
                                                   const unsigned row) const
{
  std::vector<double> shifts(values.n_quadrature_points);
  const unsigned number = values.get_face_number();
  const auto face = faces.find({values.get_cell()->active_cell_index(), number});
  if (face == faces.end())
    return shifts;
  const unsigned n =
      nodes_for(form.space().mesh().faces[face->second].inner.cell, dim - 1, shifts.size());
  const double *const nodal =
      &form.loads().boundary_shift(*table, face->second, n)[row * power(n, dim - 1)];
  for (unsigned q = 0; q < shifts.size(); ++q)
  {
    Coordinates point = {};
    for (int d = 0; d + 1 < dim; ++d)
      point[d] = values.get_quadrature().point(q)[d];
    // Across y, deal.II's coordinates on a face are (z, x).
    if (dim == 3 && number / 2 == 1)
      std::swap(point[0], point[1]);
    shifts[q] = interpolated(nodal, n, dim - 1, point);
  }
  return shifts;
}

template class RoughData<1>;
template class RoughData<2>;
template class RoughData<3>;
} // namespace residua::deal_ii
