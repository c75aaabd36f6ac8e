#include "elements/discontinuous_elements.h"

#include "elements/boxes.h"
#include "elements/simplex_modes.h"

namespace residua
{
Operator DiscontinuousElements::form(const Problem &problem,
                                     const std::shared_ptr<const Space> &space) const
{
  const std::shared_ptr<const Geometry> geometry = make_geometry(problem, space);
  if (space->has_simplices())
    return {problem, geometry, std::make_shared<SimplexModes>(geometry)};
  return {problem, geometry, std::make_shared<Boxes>(geometry)};
}
} // namespace residua
