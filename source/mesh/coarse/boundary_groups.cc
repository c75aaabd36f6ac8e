#include "mesh/coarse/boundary_groups.h"
#include "base/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <string>
#include <utility>

namespace residua
{
namespace
{
void drop_empty(std::vector<BoundaryGroup> &groups)
{
  groups.erase(std::remove_if(groups.begin(), groups.end(),
                              [](const BoundaryGroup &group) { return group.boundaries.empty(); }),
               groups.end());
}
} // namespace

void name_boundaries(CoarseConnectivity &connectivity)
{
  auto &[groups, tags] = connectivity.named;
  const auto untagged = static_cast<unsigned>(
      std::find_if(groups.begin(), groups.end(),
                   [](const auto &group) { return group.name == untagged_name; }) -
      groups.begin());
  if (untagged == groups.size())
    connectivity.named.add(untagged_name);
  connectivity.groups.clear();
  connectivity.boundaries.clear();
  for (auto &[id, name] : groups)
  {
    if (name.empty())
      name = std::to_string(id);
    connectivity.groups.push_back({id, name, {}});
  }

  std::map<std::vector<unsigned>, std::vector<CoarseFace *>> alike;
  const std::vector<unsigned> no_tags = {untagged};
  for (std::size_t face = 0; face < connectivity.faces.size(); ++face)
    if (connectivity.faces[face].is_boundary())
    {
      const auto own = tags.find(face);
      alike[own != tags.end() && !own->second.empty() ? own->second : no_tags].push_back(
          &connectivity.faces[face]);
    }
  for (const auto &[members, faces] : alike)
  {
    const auto boundary = static_cast<unsigned>(connectivity.boundaries.size());
    connectivity.boundaries.push_back(groups[members.front()]);
    for (const unsigned group : members)
      connectivity.groups[group].boundaries.push_back(boundary);
    for (CoarseFace *const face : faces)
      face->boundary = boundary;
  }
  drop_empty(connectivity.groups);
}

void drop_empty_boundaries(CoarseConnectivity &connectivity)
{
  std::vector<std::optional<unsigned>> new_index(connectivity.boundaries.size());
  for (const CoarseFace &face : connectivity.faces)
    if (face.is_boundary())
      new_index[face.boundary] = 0;
  const std::vector<MeshDescription::Group> before = std::exchange(connectivity.boundaries, {});
  for (std::size_t b = 0; b < before.size(); ++b)
    if (new_index[b])
    {
      new_index[b] = static_cast<unsigned>(connectivity.boundaries.size());
      connectivity.boundaries.push_back(before[b]);
    }

  for (CoarseFace &face : connectivity.faces)
    face.boundary = face.is_boundary() ? new_index[face.boundary].value_or(0) : 0;
  for (BoundaryGroup &group : connectivity.groups)
    for (const unsigned boundary : std::exchange(group.boundaries, {}))
      if (const std::optional<unsigned> index = new_index[boundary])
        group.boundaries.push_back(*index);
  drop_empty(connectivity.groups);
}

std::vector<BoundaryGroup> shown_groups(std::vector<BoundaryGroup> groups)
{
  for (BoundaryGroup &group : groups)
    if (group.name == untagged_name)
      for (const unsigned boundary : std::exchange(group.boundaries, {}))
        if (std::none_of(groups.begin(), groups.end(),
                         [&](const BoundaryGroup &other) { return other.holds(boundary); }))
          group.boundaries.push_back(boundary);
  drop_empty(groups);
  return groups;
}

std::vector<std::string> names_of(const std::vector<BoundaryGroup> &groups,
                                  const std::vector<unsigned> &boundaries)
{
  std::vector<BoundaryGroup> rising = shown_groups(groups);
  std::stable_sort(rising.begin(), rising.end(),
                   [](const BoundaryGroup &a, const BoundaryGroup &b)
                   { return a.boundaries.size() < b.boundaries.size(); });
  std::vector<std::string> names;
  for (const unsigned boundary : boundaries)
    if (const std::string &name =
            std::find_if(rising.begin(), rising.end(),
                         [&](const BoundaryGroup &group) { return group.holds(boundary); })
                ->name;
        std::find(names.begin(), names.end(), name) == names.end())
      names.push_back(name);
  return names;
}

std::string boundary_listing(const std::vector<BoundaryGroup> &groups)
{
  std::vector<std::string> entries;
  entries.reserve(groups.size());
  for (const auto &[id, name, boundaries, is_axis] : shown_groups(groups))
    entries.push_back(name == std::to_string(id) ? name : fmt::format("'{}' ({})", name, id));
  if (entries.empty())
    return "The mesh has no boundary.";
  return fmt::format("The mesh's boundaries: {}.", fmt::join(entries, ", "));
}

const BoundaryGroup &find_group(const std::vector<BoundaryGroup> &groups, const std::string &word,
                                const Location &where, const std::vector<std::string> &other_words)
{
  std::vector<std::string> names;
  names.reserve(groups.size());
  for (const BoundaryGroup &group : groups)
    names.push_back(group.name);
  if (const std::optional<std::string> name = spelled_as(word, names))
    return groups[std::find(names.begin(), names.end(), *name) - names.begin()];
  for (const BoundaryGroup &group : groups)
    if (std::to_string(group.id) == word)
      return group;

  names.insert(names.end(), other_words.begin(), other_words.end());
  const std::optional<std::string> nearest = nearest_name(word, names);
  throw InputError(where, fmt::format("the mesh has no boundary '{}'. {}{}", word,
                                      nearest ? fmt::format("Did you mean '{}'? ", *nearest) : "",
                                      boundary_listing(groups)));
}
} // namespace residua
