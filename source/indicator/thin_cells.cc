#include "indicator/thin_cells.h"

#include "mesh/forest/ghost_exchange.h"

#include <cmath>
#include <queue>

namespace residua
{
namespace
{
/// How one component diffuses in a cell.
struct Conductor
{
  /// Between its faces in each direction: diffusivity times area, over width.
  Coordinates conductances = {};
  /// How stiffly it holds the first polynomial that it lacks, in its softest direction.
  double stiffness = 0.;

  /// A length for Lines. The factor is between the 1 that suits equal cells, and the 0.4 that suits
  /// those that halve.
  double length(const unsigned direction) const { return 0.6 / std::sqrt(conductances[direction]); }
  double own_length() const { return 1. / std::sqrt(stiffness); }
  bool is_thin(const unsigned direction) const { return length(direction) < own_length(); }
};

/// Of the Legendre polynomial of degree p + 1 on [0,1], once the lower ones have relaxed it.
double first_missing_eigenvalue(const int degree)
{
  return 4. * (2 * degree + 1) * (2 * degree + 3);
}

/// The cells, linked through the faces across which either is thin.
class Lines
{
public:
  Lines(const LocalMesh &mesh_, const std::vector<Conductor> &cells)
    : mesh(mesh_)
    , links(cells.size())
  {
    for (const Face &face : mesh.faces)
    {
      const Conductor &inner = cells[face.inner.cell];
      const Conductor &outer = cells[face.outer.cell];
      const unsigned from = face.inner.face / 2;
      const unsigned to = face.outer.face / 2;
      if (face.kind == Face::Kind::boundary || face.contact > 0 ||
          !(inner.is_thin(from) || outer.is_thin(to)))
        continue;
      const double length = 0.5 * (inner.length(from) + outer.length(to));
      links[face.inner.cell].push_back({face.outer.cell, length});
      links[face.outer.cell].push_back({face.inner.cell, length});
    }
  }

  /// Lowers each owned cell's value to any other's plus `toll` times the length of the way there,
  /// by Dijkstra's method.
  void lower(std::vector<double> &values, const double toll) const
  {
    for (bool has_fallen = true; has_fallen;)
    {
      append_ghosts(mesh, values);
      has_fallen = false;
      std::priority_queue<std::pair<double, unsigned>> queue;
      for (unsigned cell = 0; cell < links.size(); ++cell)
        if (!links[cell].empty())
          queue.emplace(-values[cell], cell);
      while (!queue.empty())
      {
        const auto [minus_value, cell] = queue.top();
        queue.pop();
        for (const auto &[other, length] : links[cell])
          if (const double value = toll * length - minus_value;
              other < mesh.owned && value < values[other])
          {
            queue.emplace(-(values[other] = value), other);
            has_fallen = true;
          }
      }
      has_fallen = mesh.communicator.size() > 1 && mesh.communicator.any(has_fallen);
    }
  }

private:
  struct Link
  {
    unsigned cell;
    double length;
  };

  const LocalMesh &mesh;
  std::vector<std::vector<Link>> links;
};

/// A load on a thin cell is borne by a stiffer cell of its line, or by given values at the line's
/// end. N cells of the resistance r, all loaded, yield by N^2 r; so the roots of the compliances
/// add up along the way.
///
/// Where such given values have a part of too high a degree, the penalty sets the residual by the
/// last cell's conductance. But the error spreads across the line, and so has that of its thickest.
void weigh_component(const Operator &form, const std::vector<Conductor> &cells, const unsigned c,
                     NormWeights &weights)
{
  const LocalMesh &mesh = form.space().mesh();
  const unsigned m = form.space().components();
  std::vector<double> ways(mesh.owned);
  std::vector<double> poorest(mesh.owned);
  for (unsigned cell = 0; cell < mesh.owned; ++cell)
  {
    const Coordinates &own = cells[cell].conductances;
    ways[cell] = cells[cell].own_length();
    poorest[cell] = std::max({own[0], own[1], own[2]});
  }
  std::vector<FaceSide> ends;
  for (const Face &face : mesh.faces)
    if (const FaceSide &at = face.inner; face.kind == Face::Kind::boundary &&
                                         form.problem().gives_values[face.boundary] &&
                                         cells[at.cell].is_thin(at.face / 2))
    {
      ways[at.cell] = std::min(ways[at.cell], cells[at.cell].length(at.face / 2));
      ends.push_back(at);
    }
  const Lines lines(mesh, cells);
  lines.lower(ways, 1.);
  lines.lower(poorest, 0.);

  for (unsigned cell = 0; cell < mesh.owned; ++cell)
    if (ways[cell] < cells[cell].own_length())
    {
      double &hold = weights.anisotropies[cell * m + c].hold;
      hold = std::max(hold, (std::pow(ways[cell], -2) - cells[cell].stiffness) / form.volume(cell));
    }
  for (const FaceSide &at : ends)
    for (int k = 1; k < mesh.dimension(); ++k)
    {
      const unsigned along = at.directions()[k];
      const Coordinates &own = cells[at.cell].conductances;
      const double spread = std::max(
          poorest[at.cell], own[along] * first_missing_eigenvalue(form.space().degree(at.cell)));
      double &relief = weights.anisotropies[at.cell * m + c].reliefs[along];
      relief = std::min(relief, std::sqrt(spread / own[at.face / 2]));
    }
}
} // namespace

void weigh_thin_cells(const Operator &form, const std::vector<Coordinates> &widths,
                      NormWeights &weights)
{
  const Space &space = form.space();
  const unsigned m = space.components();
  for (unsigned c = 0; c < m; ++c)
  {
    std::vector<Conductor> cells(widths.size());
    bool has_thin_cells = false;
    for (unsigned cell = 0, i = c; cell < cells.size(); ++cell, i += m)
    {
      Conductor &own = cells[cell];
      const Coordinates shares = weights.anisotropy(i).shares;
      for (int d = 0; d < space.dimension(); ++d)
        own.conductances[d] =
            weights.eps[i] * shares[d] * form.volume(cell) / (widths[cell][d] * widths[cell][d]);
      const auto [least, greatest] = std::minmax_element(
          own.conductances.begin(), own.conductances.begin() + space.dimension());
      own.stiffness = *least * first_missing_eigenvalue(space.degree(cell)) +
                      weights.delta[i] * form.volume(cell);
      has_thin_cells = has_thin_cells || own.is_thin(greatest - own.conductances.begin());
    }
    if (!space.ranks().any(has_thin_cells))
      continue;
    weights.anisotropies.resize(weights.delta.size());
    append_ghosts(space.mesh(), cells);
    weigh_component(form, cells, c, weights);
  }
}
} // namespace residua
