#include "mesh/boundary_groups.h"

#include <algorithm>
#include <string>

namespace residua
{
void name_boundaries(CoarseConnectivity &connectivity, std::vector<MeshDescription::Group> groups)
{
  const auto index_of = [&](const auto &matches)
  {
    return static_cast<unsigned>(std::find_if(groups.begin(), groups.end(), matches) -
                                 groups.begin());
  };
  const unsigned untagged = index_of([](const auto &group) { return group.name == "untagged"; });
  if (untagged == groups.size())
  {
    int id = 0;
    while (index_of([id](const auto &group) { return group.id == id; }) < groups.size())
      ++id;
    groups.push_back({id, "untagged"});
  }

  std::vector<bool> used(groups.size());
  for (CoarseFace &face : connectivity.faces)
    if (face.is_boundary())
    {
      if (face.boundary == no_boundary)
        face.boundary = untagged;
      used[face.boundary] = true;
    }

  std::vector<unsigned> new_index(groups.size());
  for (std::size_t i = 0; i < groups.size(); ++i)
    if (used[i])
    {
      new_index[i] = static_cast<unsigned>(connectivity.boundaries.size());
      const auto &[id, name] = groups[i];
      connectivity.boundaries.push_back({id, name.empty() ? std::to_string(id) : name});
    }
  for (CoarseFace &face : connectivity.faces)
    face.boundary = face.is_boundary() ? new_index[face.boundary] : 0;
}
} // namespace residua
