#include "output/fields.h"

#include "space/tensor_product.h"

#include <map>

namespace residua
{
namespace
{
struct EvenPoints
{
  EvenPoints(const int degree, const int order)
  {
    for (int i = 0; i <= order; ++i)
      grid[0].push_back(static_cast<double>(i) / order);
    grid[1] = grid[2] = grid[0];
    values = values_at(degree + 1, grid[0]);
  }

  ReferenceGrid grid;
  Matrix1D values;
};
} // namespace

LagrangePiece make_piece(const Space &space, const Vector &u,
                         const std::vector<std::string> &components,
                         const std::vector<Field> &indicators)
{
  const LocalMesh &mesh = space.mesh();
  LagrangePiece piece;
  piece.dimension = space.dimension();
  for (const std::string &name : components)
    piece.point_fields.push_back({name, 1, false, {}});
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
    const EvenPoints &points = known.try_emplace({degree, order}, degree, order).first->second;
    piece.orders.push_back(order);
    degrees.values.push_back(degree);
    materials.values.push_back(mesh.coarse->material(mesh.cells[cell].tree).id);
    levels.values.push_back(mesh.cells[cell].level);

    mesh.coarse->map(mesh.cells[cell], points.grid, mapped);
    for (const MappedPoint &point : mapped)
      piece.points.insert(piece.points.end(), point.x.begin(), point.x.end());
    const std::vector<double> values =
        apply_to_cell({&points.values, &points.values, &points.values}, space.dimension(),
                      space.components(), &u[space.offset(cell)]);
    const double *next = values.data();
    for (Field &field : piece.point_fields)
    {
      field.values.insert(field.values.end(), next, next + mapped.size());
      next += mapped.size();
    }
  }
  piece.cell_fields = {degrees, levels, materials};
  piece.cell_fields.insert(piece.cell_fields.end(), indicators.begin(), indicators.end());
  piece.cell_fields.push_back(
      {"rank", 1, true, std::vector<double>(mesh.owned, space.ranks().rank())});
  return piece;
}
} // namespace residua
