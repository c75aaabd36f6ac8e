#include "simulation/sequence/overlay.h"

#include "base/collectives.h"
#include "formula/external.h"

#include <cstring>

namespace residua
{
namespace
{
constexpr int hash_bits = 12;

std::size_t hash_of(const Coordinates &x)
{
  std::array<std::uint64_t, 3> bits = {};
  std::memcpy(bits.data(), x.data(), sizeof(bits));
  std::uint64_t hash = 0;
  for (const std::uint64_t word : bits)
    hash = (hash ^ word ^ hash >> 32U) * 0x9E3779B97F4A7C15U;
  return hash >> (64 - hash_bits);
}

/// A component of the solution or one of its derivatives; without a component, the cover.
class Reading : public formula::External
{
public:
  Reading(std::shared_ptr<const Overlay> overlay_, const std::optional<unsigned> component_,
          const Overlay::Beyond beyond_ = Overlay::Beyond::arbitrary,
          const std::optional<Variable> variable_ = std::nullopt)
    : overlay(std::move(overlay_))
    , component(component_)
    , beyond(beyond_)
    , variable(variable_)
  {
  }

  formula::VariableSet dependencies() const override
  {
    return (1U << overlay->solution->coarse->dimension()) - 1;
  }

  double value(const Coordinates &x, double /*time*/) const override
  {
    if (variable && (!component || !dependencies()[formula::index_of(*variable)]))
      return 0.;
    const std::optional<PointInCell> found = overlay->find(x);
    if (!component)
      return found ? 1. : 0.;
    const PointInCell point = found ? *found : stand_in(x);
    return variable ? overlay->solution->slope(point, *component, static_cast<int>(*variable))
                    : overlay->solution->value(point, *component);
  }

  std::shared_ptr<const External> derivative(const Variable by) const override
  {
    if (variable)
      throw ComputationError("the state of an earlier run has no second derivatives.");
    return std::make_shared<Reading>(overlay, component, beyond, by);
  }

private:
  PointInCell stand_in(const Coordinates &x) const
  {
    const WholeSolution &solution = *overlay->solution;
    const std::optional<PointInTree> nearest =
        beyond == Overlay::Beyond::nearest
            ? solution.search.nearest(x, solution.coarse->diameter(),
                                      [](std::uint32_t /*tree*/) { return true; })
            : std::nullopt;
    return nearest ? solution.locate(*nearest) : PointInCell{0, {0.5, 0.5, 0.5}};
  }

  std::shared_ptr<const Overlay> overlay;
  std::optional<unsigned> component;
  Overlay::Beyond beyond;
  std::optional<Variable> variable;
};
} // namespace

Overlay::Overlay(std::shared_ptr<const WholeSolution> solution_,
                 std::shared_ptr<const CoarseMesh> mesh_)
  : solution(std::move(solution_))
  , mesh(std::move(mesh_))
  , compares_materials(mesh->dimension() > 1 && mesh->materials().size() > 1 &&
                       solution->coarse->materials().size() > 1 &&
                       (mesh->nodes() != solution->coarse->nodes() ||
                        mesh->highest_order() != solution->coarse->highest_order()))
  , known(1U << hash_bits, {{NAN, NAN, NAN}, std::nullopt})
{
}

const TreeSearch &Overlay::own_search() const
{
  return own ? *own : own.emplace(*mesh);
}

std::optional<PointInCell> Overlay::find(const Coordinates &x) const
{
  auto &[place, found] = known[hash_of(x)];
  if (place != x)
  {
    place = x;
    const std::optional<PointInTree> point = search(x);
    found = point ? std::optional(solution->locate(*point)) : std::nullopt;
  }
  return found;
}

std::optional<PointInTree> Overlay::search(const Coordinates &x) const
{
  const std::optional<PointInTree> holder = solution->search.holder(x);
  if (const auto here = compares_materials ? own_search().holder(x) : std::nullopt)
    if (const std::string &material = mesh->material(here->tree).name;
        !holder || solution->coarse->material(holder->tree).name != material)
      if (const std::optional<PointInTree> across = across_sliver(x, &material))
        return across;
  return holder ? holder : across_sliver(x, nullptr);
}

/// Looks within a material, if there is one, and otherwise within the domain.
std::optional<PointInTree> Overlay::across_sliver(const Coordinates &x,
                                                  const std::string *const material) const
{
  const auto holds = [&](const CoarseMesh &cells, const std::uint32_t tree)
  { return material == nullptr || cells.material(tree).name == *material; };
  // Both allow for an octagon in its circle, even with halved sides. Nothing is curved in 1D.
  constexpr double share_of_cell = 0.25;
  const double widest = (mesh->dimension() > 1 ? 0.03 : 1e-6) * mesh->diameter();

  const TreeSearch &old = solution->search;
  const std::optional<PointInTree> nearest = old.nearest(
      x, widest, [&](const std::uint32_t tree) { return holds(*solution->coarse, tree); });
  if (!nearest)
    return std::nullopt;
  const std::optional<PointInTree> here = own_search().holder(x);
  const double reach =
      std::min(widest, share_of_cell * std::max(old.width(nearest->tree),
                                                here ? own_search().width(here->tree) : 0.));
  const Coordinates rim = old.position(*nearest);
  const double gap = distance(x, rim);
  if (gap > reach)
    return std::nullopt;
  // Behind a sliver the new mesh ends. A gap of round-off has no direction.
  const std::optional<PointInTree> behind =
      gap > 1e-6 * reach ? own_search().holder(moved(rim, reach / gap, difference(x, rim)))
                         : std::nullopt;
  if (!behind || !holds(*mesh, behind->tree))
    return nearest;
  const std::optional<PointInTree> old_again = old.holder(own_search().position(*behind));
  return old_again && holds(*solution->coarse, old_again->tree) ? nearest : std::nullopt;
}

std::optional<Coordinates> Overlay::bare_point(const Communicator &ranks) const
{
  const int dimension = mesh->dimension();
  constexpr double most_points = 3e4;
  const double affordable =
      std::pow(most_points / static_cast<double>(mesh->size()), 1. / dimension);
  // The outer ones are near the corners.
  const auto n = static_cast<unsigned>(std::clamp(affordable, 2., 100.));
  ReferenceGrid grid;
  for (std::vector<double> &line : grid)
    for (unsigned i = 0; i < n; ++i)
      line.push_back(1e-3 + 0.998 * i / (n - 1));

  std::vector<Coordinates> bare;
  std::vector<MappedPoint> points;
  for (std::uint32_t tree = ranks.rank(); tree < mesh->size() && bare.empty(); tree += ranks.size())
  {
    mesh->map(mesh->root(tree), grid, points);
    const auto point = std::find_if(points.rbegin(), points.rend(),
                                    [&](const MappedPoint &one) { return !search(one.x); });
    if (point != points.rend())
      bare.push_back(point->x);
  }
  bare = gather_all(ranks, bare);
  return bare.empty() ? std::nullopt : std::optional(bare[0]);
}

Formula Overlay::components(const Beyond beyond) const
{
  std::vector<std::shared_ptr<const formula::External>> readings;
  for (unsigned c = 0; c < solution->components.size(); ++c)
    readings.push_back(std::make_shared<Reading>(shared_from_this(), c, beyond));
  return formula::formula_of(readings);
}

Formula Overlay::cover() const
{
  return formula::formula_of({std::make_shared<Reading>(shared_from_this(), std::nullopt)});
}
} // namespace residua
