#include "problem/face_rules.h"

#include "base/text.h"
#include "mesh/coarse/boundary_groups.h"
#include "mesh/coarse/description_checks.h"
#include "mesh/reference_cell.h"
#include "parameters/parameter_file.h"
#include "parameters/section.h"
#include "problem/forcing.h"
#include "problem/point_list.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <set>

namespace residua
{
namespace
{
/// The centre of a face, and then points all over it.
std::vector<Site> sites_on(const CoarseMesh &mesh, const std::size_t face)
{
  const int dim = mesh.dimension();
  const Cell cell = mesh.root(static_cast<std::uint32_t>(face / faces_per_cell(dim)));
  const auto number = static_cast<unsigned>(face % faces_per_cell(dim));
  const std::array<unsigned, 2> along = directions_along(number);
  std::vector<Site> sites;
  const auto add = [&](const double a, const double b)
  {
    Coordinates reference = {};
    reference[along[0]] = a;
    reference[along[1]] = b;
    reference[number / 2] = number % 2;
    sites.push_back(
        {mesh.map(cell, reference).x, cell.tree, 0, mesh.outward_normal(cell, number, reference)});
  };
  add(0.5, mesh.has_simplices() && dim == 3 ? 1. / 3. : 0.5);
  const unsigned count = dim == 3 ? 4 : 16;
  for (unsigned j = 0; j < (dim == 3 ? count : 1); ++j)
    for (unsigned i = 0; dim > 1 && i < count; ++i)
      add((i + 0.5) / count, (j + 0.5) / count);
  return sites;
}

bool has(const std::vector<unsigned> &tags, const unsigned group)
{
  return std::find(tags.begin(), tags.end(), group) != tags.end();
}
} // namespace

bool is_contact(const Parameters &section)
{
  const Setting *const type = ParameterFile::content(section).find_setting("Type");
  return type != nullptr && equal_but_for_case(type->value, "contact");
}

FaceRules::FaceRules(Parameters root)
{
  unsigned contacts = 0;
  for (const std::string &names : root.subsection_family("Boundary"))
  {
    Parameters keys = root.subsection("Boundary " + names);
    const Rule &rule = rules.emplace_back(
        Rule{keys, split(names, ','),
             keys.formula("Where", "",
                          "A condition in x and the normal. The faces at whose centre it holds "
                          "make this boundary.",
                          {{1}, true}),
             is_contact(keys) ? ++contacts : 0});
    if (rule.contact == 0 && ParameterFile::content(keys).find_setting("Conductance") != nullptr &&
        !keys.is_set("Type"))
      keys.fail(keys.location("Conductance"), "Conductance needs 'Type = contact'.");
    if (rule.where.size() > 0 && (rule.words.size() > 1 || equal_but_for_case(names, "default")))
      keys.reject("Where", "it needs a section with one name, other than 'default'.");
    else if (rule.where.depends_on(Variable::t))
      keys.reject("Where", "it cannot depend on t. Let Value do that.");
  }
}

class FaceRules::Regrouping
{
public:
  explicit Regrouping(CoarseMesh &mesh_)
    : mesh(mesh_)
    , named(mesh.face_groups())
  {
  }

  /// A name that the mesh has is narrowed to the faces that meet the condition. A new one takes
  /// them from their groups.
  void pick(const Rule &rule)
  {
    const std::optional<unsigned> known = group_of(rule.words[0]);
    const unsigned group = known ? *known : named.add(rule.words[0]);
    const bool is_inside = rule.contact > 0 || (!known && !rule.where.depends_on_normal() &&
                                                !meets_boundary(rule.where));
    std::size_t count = 0;
    std::size_t taken = 0;
    divided = 0;
    for (std::size_t face = 0; face < mesh.size() * faces_per_cell(mesh.dimension()); ++face)
    {
      const auto own = named.tags.find(face);
      const bool is_candidate = known       ? own != named.tags.end() && has(own->second, group)
                                : is_inside ? is_interior(face)
                                            : at(face).is_boundary();
      if (!is_candidate)
        continue;
      if (!meets(rule.where, face))
      {
        if (known)
          own->second.erase(std::find(own->second.begin(), own->second.end(), group));
      }
      else if (!picked.insert(face).second)
        ++taken;
      else
      {
        ++count;
        if (!known)
          named.tags[face] = {group};
      }
    }
    tell_of(rule, count, taken, known.has_value());
    if (is_inside && rule.contact == 0)
      remarks.push_back(
          fmt::format("'{}' lies inside the mesh, which is parted there.", rule.words[0]));
  }

  /// A group that also has faces on the boundary stands for those, unless it is a contact.
  void claim_interior_faces(const Rule &rule, const std::string &word)
  {
    const std::optional<unsigned> group = group_of(word);
    std::vector<std::size_t> inside;
    bool has_boundary = false;
    for (const auto &[face, tags] : named.tags)
      if (group && has(tags, *group))
      {
        has_boundary = has_boundary || at(face).is_boundary();
        if (is_interior(face))
          inside.push_back(face);
      }
    if (rule.contact > 0)
      set_contact(rule, word, inside);
    else if (!has_boundary)
      parted.insert(parted.end(), inside.begin(), inside.end());
    else if (!inside.empty() && word != untagged_name)
      remarks.push_back(fmt::format(
          "The condition on '{}' holds on the boundary, and not on its {} interior faces.", word,
          inside.size()));
    if (group && (rule.contact > 0 || !has_boundary))
      claimed.insert(*group);
  }

