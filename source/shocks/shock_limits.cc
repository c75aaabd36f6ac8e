#include "shocks/shock_limits.h"

#include "space/ghost_exchange.h"

#include <cmath>

namespace residua
{
namespace
{
class ShockLimits : public RefinementLimits
{
public:
  ShockLimits(const Operator &form_, const RefinementBounds &bounds_)
    : form(form_)
    , bounds(bounds_)
  {
  }

  bool stalls_estimate() const override { return true; }

  bool dictates_split(const unsigned cell) const override
  {
    return bounds.may_switch && form.dissipation().shocks[cell] != 0;
  }

  /// No cell may resolve more, and so need shorter steps, than the finest ones of the lowest degree
  /// at a shock.
  std::optional<int> highest_degree(const unsigned level) const override
  {
    if (!bounds.may_switch)
      return std::nullopt;
    const auto rate = [](const int degree, const unsigned on)
    { return std::ldexp((degree + 1) * (degree + 2), static_cast<int>(on)); };
    int degree = bounds.min_degree;
    while (degree < bounds.max_degree &&
           rate(degree + 1, level) <= rate(bounds.min_degree, bounds.max_level))
      ++degree;
    return degree;
  }

  /// A shock must not run into cells that are coarser than its own.
  std::vector<unsigned> levels_around(const std::vector<double> &indicators, const double threshold,
                                      const int margin) const override
  {
    // The level of the nearest shock, and how far its margin goes on behind the cell, in coarse
    // cells.
    struct Reach
    {
      unsigned level = 0;
      double beyond = 0.;
    };
    const LocalMesh &mesh = form.space().mesh();
    const auto width = [&](const unsigned cell)
    { return std::ldexp(1., -static_cast<int>(mesh.cells[cell].level)); };
    std::vector<Reach> reaches(mesh.cells.size());
    for (unsigned cell = 0; cell < mesh.owned; ++cell)
      if (form.dissipation().shocks[cell] != 0 && indicators[cell] > threshold)
        reaches[cell] = {mesh.cells[cell].level, margin * width(cell)};
    for (int layer = 0; layer < margin; ++layer)
    {
      append_ghosts(mesh, reaches);
      const std::vector<Reach> before = reaches;
      for (const Face &face : mesh.faces)
        for (unsigned side = 0; side < 2 && face.kind != Face::Kind::boundary; ++side)
        {
          const unsigned cell = side_of(face, side).cell;
          if (const Reach from = before[side_of(face, 1 - side).cell]; from.beyond > 0.)
            reaches[cell] = {std::max(reaches[cell].level, from.level),
                             std::max(reaches[cell].beyond, from.beyond - width(cell))};
        }
    }

    std::vector<unsigned> levels(mesh.owned);
    for (unsigned cell = 0; cell < mesh.owned; ++cell)
      levels[cell] = reaches[cell].level;
    return levels;
  }

private:
  const Operator &form;
  RefinementBounds bounds;
};
} // namespace

std::unique_ptr<RefinementLimits> refinement_limits(const Operator &form,
                                                    const RefinementBounds &bounds)
{
  if (form.dissipation().has_shocks)
    return std::make_unique<ShockLimits>(form, bounds);
  return std::make_unique<RefinementLimits>();
}
} // namespace residua
