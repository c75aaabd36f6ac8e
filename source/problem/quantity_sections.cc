#include "problem/quantity_sections.h"

#include "base/text.h"
#include "mesh/coarse/boundary_groups.h"
#include "parameters/parameter_file.h"
#include "parameters/section.h"
#include "plugin/registry.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

namespace residua
{
namespace
{
/// The variables, their derivatives, the components, and the equation's fields. A vector's entries
/// end in _x, _y and _z.
void offer_solution_names(const Parameters &root, const Physics &physics)
{
  const int dim = root.dimension();
  const Variables variables = physics.variables();
  const auto m = static_cast<unsigned>(variables.names.size());
  std::vector<Formula> components;
  for (unsigned c = 0; c < m; ++c)
    components.push_back(Formula::variable(state_variable(c)));
  std::vector<Formula> values = {variables.from_components.size() > 0 ? variables.from_components
                                                                      : Formula::join(components)};
  for (int d = 0; d < dim; ++d)
    values.push_back(spatial_derivative(values[0], d, m));
  std::vector<std::string> names = with_derivative_names(variables.names, dim);
  const auto add = [&](const std::string &name, const Formula &value)
  {
    if (std::find(names.begin(), names.end(), name) != names.end())
      return;
    names.push_back(name);
    values.push_back(value);
  };
  for (unsigned c = 0; c < m; ++c)
    add(physics.components()[c], components[c]);
  for (const std::vector<OutputField> &fields :
       {physics.output_fields(), physics.optional_fields()})
    for (const auto &[name, formula] : fields)
      for (unsigned i = 0; i < std::min<unsigned>(formula.size(), dim); ++i)
        add(formula.size() == 1 ? name : name + '_' + "xyz"[i], formula[i]);

  CaseState &state = *ParameterFile::content(root).state;
  state.solution_names = names;
  state.solution_values = Formula::join(values);
}

const MeshDescription::Group *find_material(const CoarseMesh &mesh, const std::string &word)
{
  const std::vector<MeshDescription::Group> &all = mesh.materials();
  auto found =
      std::find_if(all.begin(), all.end(),
                   [&](const auto &material) { return equal_but_for_case(material.name, word); });
  if (found == all.end())
    found = std::find_if(all.begin(), all.end(),
                         [&](const auto &material) { return std::to_string(material.id) == word; });
  return found != all.end() ? &*found : nullptr;
}

bool names_boundary(const CoarseMesh &mesh, const std::string &word)
{
  const std::vector<BoundaryGroup> &all = mesh.boundary_groups();
  return std::any_of(all.begin(), all.end(),
                     [&](const BoundaryGroup &group)
                     { return equal_but_for_case(group.name, word); });
}
} // namespace

QuantitySection::QuantitySection(std::string name_, Parameters keys_)
  : name(std::move(name_))
  , keys(std::move(keys_))
  , plugin(select_plugin<Quantity>(keys, "Type", keys.is_set("Point") ? "point" : "integral",
                                   "The quantity's plugin; point if there is a Point."))
  , traits(plugin->traits())
{
  if (traits.reduction != Quantity::Reduction::point)
  {
    on = keys.names("On", "",
                    "Materials or boundaries. The default is the whole domain, or for a flux or a "
                    "force its whole boundary.");
    return;
  }
  const std::vector<std::vector<double>> points = keys.points("Point", "Where it is taken.");
  if (points.size() == 1)
    std::copy(points[0].begin(), points[0].end(), point.begin());
  else
    keys.reject("Point", "it needs one point.");
}

void QuantitySection::attach(const CoarseMesh &mesh)
{
  const Location where = keys.location("On");
  std::set<unsigned> boundaries;
  materials.clear();
  std::vector<std::string> material_names;
  for (const MeshDescription::Group &material : mesh.materials())
    material_names.push_back(material.name);
  for (const std::string &word : on)
  {
    const MeshDescription::Group *const material =
        traits.uses_flux ? nullptr : find_material(mesh, word);
    if (material != nullptr && names_boundary(mesh, word))
      throw InputError(where,
                       fmt::format("'{}' is both a material and a boundary. Rename one of them, or "
                                   "leave out On and put material({}) into Value.",
                                   word, word));
    if (material != nullptr)
    {
      materials.push_back(*material);
      continue;
    }
    const std::vector<unsigned> &own =
        find_group(mesh.boundary_groups(), word, where,
                   traits.uses_flux ? std::vector<std::string>() : material_names)
            .boundaries;
    boundaries.insert(own.begin(), own.end());
  }
  for (unsigned b = 0; on.empty() && traits.uses_flux && b < mesh.boundaries().size(); ++b)
    boundaries.insert(b);
  faces.boundaries.assign(boundaries.begin(), boundaries.end());

  if (is_on_boundary() && !materials.empty())
    throw InputError(where, "On names both materials and boundaries, but can have only one kind.");
  if (!is_on_boundary() && traits.uses_flux)
    throw InputError(keys.location("Type"),
                     "this quantity needs a boundary, but the mesh has none.");
  if (!is_on_boundary() && plugin->formula().depends_on_normal())
    throw InputError(keys.location("Value"),
                     "the normal exists only on a boundary. Name one with 'On'.");
}

std::vector<QuantitySection> read_quantities(Parameters &root, const Physics &physics)
{
  offer_solution_names(root, physics);
  std::vector<QuantitySection> sections;
  for (const std::string &name : root.subsection_family("Quantity"))
    sections.emplace_back(name, root.subsection("Quantity " + name));
  return sections;
}
} // namespace residua
