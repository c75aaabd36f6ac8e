#include "mesh/boundary_groups.h"
#include "base/text.h"

#include <fmt/format.h>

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

std::string boundary_listing(const std::vector<MeshDescription::Group> &boundaries)
{
  std::vector<std::string> entries;
  entries.reserve(boundaries.size());
  for (const auto &[id, name] : boundaries)
    entries.push_back(name == std::to_string(id) ? name : fmt::format("'{}' ({})", name, id));
  if (entries.empty())
    return "The mesh has no boundary.";
  return fmt::format("The mesh's boundaries: {}.", fmt::join(entries, ", "));
}

std::size_t find_boundary(const std::vector<MeshDescription::Group> &boundaries,
                          const std::string &word, const Location &where,
                          const std::vector<std::string> &other_words)
{
  std::vector<std::string> names;
  names.reserve(boundaries.size());
  for (const auto &boundary : boundaries)
    names.push_back(boundary.name);
  if (const std::optional<std::string> name = spelled_as(word, names))
    return std::find(names.begin(), names.end(), *name) - names.begin();
  for (std::size_t b = 0; b < boundaries.size(); ++b)
    if (std::to_string(boundaries[b].id) == word)
      return b;

  names.insert(names.end(), other_words.begin(), other_words.end());
  const std::optional<std::string> nearest = nearest_name(word, names);
  throw InputError(where, fmt::format("the mesh has no boundary '{}'. {}{}", word,
                                      nearest ? fmt::format("Did you mean '{}'? ", *nearest) : "",
                                      boundary_listing(boundaries)));
}
} // namespace residua
