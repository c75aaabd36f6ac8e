#include "indicator/thin_cells.h"

#include "mesh/forest/ghost_exchange.h"

#include <cmath>
#include <queue>

namespace residua
{
namespace
{
/// A cell's length in a line, per the root of its resistance. It is between the 1 that suits equal
/// cells, and the 0.4 that suits those that halve.
constexpr double reach = 0.6;

/// How one component diffuses in a cell.
struct Conductor
{
  /// Between its faces in each direction: diffusivity times area, over width.
  Coordinates conductances = {};
  /// How stiffly it holds the first polynomial that it lacks, in its softest direction.
  double stiffness = 0.;

  /// What a flow along it adds to that.
  double carrying = 0.;
  /// The flow across it, if that is thin.
  double crossing = 0.;
  /// The conductance from which on it is thin in a direction.
  double least_of_thin = 0.;

  double length(const unsigned direction) const
  {
    return reach / std::sqrt(conductances[direction]);
  }
  double own_length() const { return 1. / std::sqrt(stiffness); }
  bool is_thin(const unsigned direction) const { return conductances[direction] > least_of_thin; }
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

/// A long face of a thin cell, on which values are given.
struct End
{
  FaceSide side;
  /// sigma, per the diffusivity.
  double penalty = 0.;
};

std::vector<End> ends_of_lines(const Operator &form, const std::vector<Conductor> &cells)
{
  std::vector<End> ends;
  const std::vector<FaceBatch> &batches = form.space().batches<double>().faces;
  for (unsigned b = 0; b < batches.size(); ++b)
    if (batches[b].sides() == 1 && form.problem().gives_values[batches[b].boundary])
      for (unsigned lane = 0; lane < batches[b].lanes; ++lane)
        if (const FaceSide &side = form.space().mesh().faces[batches[b].index[lane]].inner;
            cells[side.cell].is_thin(side.face / 2))
          ends.push_back({side, form.penalty(b).factor[lane]});
  return ends;
}

/// The weights of one component.
class LineWeights
{
public:
  LineWeights(const Operator &form_, const std::vector<Conductor> &cells_, const unsigned component,
              NormWeights &weights_)
    : form(form_)
    , mesh(form.space().mesh())
    , cells(cells_)
    , c(component)
    , weights(weights_)
    , lines(mesh, cells)
    , ends(ends_of_lines(form, cells))
  {
  }

  /// A load on a thin cell is borne by a stiffer cell of its line, or by given values at the line's
  /// end. N cells of the resistance r, all loaded, yield by N^2 r; so the roots of the compliances
  /// add up along the way.
  void add_holds()
  {
    std::vector<double> ways(mesh.owned);
    for (unsigned cell = 0; cell < mesh.owned; ++cell)
      ways[cell] = cells[cell].own_length();
    for (const auto &[side, penalty] : ends)
      ways[side.cell] = std::min(ways[side.cell], cells[side.cell].length(side.face / 2));
    lines.lower(ways, 1.);

    // Of a system's components, the one that yields most and reaches farthest counts.
    const bool is_first = weights.lines.empty();
    weights.lines.resize(mesh.owned);
    for (unsigned cell = 0; cell < mesh.owned; ++cell)
    {
      const Conductor &own = cells[cell];
      if (ways[cell] < own.own_length())
        hold_of(cell) =
            std::max(hold_of(cell), (std::pow(ways[cell], -2) - own.stiffness) / form.volume(cell));
      auto &[yield, decays] = weights.lines[cell];
      yield = is_first ? ways[cell] : std::max(yield, ways[cell]);
      for (int d = 0; d < mesh.dimension(); ++d)
        if (own.is_thin(d))
          decays[d] =
              std::min(decays[d], std::sqrt((own.stiffness + own.carrying) / own.conductances[d]));
    }
  }

