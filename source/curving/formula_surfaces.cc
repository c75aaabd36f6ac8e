#include "curving/formula_surfaces.h"

#include "base/text.h"
#include "mesh/coarse/boundary_groups.h"
#include "mesh/coarse/vectors.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace residua
{
class FormulaSurfaces::Shape : public TrueShape
{
public:
  Shape(const FormulaSurfaces &key_, const MeshDescription &mesh, const TrueShape *rest_)
    : key(key_)
    , rest(rest_)
    , dimension(mesh.dimension)
    , count(key.surfaces.size())
  {
    // The last is for the faces in no group.
    std::vector<BoundaryGroup> groups;
    int free_id = 0;
    for (const auto &[id, name] : mesh.boundaries)
      groups.push_back(
          {id, name.empty() ? std::to_string(id) : name, {static_cast<unsigned>(groups.size())}});
    while (std::any_of(groups.begin(), groups.end(),
                       [&](const BoundaryGroup &group) { return group.id == free_id; }))
      ++free_id;
    groups.push_back({free_id, untagged_name, {static_cast<unsigned>(groups.size())}});
    of_group.resize(groups.size());
    for (unsigned surface = 0; surface < count; ++surface)
      for (const std::string &name : key.surfaces[surface].boundaries)
      {
        const std::string found = find_group(groups, name, key.where).name;
        for (const BoundaryGroup &group : groups)
          if (group.name == found && std::exchange(of_group[group.boundaries[0]], surface))
            throw InputError(key.where, "Mesh/Surfaces names the boundary '" + name + "' twice.");
      }
  }

  std::optional<unsigned> surface_of(const Face &face) const override
  {
    std::vector<std::size_t> groups = face.groups;
    if (groups.empty() && face.is_outline)
      groups = {of_group.size() - 1};
    std::optional<unsigned> first;
    for (const std::size_t group : groups)
      if (of_group[group] && (!first || of_group[group] < first))
        first = of_group[group];
    if (first)
      check_corners(*first, face.corners);
    else if (const auto other = rest != nullptr ? rest->surface_of(face) : std::nullopt)
      return count + *other;
    return first;
  }

  /// Newton's method along the gradient.
  Foot foot(const unsigned surface, const Coordinates &start) const override
  {
    if (surface >= count)
      return rest->foot(surface - count, start);
    Foot foot = {start};
    double before = INFINITY;
    for (int iteration = 0; iteration < 100; ++iteration)
    {
      std::array<double, 4> values = {};
      key.surfaces[surface].formula.evaluate({1, foot.x.data()}, values.data());
      const Coordinates gradient = {values[1], values[2], values[3]};
      const double step = values[0] / length(gradient);
      if (!std::isfinite(step) || !std::isfinite(length(gradient)))
        fail(surface, foot.x, "its formula has no value or no direction");
      foot.normal = unit(gradient);
      foot.x = moved(foot.x, -step, foot.normal);
      // Near a simple root, each step is far shorter than the last, until round-off.
      if (step == 0. || (std::abs(step) > 0.4 * before &&
                         std::abs(step) < 1e-12 * (length(foot.x) + distance(foot.x, start))))
        return foot;
      before = std::abs(step);
    }
    fail(surface, start, "no point at which its formula is 0 can be found");
  }

  Projection crease(const std::array<unsigned, 2> &surfaces,
                    const std::vector<Coordinates> &points) const override
  {
    return std::min(surfaces[0], surfaces[1]) >= count
               ? rest->crease({surfaces[0] - count, surfaces[1] - count}, points)
               : nullptr;
  }

private:
  /// A wrong radius or a wrong name must not pass for a rough mesh.
  void check_corners(const unsigned surface, const std::vector<Coordinates> &corners) const
  {
    double size = 0.;
    for (const Coordinates &corner : corners)
      size = std::max(size, distance(corner, corners[0]));
    for (const Coordinates &corner : corners)
      if (const double off = distance(corner, foot(surface, corner).x); off > 0.1 * size)
        fail(surface, corner,
             fmt::format("the mesh lies {:.3g} from where its formula is 0, which is more than a "
                         "tenth of a face",
                         off));
  }

  [[noreturn]] void fail(const unsigned surface, const Coordinates &x,
                         const std::string &cause) const
  {
    throw InputError(key.where,
                     fmt::format("Mesh/Surfaces, for '{}': near ({:.6g}), {}.",
                                 fmt::join(key.surfaces[surface].boundaries, ", "),
                                 fmt::join(x.begin(), x.begin() + dimension, ", "), cause));
  }

  const FormulaSurfaces &key;
  const TrueShape *rest;
  int dimension;
  unsigned count;
  std::vector<std::optional<unsigned>> of_group;
};

FormulaSurfaces::FormulaSurfaces(Parameters &section)
  : where(section.location("Surfaces"))
{
  const std::string key = "Surfaces";
  for (const std::string &entry :
       split(section.text(key, "",
                          "'boundary : formula; ...'. Each boundary is curved onto the points at "
                          "which its formula is 0."),
             ';'))
    try
    {
      const std::size_t colon = entry.find(':');
      if (entry.empty())
        continue;
      if (colon == std::string::npos || colon == 0)
        throw InputError(
            "expected 'boundary : formula', as in 'wall : x^2 + y^2 - 1', but found '" +
            abridged(entry) + "'.");
      const Formula formula = section.formula_in(trim(entry.substr(colon + 1)));
      if (formula.is_constant() || formula.depends_on(Variable::t) ||
          formula.depends_on(Variable::material_id) || formula.depends_on(Variable::material_tag))
        throw InputError("the formula in '" + abridged(entry) +
                         "' must depend on the coordinates, and on nothing else.");
      std::vector<Formula> parts = {formula};
      for (int d = 0; d < 3; ++d)
        parts.push_back(formula.derivative(coordinate(d)));
      surfaces.push_back({split(entry.substr(0, colon), ','), Formula::join(parts)});
    }
    catch (const InputError &error)
    {
      section.reject(key, error.what());
    }
}

std::unique_ptr<TrueShape> FormulaSurfaces::on(const MeshDescription &mesh,
                                               const TrueShape *const rest) const
{
  return std::make_unique<Shape>(*this, mesh, rest);
}
} // namespace residua
