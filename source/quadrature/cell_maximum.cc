#include "quadrature/cell_maximum.h"

#include "formula/material.h"

#include <map>

namespace residua
{
using formula::Enclosure;

CellMaximum::CellMaximum(const LocalMesh &mesh_, const Formula &formula, const double time)
  : mesh(mesh_)
  , encloser(formula)
{
  encloser.set(Variable::t, Enclosure::constant(time));
}

/// Halves the piece with the highest bound, until the value in some centre has reached that.
double CellMaximum::of(const unsigned cell)
{
  const auto &[id, name] = mesh.coarse->material(mesh.cells[cell].tree);
  encloser.set(Variable::material_id, Enclosure::constant(id));
  encloser.set(Variable::material_tag, Enclosure::constant(material_tag(name)));
  const int dim = mesh.dimension();

  double reached = -HUGE_VAL;
  std::multimap<double, Piece, std::greater<>> by_bound;
  const auto add = [&](Piece piece)
  {
    const Placement placement(mesh, {cell}, piece, false);
    for (int d = 0; d < 3; ++d)
      encloser.set(coordinate(d), placement.x[d]);
    const Enclosure &value = encloser.enclose(0)[0];
    piece.widths = placement.widths;
    reached = std::max(reached, std::round(value.centre));
    by_bound.emplace(std::round(value.range.high), piece);
  };

  // By round-off, a face may stray across the border of a region. So a sliver of the coarse cell
  // is left out.
  Piece whole;
  for (unsigned d = 0; d < 3; ++d)
  {
    whole.low[d] = std::min(1e-10 * mesh.cells[cell].cells_across(d), 0.1);
    whole.high[d] = 1. - whole.low[d];
  }
  add(whole);
  constexpr std::size_t most_pieces = 64;
  while (by_bound.begin()->first > reached && by_bound.size() < most_pieces)
  {
    Piece lower = by_bound.extract(by_bound.begin()).mapped();
    Piece upper = lower;
    const auto *const widths = lower.widths.begin();
    const auto d = std::max_element(widths, widths + dim) - widths;
    lower.high[d] = upper.low[d] = 0.5 * (lower.low[d] + lower.high[d]);
    add(lower);
    add(upper);
  }
  return by_bound.begin()->first;
}
} // namespace residua