  /// The finite volumes. A cell that is not thin ends a line, and bears it with its skin.
  void add_volumes(ThinLines &model) const
  {
    const unsigned m = form.space().components();
    StrongCouplings &couplings = model.couplings;
    for (unsigned cell = 0; cell < mesh.owned; ++cell)
    {
      StrongCouplings::CellTerms &terms = couplings.cells[cell * m + c];
      terms = {weights.delta[cell * m + c] * form.volume(cell) + cells[cell].crossing,
               cells[cell].conductances};
      for (int d = 0; d < mesh.dimension(); ++d)
        terms.linear |= cells[cell].is_thin(d) ? 1U << d : 0U;
      terms.is_member = terms.linear != 0;
    }
    for (std::size_t number = 0; number < mesh.faces.size(); ++number)
    {
      const Face &face = mesh.faces[number];
      for (unsigned side = 0; side < 2 && face.kind != Face::Kind::boundary && face.contact == 0;
           ++side)
      {
        const FaceSide &here = side_of(face, side);
        const FaceSide &there = side_of(face, 1 - side);
        if (!cells[here.cell].is_thin(here.face / 2))
          continue;
        const Conductor &other = cells[there.cell];
        const auto share = [&](const unsigned of)
        { return std::ldexp(1., -static_cast<int>(of * face.halvings)); };
        const double near = 0.5 / (share(side) * cells[here.cell].conductances[here.face / 2]);
        const double conductance = other.conductances[there.face / 2];
        if (other.is_thin(there.face / 2))
          couplings.penalties[number * m + c] = 1. / (near + 0.5 / (share(1 - side) * conductance));
        else
          couplings.cells[here.cell * m + c].mass +=
              1. / (near + 1. / (share(1 - side) * std::sqrt(conductance * other.stiffness)));
      }
    }
  }

  void add_walls(ThinLines &model) const
  {
    std::vector<double> poorest(mesh.owned);
    for (unsigned cell = 0; cell < mesh.owned; ++cell)
      poorest[cell] =
          *std::max_element(cells[cell].conductances.begin(), cells[cell].conductances.end());
    lines.lower(poorest, 0.);
    for (const auto &[side, penalty] : ends)
    {
      const Conductor &own = cells[side.cell];
      const double conductance = own.conductances[side.face / 2];
      const double relative = penalty * weights.widths[side.cell][side.face / 2];
      // Where the flow holds the cell more than the penalty does, the residual has another form.
      if (own.crossing > relative * conductance)
        continue;
      ThinWall &wall = wall_of(side, model);
      wall.penalties[side.face % 2] = relative;
      wall.conductance = std::sqrt(conductance * (4. * conductance + own.stiffness));
      wall.poorest = std::min(1., std::max(poorest[side.cell], own.crossing) / conductance);
    }
  }

private:
  double &hold_of(const unsigned cell)
  {
    return weights.anisotropies[cell * form.space().components() + c].hold;
  }

  ThinWall &wall_of(const FaceSide &side, ThinLines &model) const
  {
    const std::size_t member = side.cell * form.space().components() + c;
    for (auto [wall, end] = model.walls.equal_range(member); wall != end; ++wall)
      if (wall->second.across == side.face / 2)
        return wall->second;
    return model.walls.emplace(member, ThinWall{side.face / 2})->second;
  }

  const Operator &form;
  const LocalMesh &mesh;
  const std::vector<Conductor> &cells;
  unsigned c;
  NormWeights &weights;
  Lines lines;
  std::vector<End> ends;
};
} // namespace

void weigh_thin_cells(const Operator &form, NormWeights &weights)
{
  const std::vector<Coordinates> &widths = weights.widths;
  const Space &space = form.space();
  const unsigned m = space.components();
  std::shared_ptr<ThinLines> model;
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
      constexpr double squared_aspect_ratio = 5.;
      own.least_of_thin =
          squared_aspect_ratio * *least + reach * reach * weights.delta[i] * form.volume(cell);
      own.carrying =
          weights.speed[cell] * (space.degree(cell) + 1) * form.volume(cell) / weights.length[cell];
      own.crossing = weights.anisotropy(i).hold * form.volume(cell);
      has_thin_cells = has_thin_cells || own.is_thin(greatest - own.conductances.begin());
    }
    if (!space.ranks().any(has_thin_cells))
      continue;
    weights.anisotropies.resize(weights.delta.size());
    append_ghosts(space.mesh(), cells);
    LineWeights lines(form, cells, c, weights);
    lines.add_holds();
    if (!model)
      model = std::make_shared<ThinLines>(
          ThinLines{{std::vector<StrongCouplings::CellTerms>(cells.size() * m),
                     std::vector<double>(space.mesh().faces.size() * m),
                     std::vector<std::array<EndTerms, 6>>(weights.delta.size()), 1},
                    {}});
    lines.add_volumes(*model);
    lines.add_walls(*model);
  }
  weights.thin_lines = std::move(model);
}
} // namespace residua
