#include "problem/boundary_integral.h"

#include "mesh/reference_cell.h"
#include "problem/forcing.h"
#include "problem/point_list.h"
#include "space/basis.h"

namespace residua
{
double boundary_integral(const CoarseMesh &mesh, const unsigned boundary, const Formula &formula)
{
  constexpr unsigned n = 12;
  const int dim = mesh.dimension();
  double sum = 0.;
  std::vector<MappedPoint> points;
  std::vector<Pack> storage;
  for (std::uint32_t tree = 0; tree < mesh.size(); ++tree)
    for (unsigned face = 0; face < faces_per_cell(dim); ++face)
    {
      if (!mesh.face(tree, face).is_boundary() || mesh.face(tree, face).boundary != boundary)
        continue;
      ReferenceGrid grid;
      grid.fill(basis(n).points);
      grid[face / 2] = {static_cast<double>(face % 2)};
      mesh.map(mesh.root(tree), grid, points);
      std::vector<Site> sites;
      Vector weights;
      for (std::size_t q = 0; q < points.size(); ++q)
      {
        Site &site = sites.emplace_back(Site{points[q].x, tree, boundary});
        weights.push_back(quadrature(dim - 1, n).weights[q] * mesh.girth(site.x) *
                          face_measure(points[q].axes, face, dim, site.normal));
      }
      const PointList list(mesh, sites.data(), sites.size());
      Vector values;
      list.append(evaluate(formula, list.at(0.), storage), 1, values);
      sum += local_dot(weights.data(), values.data(), values.size());
    }
  return sum;
}
} // namespace residua
