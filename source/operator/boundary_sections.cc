#include "operator/boundary_sections.h"

#include "base/text.h"
#include "operator/boundary_condition.h"

#include <fmt/format.h>

#include <algorithm>

namespace residua
{
namespace
{
using Groups = std::vector<MeshDescription::Group>;

std::string listing(const Groups &boundaries)
{
  std::vector<std::string> entries;
  for (const auto &[id, name] : boundaries)
    entries.push_back(name == std::to_string(id) ? name : fmt::format("'{}' ({})", name, id));
  if (entries.empty())
    return "The mesh has no boundary.";
  return fmt::format("The mesh's boundaries: {}.", fmt::join(entries, ", "));
}

bool is_default(const Groups &boundaries, const std::string &word)
{
  return word == "default" ||
         (equal_but_for_case(word, "default") &&
          std::none_of(boundaries.begin(), boundaries.end(),
                       [&](const MeshDescription::Group &group) { return group.name == word; }));
}
} // namespace

/// A name goes before an id that reads the same.
std::size_t find_boundary(const Groups &boundaries, const std::string &word, const Location &where)
{
  std::vector<std::string> names;
  for (const auto &boundary : boundaries)
    names.push_back(boundary.name);
  if (const std::optional<std::string> name = spelled_as(word, names))
    return std::find(names.begin(), names.end(), *name) - names.begin();
  for (std::size_t b = 0; b < boundaries.size(); ++b)
    if (std::to_string(boundaries[b].id) == word)
      return b;

  names.emplace_back("default");
  const std::optional<std::string> nearest = nearest_name(word, names);
  throw InputError(where, fmt::format("the mesh has no boundary '{}'. {}{}", word,
                                      nearest ? fmt::format("Did you mean '{}'? ", *nearest) : "",
                                      listing(boundaries)));
}

BoundarySections::BoundarySections(Parameters &root, const Physics &physics, const Formula &exact)
  : mesh_section(root.subsection("Mesh").location())
{
  for (const std::string &names : root.subsection_family("Boundary"))
  {
    Parameters keys = root.subsection("Boundary " + names);
    std::shared_ptr<const Boundary> own = physics.boundary(keys, exact);
    sections.push_back(
        {names, keys, own ? own : std::make_shared<BoundaryCondition>(keys, physics, exact)});
  }
}

Formula BoundarySections::ambient_state() const
{
  for (const BoundarySection &section : sections)
    if (Formula state = section.condition->ambient_state();
        state.size() > 0 && !state.depends_on(Variable::nx) && !state.depends_on(Variable::ny) &&
        !state.depends_on(Variable::nz))
      return state;
  return {};
}

std::vector<const BoundarySection *> BoundarySections::assign(const Groups &boundaries) const
{
  // The last entry stands for `default`.
  std::vector<const BoundarySection *> chosen(boundaries.size() + 1, nullptr);
  for (const BoundarySection &section : sections)
    for (const std::string &word : split(section.names, ','))
    {
      const BoundarySection *&choice =
          is_default(boundaries, word)
              ? chosen.back()
              : chosen[find_boundary(boundaries, word, section.keys.location())];
      if (choice != nullptr && choice != &section)
        throw InputError(section.keys.location(),
                         fmt::format("the boundary '{}' already has a condition, at {}. {}", word,
                                     choice->keys.location().text(), listing(boundaries)));
      choice = &section;
    }

  std::vector<const BoundarySection *> conditions;
  std::vector<std::string> missing;
  for (std::size_t b = 0; b < boundaries.size(); ++b)
    if (const BoundarySection *section = chosen[b] != nullptr ? chosen[b] : chosen.back())
      conditions.push_back(section);
    else
      missing.push_back(boundaries[b].name);
  if (!missing.empty())
    throw InputError(
        sections.empty() ? mesh_section : sections.back().keys.location(),
        fmt::format("no boundary condition for '{0}'. Add 'subsection Boundary {1}' or "
                    "'subsection Boundary default'. {2}",
                    fmt::join(missing, "', '"), fmt::join(missing, ", "), listing(boundaries)));
  return conditions;
}
} // namespace residua
