#include "simulation/checks/source_paths.h"

#include "formula/enclosure.h"
#include "mesh/coarse/tree_search.h"
#include "operator/point_loads.h"

#include <algorithm>

namespace residua
{
namespace
{
class Path
{
public:
  Path(const PointSource &source_, const CoarseMesh &mesh_, const TreeSearch &search_,
       const double duration_)
    : source(source_)
    , mesh(mesh_)
    , bounds(mesh.bounds())
    , search(search_)
    , positions(source.position)
    , duration(duration_)
  {
    if (duration > 0. && !source.position.is_constant())
      follow({0., duration});
  }

  bool is_inside(const double time) const
  {
    return search.holder(position_of(source, time)).has_value();
  }

  /// The times just before and after it enters or leaves.
  std::vector<double> crossings;

private:
  /// Halves the interval while the source may move noticeably within the mesh's bounds.
  void follow(const formula::Range times)
  {
    const std::vector<formula::Enclosure> &box = positions.enclose_along(Variable::t, times, 2);
    const double margin = 1e-6 * mesh.diameter();
    double way = 0.;
    for (int d = 0; d < mesh.dimension(); ++d)
    {
      if (box[d].range.low > bounds[1][d] + margin || box[d].range.high < bounds[0][d] - margin)
        return;
      way = std::max(way, box[d].range.width());
    }
    // A path without bounds must not be followed for ever.
    const double briefest = std::isfinite(way) ? 1e-11 : 1e-5;
    if (way < 0.005 * mesh.diameter() || times.width() < briefest * duration)
      return find_crossing(times, way / times.width());
    follow({times.low, times.middle()});
    follow({times.middle(), times.high});
  }

  /// The cells and the coarse mesh differ by round-off on what is inside, so the moment in doubt
  /// gets a step of its own.
  void find_crossing(formula::Range times, const double speed)
  {
    const bool was_inside = is_inside(times.low);
    if (was_inside == is_inside(times.high))
      return;
    while (times.width() > 1e-15 * duration)
      (is_inside(times.middle()) == was_inside ? times.low : times.high) = times.middle();
    const double doubt =
        std::clamp(1e-7 * mesh.diameter() / speed, 1e-10 * duration, 1e-6 * duration);
    crossings.insert(crossings.end(), {times.high - doubt, times.high + doubt});
  }

  const PointSource &source;
  const CoarseMesh &mesh;
  const std::array<Coordinates, 2> bounds;
  const TreeSearch &search;
  formula::Encloser positions;
  const double duration;
};
} // namespace

void follow_point_sources(Case &input, const CoarseMesh &mesh)
{
  const std::vector<PointSource> &sources = input.problem.point_sources;
  if (sources.empty())
    return;
  const std::string key = "Point sources";
  const Parameters equation = input.root.subsection("Equation");
  const TreeSearch search(mesh);
  const Formula jump = Formula::parse("t < a", {"a"});
  std::vector<Formula> in_time = {input.problem.data.in_time};
  for (std::size_t s = 0; s < sources.size(); ++s)
  {
    const Path path(sources[s], mesh, search, input.problem.data.end_time);
    const std::string name = "point " + std::to_string(s + 1);
    if (!path.crossings.empty())
      ParameterFile::warn(equation, key,
                          name +
                              " is outside the mesh for a part of the run, and adds nothing then.");
    else if (!path.is_inside(0.))
      throw InputError(equation.location(key), name + " of 'Point sources' lies outside the mesh.");
    for (const double time : path.crossings)
      in_time.push_back(jump.of(Formula::constant(time)));
  }
  input.problem.data.in_time = Formula::join(in_time);
}
} // namespace residua
