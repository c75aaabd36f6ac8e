#include "problem/boundary_sections.h"

#include "base/text.h"
#include "mesh/coarse/boundary_groups.h"
#include "parameters/parameter_file.h"
#include "problem/axis_condition.h"
#include "problem/boundary_condition.h"
#include "problem/face_rules.h"
#include "problem/forcing.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

namespace residua
{
namespace
{
using Groups = std::vector<BoundaryGroup>;

/// A section, and the word of its title that applies.
struct Claim
{
  const BoundarySection *section = nullptr;
  std::string word;
};

bool is_default(const Groups &groups, const std::string &word)
{
  return word == "default" ||
         (equal_but_for_case(word, "default") &&
          std::none_of(groups.begin(), groups.end(),
                       [&](const BoundaryGroup &group) { return group.name == word; }));
}

/// That on each group, and then that on `default`.
std::vector<Claim> claims_on(const Groups &groups, const std::vector<BoundarySection> &sections)
{
  std::vector<Claim> claims(groups.size() + 1);
  for (const BoundarySection &section : sections)
    for (const std::string &word : split(section.names, ','))
    {
      const Location where = section.keys.location();
      Claim &claim = is_default(groups, word)
                         ? claims.back()
                         : claims[&find_group(groups, word, where, {"default"}) - groups.data()];
      if (claim.section != nullptr && claim.section != &section)
        throw InputError(where, fmt::format("the boundary '{}' already has a condition, at {}. {}",
                                            word, claim.section->keys.location().text(),
                                            boundary_listing(groups)));
      claim = {&section, word};
    }
  return claims;
}

/// Whether a group has faces that are in no earlier one.
bool has_own_faces(const Groups &groups, const std::size_t group)
{
  const std::vector<unsigned> &boundaries = groups[group].boundaries;
  return std::any_of(boundaries.begin(), boundaries.end(),
                     [&](const unsigned boundary)
                     {
                       return std::none_of(groups.data(), &groups[group],
                                           [&](const BoundaryGroup &earlier)
                                           { return earlier.holds(boundary); });
                     });
}

/// Common faces go to the claim on the earlier group, unless that would leave the other nothing.
void settle(const Claim &one, const Claim &other, const bool other_keeps_faces)
{
  if (ParameterFile::have_same_values(one.section->keys, other.section->keys))
    return;
  if (other_keeps_faces)
    return ParameterFile::warn(
        other.section->keys, "Type",
        fmt::format("the faces that '{}' shares with '{}' get the condition of the latter, which "
                    "comes first in the mesh.",
                    other.word, one.word));
  throw InputError(other.section->keys.location(),
                   fmt::format("the boundaries '{0}' and '{1}' share faces, but '{1}' has another "
                               "condition, at {2}. A face takes one: name only one of the two, and "
                               "leave the other faces to 'subsection Boundary default'.",
                               other.word, one.word, one.section->keys.location().text()));
}
} // namespace

BoundarySections::BoundarySections(Parameters &root, const Physics &physics, const Formula &exact)
  : axis{"", ParameterFile::from_text("").root(),
         std::make_shared<AxisCondition>(physics.components().size())}
  , mesh_section(root.subsection("Mesh").location())
{
  for (const std::string &names : root.subsection_family("Boundary"))
  {
    Parameters keys = root.subsection("Boundary " + names);
    if (const std::shared_ptr<Boundary> own = physics.boundary(keys, exact))
      sections.push_back({names, keys, own});
    else if (is_contact(keys))
      add_contact(keys, physics);
    else
      sections.push_back({names, keys, std::make_shared<BoundaryCondition>(keys, physics, exact)});
  }
}

void BoundarySections::add_contact(Parameters &keys, const Physics &physics)
{
  const std::vector<std::string> names = physics.components();
  const auto m = static_cast<unsigned>(names.size());
  read_boundary_kinds(keys, m);
  Formula typed = keys.formula("Conductance", "",
                               "The flux through a contact, per jump: one formula, or one for each "
                               "component. It may use the means of the two sides' components.",
                               {{1, m}, false, names});
  if (typed.size() == 0)
  {
    keys.reject("Conductance", "a contact needs one.");
    typed = Formula::constant(1.);
  }
  if (!physics.traits().viscous)
    keys.reject("Type", "a contact needs an equation with diffusion.");
  keys.demand_not_negative("Conductance", "the conductance", typed);
  typed = typed + Formula::parse(zeros(m));
  contacts.push_back({keys, typed, StateFormula(typed, m)});
}

/// Values on a line hold nothing, whatever the method would make of them.
void BoundarySections::give_axis_its_own(const BoundaryGroup &group,
                                         std::vector<const BoundarySection *> &conditions) const
{
  std::vector<const BoundarySection *> replaced;
  for (const unsigned boundary : group.boundaries)
    replaced.push_back(std::exchange(conditions[boundary], &axis));
  for (const BoundarySection *const section : replaced)
    if (section != nullptr && section->keys.is_set("Value") &&
        std::count(conditions.begin(), conditions.end(), section) == 0)
      ParameterFile::warn(section->keys, "Value",
                          "it has no effect, since these faces lie on the axis and have no area.");
}

Formula BoundarySections::ambient_state() const
{
  for (const BoundarySection &section : sections)
    if (Formula state = section.condition->ambient_state();
        state.size() > 0 && !state.depends_on_normal())
      return state;
  return {};
}

std::vector<const BoundarySection *> BoundarySections::assign(const Groups &groups) const
{
  const std::vector<Claim> claims = claims_on(groups, sections);
  std::size_t count = 0;
  for (const BoundaryGroup &group : groups)
    count = std::max<std::size_t>(count, group.boundaries.back() + 1);

  // `untagged` yields to any other name, and `default` to all.
  std::vector<const BoundarySection *> conditions(count, claims.back().section);
  std::vector<const Claim *> by_name(count, nullptr);
  for (std::size_t g = 0; g < groups.size(); ++g)
    for (const unsigned boundary : groups[g].boundaries)
    {
      const bool yields = groups[g].name == untagged_name;
      if (claims[g].section == nullptr || (yields && by_name[boundary] != nullptr))
        continue;
      if (by_name[boundary] != nullptr)
      {
        settle(*by_name[boundary], claims[g], has_own_faces(groups, g));
        continue;
      }
      conditions[boundary] = claims[g].section;
      if (!yields)
        by_name[boundary] = &claims[g];
    }

  for (const BoundaryGroup &group : groups)
    if (group.is_axis)
      give_axis_its_own(group, conditions);

  std::vector<unsigned> bare;
  for (unsigned boundary = 0; boundary < count; ++boundary)
    if (conditions[boundary] == nullptr)
      bare.push_back(boundary);
  if (bare.empty())
    return conditions;
  // To name a group with faces that have a condition would be the next error.
  const std::vector<std::string> missing = names_of(groups, bare);
  const bool can_be_named =
      std::none_of(groups.begin(), groups.end(),
                   [&](const BoundaryGroup &group)
                   {
                     return group.name != untagged_name &&
                            std::count(missing.begin(), missing.end(), group.name) > 0 &&
                            !std::includes(bare.begin(), bare.end(), group.boundaries.begin(),
                                           group.boundaries.end());
                   });
  throw InputError(
      sections.empty() ? mesh_section : sections.back().keys.location(),
      fmt::format(
          "no boundary condition for {}'{}'. Add {}'subsection Boundary default'. {}",
          can_be_named ? "" : "some faces of ", fmt::join(missing, "', '"),
          can_be_named ? fmt::format("'subsection Boundary {}' or ", fmt::join(missing, ", ")) : "",
          boundary_listing(groups)));
}
} // namespace residua
