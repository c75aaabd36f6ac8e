#include "entity_degrees.h"

namespace residua
{
EntityDegrees::EntityDegrees(const Space &space_, const PointNames &names_)
  : space(space_)
  , names(names_)
  , shape(space.dimension(), space.has_simplices())
  , sides(space.ranks())
{
  const std::vector<Cell> &cells = space.mesh().cells;
  const auto [lowest, highest] = space.degree_range();
  const bool has_levels = space.ranks().any(
      std::any_of(cells.begin(), cells.end(),
                  [&](const Cell &cell) { return cell.level() != cells[0].level(); }));
  if (lowest == highest && !has_levels)
  {
    only_degree = lowest;
    return;
  }
  find_existing();
  find_degrees();
}

TreePoint EntityDegrees::name(const Cell &cell, const Entity side) const
{
  constexpr std::uint64_t twelve = 12;
  return names.of(TreePoint::in(cell, shape.centre(side), twelve, cell.level()),
                  twelve << cell.level());
}

void EntityDegrees::find_existing()
{
  std::vector<unsigned> own;
  for (unsigned index = 0; index < space.mesh().owned; ++index)
    for (const Entity entity : shape.rim)
      if (const Cell &cell = space.mesh().cells[index]; shape.is_side(entity))
      {
        own.push_back(sides.add(name(cell, entity)));
        if (cell.level() > 0)
          sides.add(name(cell.parent(), entity));
      }
  absences.assign(sides.size(), 1);
  for (const unsigned side : own)
    absences[side] = 0;
  sides.take_least(absences);
}

void EntityDegrees::find_degrees()
{
  degrees.assign(sides.size(), Directory::no_value);
  for (unsigned index = 0; index < space.mesh().owned; ++index)
  {
    const Cell &cell = space.mesh().cells[index];
    const auto limit = [&](const Cell &of, const Entity side)
    {
      std::uint64_t &degree = degrees[sides.at(name(of, side))];
      degree = std::min<std::uint64_t>(degree, space.degree(index));
    };
    for (const Entity entity : shape.rim)
    {
      if (!shape.is_side(entity))
        continue;
      limit(cell, entity);
      if (const std::optional<Entity> coarser = master(cell, entity))
        for (const Entity part : shape.rim)
          if (shape.is_side(part) && CellShape::holds(*coarser, part))
            limit(cell.parent(), part);
    }
  }
  sides.take_least(degrees);
}

std::optional<Entity> EntityDegrees::master(const Cell &cell, const Entity entity) const
{
  if (only_degree || cell.level() == 0)
    return std::nullopt;
  const auto [a, b, c] = shape.centre(entity);
  const Entity around =
      shape.entity_at(to_parent(cell, {static_cast<double>(a) / 12, static_cast<double>(b) / 12,
                                       static_cast<double>(c) / 12}));
  if (shape.is_side(around) && absences[sides.at(name(cell.parent(), around))] == 0)
    return around;
  return std::nullopt;
}

int EntityDegrees::degree(const Cell &cell, const Entity side) const
{
  return only_degree ? *only_degree : static_cast<int>(degrees[sides.at(name(cell, side))]);
}
} // namespace residua
