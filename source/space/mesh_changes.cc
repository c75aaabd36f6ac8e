#include "space/mesh_changes.h"

namespace residua
{
MeshChanges::MeshChanges(const Space &space)
  : shapes(space.mesh().owned)
  , follows(shapes.size())
{
  for (unsigned cell = 0; cell < shapes.size(); ++cell)
    degrees.push_back(space.degree(cell));
  merged_degrees = degrees;
}
} // namespace residua
