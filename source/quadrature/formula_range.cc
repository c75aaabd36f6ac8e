#include "quadrature/formula_range.h"

#include "formula/material.h"

#include <map>

namespace residua
{
using formula::Enclosure;

/// Halves the piece with the highest bound, until the value in some centre has reached that.
double greatest_value(const LocalMesh &mesh, const std::vector<Region> &regions,
                      const Formula &formula, const double end_time)
{
  struct Candidate
  {
    Region region;
    Piece piece;
    formula::Range times;
    int cuts = 0;
  };
  formula::Encloser encloser(formula);
  double reached = -HUGE_VAL;
  double least = HUGE_VAL;
  std::multimap<double, Candidate, std::greater<>> by_bound;
  const auto add = [&](const Candidate &candidate)
  {
    const auto &[id, name] = mesh.coarse->material(mesh.cells[candidate.region.cell].tree);
    encloser.set(Variable::material_id, Enclosure::constant(id));
    encloser.set(Variable::material_tag, Enclosure::constant(material_tag(name)));
    encloser.set(Variable::t, Enclosure::anywhere_in(candidate.times, 0.));
    const Placement placement(mesh, candidate.region, candidate.piece, formula.depends_on_normal());
    for (int d = 0; d < 3; ++d)
    {
      encloser.set(coordinate(d), placement.x[d]);
      encloser.set(normal_variables[d], placement.normal[d]);
    }
    const Enclosure &value = encloser.enclose(0)[0];
    reached = std::max(reached, value.centre);
    least = std::min(least, value.centre);
    if (value.range.high > reached)
      by_bound.emplace(value.range.high, candidate);
  };
  for (const Region &region : regions)
    add({region, Piece::of(region), {0., end_time}});

  const int dim = mesh.dimension();
  const auto gap = [&] { return by_bound.empty() ? 0. : by_bound.begin()->first - reached; };
  constexpr int most_cuts = 20000;
  for (int cuts = 0; cuts < most_cuts && gap() > 1e-12 * (reached - least) && gap() > 0.; ++cuts)
  {
    Candidate lower = by_bound.extract(by_bound.begin()).mapped();
    // The directions take turns, and time follows them.
    const auto matters = [&](const int d)
    {
      return d == dim ? formula.depends_on(Variable::t)
                      : formula.depends_on_place() && lower.region.spans(d, dim);
    };
    for (int tries = 0; tries <= dim && !matters(lower.cuts % (dim + 1)); ++tries)
      ++lower.cuts;
    const int d = lower.cuts++ % (dim + 1);
    Candidate upper = lower;
    if (d == dim)
      lower.times.high = upper.times.low = lower.times.middle();
    else
      lower.piece.high[d] = upper.piece.low[d] = 0.5 * (lower.piece.low[d] + lower.piece.high[d]);
    add(lower);
    add(upper);
  }
  // Along a curved kink the bounds close only slowly, though the value has been found.
  constexpr double overestimate = 0.05;
  return gap() > overestimate * (reached - least) ? reached + gap() : reached;
}
} // namespace residua