  std::vector<std::string> finish()
  {
    std::vector<std::string> idle;
    for (unsigned g = 0; g < mesh.face_groups().groups.size(); ++g)
      if (const MeshDescription::Group &group = named.groups[g];
          group.name != untagged_name && claimed.count(g) == 0 &&
          std::none_of(mesh.boundary_groups().begin(), mesh.boundary_groups().end(),
                       [&](const BoundaryGroup &other) { return other.id == group.id; }))
        idle.push_back(group.name);
    if (!idle.empty())
      remarks.push_back(
          fmt::format("Interior or periodic, and without a condition: {}", fmt::join(idle, ", ")));
    if (!picked.empty() || !parted.empty())
      mesh.regroup(std::move(named), parted);
    return remarks;
  }

private:
  const CoarseFace &at(const std::size_t face) const
  {
    const unsigned per_cell = faces_per_cell(mesh.dimension());
    return mesh.face(static_cast<std::uint32_t>(face / per_cell), face % per_cell);
  }

  bool is_interior(const std::size_t face) const { return at(face).neighbor && !at(face).periodic; }

  std::optional<unsigned> group_of(const std::string &word) const
  {
    std::vector<std::string> names;
    for (const MeshDescription::Group &group : named.groups)
      names.push_back(group.name);
    const std::optional<std::string> name = spelled_as(word, names);
    for (unsigned g = 0; g < names.size(); ++g)
      if (name ? names[g] == *name : std::to_string(named.groups[g].id) == word)
        return g;
    return std::nullopt;
  }

  /// Counts the face as `divided` if its centre does not speak for all of it.
  bool meets(const Formula &where, const std::size_t face)
  {
    const std::vector<Site> sites = sites_on(mesh, face);
    const PointList points(mesh, sites.data(), sites.size());
    Vector values;
    points.append(evaluate(where, points.at(0.), storage), 1, values);
    const auto holds = [](const double value) { return std::abs(value) > 0.; };
    const auto held = static_cast<std::size_t>(std::count_if(values.begin(), values.end(), holds));
    divided += held > 0 && held < values.size() ? 1 : 0;
    return holds(values[0]);
  }

  /// Anywhere, so that a boundary that is too short for its faces is not taken for an interior one.
  bool meets_boundary(const Formula &where)
  {
    divided = 0;
    for (std::size_t face = 0; face < mesh.size() * faces_per_cell(mesh.dimension()); ++face)
      if (at(face).is_boundary() && (meets(where, face) || divided > 0))
        return true;
    return false;
  }

  void tell_of(const Rule &rule, const std::size_t count, const std::size_t taken,
               const bool is_known)
  {
    const Location where = rule.keys.location("Where");
    const std::string advice = "Faces are picked before Mesh/Refinements: give the first mesh a "
                               "node where the boundary ends.";
    if (count == 0)
      throw InputError(
          where, fmt::format("Where holds at the centre of no {}{}. {}",
                             is_known           ? "face of the mesh's '" + rule.words[0] + "'"
                             : rule.contact > 0 ? "interior face"
                                                : "face",
                             taken > 0 ? " that an earlier section has left" : "",
                             divided > 0 ? advice
                                         : "The mesh spans " +
                                               span_text(mesh.bounds(), mesh.dimension()) + "."));
    if (taken > 0)
      remarks.push_back(fmt::format("Warning: {}: {} of these faces belong to an earlier section.",
                                    where.text(), taken));
    if (divided > 0)
      remarks.push_back(fmt::format("Warning: {}: Where holds on only a part of {} face{}, where "
                                    "the centre decides. {}",
                                    where.text(), divided, divided > 1 ? "s" : "", advice));
  }

  void set_contact(const Rule &rule, const std::string &word, const std::vector<std::size_t> &faces)
  {
    if (faces.empty())
      throw InputError(rule.keys.location("Type"),
                       fmt::format("a contact lies between cells, but the mesh has no interior "
                                   "faces named '{}'. 'Where' can pick some.",
                                   word));
    for (const std::size_t face : faces)
    {
      if (at(face).contact != 0 && at(face).contact != rule.contact)
        throw InputError(rule.keys.location(),
                         fmt::format("some faces of '{}' already have a contact.", word));
      mesh.set_contact(face, rule.contact);
    }
  }

  CoarseMesh &mesh;
  FaceGroups named;
  std::set<std::size_t> picked;
  std::vector<std::size_t> parted;
  /// The groups whose interior faces have a condition.
  std::set<unsigned> claimed;
  std::size_t divided = 0;
  std::vector<std::string> remarks;
  std::vector<Pack> storage;
};

std::vector<std::string> FaceRules::apply(CoarseMesh &mesh) const
{
  Regrouping regrouping(mesh);
  for (const Rule &rule : rules)
    if (rule.where.size() > 0)
      regrouping.pick(rule);
  for (const Rule &rule : rules)
    for (const std::string &word : rule.words)
      regrouping.claim_interior_faces(rule, word);
  return regrouping.finish();
}
} // namespace residua
