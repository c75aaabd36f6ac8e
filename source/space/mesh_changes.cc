#include "space/mesh_changes.h"

namespace residua
{
MeshChanges::MeshChanges(const Space &space)
  : split(space.mesh().owned)
  , merge(split)
  , follows(split)
{
  for (unsigned cell = 0; cell < split.size(); ++cell)
    degrees.push_back(space.degree(cell));
  merged_degrees = degrees;
}
} // namespace residua
