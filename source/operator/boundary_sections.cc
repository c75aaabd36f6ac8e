#include "operator/boundary_sections.h"

#include "base/text.h"
#include "mesh/boundary_groups.h"
#include "operator/boundary_condition.h"

#include <fmt/format.h>

#include <algorithm>

namespace residua
{
namespace
{
using Groups = std::vector<MeshDescription::Group>;

bool is_default(const Groups &boundaries, const std::string &word)
{
  return word == "default" ||
         (equal_but_for_case(word, "default") &&
          std::none_of(boundaries.begin(), boundaries.end(),
                       [&](const MeshDescription::Group &group) { return group.name == word; }));
}
} // namespace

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
              : chosen[find_boundary(boundaries, word, section.keys.location(), {"default"})];
      if (choice != nullptr && choice != &section)
        throw InputError(section.keys.location(),
                         fmt::format("the boundary '{}' already has a condition, at {}. {}", word,
                                     choice->keys.location().text(), boundary_listing(boundaries)));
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
                    fmt::join(missing, "', '"), fmt::join(missing, ", "),
                    boundary_listing(boundaries)));
  return conditions;
}
} // namespace residua
