#include "indicator/fading.h"

#include <algorithm>

namespace residua
{
Formula fading_at_sources(const Problem &problem, const CoarseMesh &mesh)
{
  const int dim = mesh.dimension();
  if (std::all_of(problem.point_sources.begin(), problem.point_sources.end(),
                  [dim](const PointSource &source)
                  { return dim == 1 && source.position.is_constant(); }))
    return {};
  const Formula least = Formula::parse("min(w, s^(n/2 + 1))", {"w", "s", "n"});
  const Formula scale = Formula::constant(10. / mesh.diameter());
  Formula factor = Formula::constant(1.);
  for (const PointSource &source : problem.point_sources)
  {
    Formula square = Formula::constant(0.);
    for (int d = 0; d < dim; ++d)
    {
      const Formula offset = scale * (Formula::variable(coordinate(d)) - source.position[d]);
      square = square + offset * offset;
    }
    const bool is_on_axis = mesh.is_axisymmetric() && source.position[1].is_zero();
    factor = least.of(Formula::join({factor, square, Formula::constant(is_on_axis ? 3 : dim)}));
  }
  return factor;
}
} // namespace residua
