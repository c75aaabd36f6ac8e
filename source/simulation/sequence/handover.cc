#include "simulation/sequence/handover.h"

#include "adaptation/grading.h"
#include "operator/sampler.h"
#include "quadrature/moments.h"
#include "simulation/method.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace residua
{
namespace
{
using Names = std::vector<std::string>;

/// By name. Users know a flow by its variables, so another Gamma keeps the pressure.
std::map<std::string, Formula> fields_of(const WholeSolution &solution, const Formula &components)
{
  const Formula &conversion = solution.variables.from_components;
  const Formula variables = conversion.size() > 0 ? conversion.of(components) : components;
  std::map<std::string, Formula> fields;
  for (unsigned c = 0; c < components.size(); ++c)
    fields[solution.components[c]] = components[c];
  for (unsigned c = 0; c < variables.size(); ++c)
    fields[solution.variables.names[c]] = variables[c];
  return fields;
}

Names without(Names names, const Names &others)
{
  for (const std::string &other : others)
    names.erase(std::remove(names.begin(), names.end(), other), names.end());
  return names;
}

std::string listed(const std::string &lead, const Names &names)
{
  return names.empty() ? "" : fmt::format("{}{}.", lead, fmt::join(names, ", "));
}
} // namespace

Handover::Handover(std::shared_ptr<const WholeSolution> solution_, const Case &input_,
                   const std::shared_ptr<const CoarseMesh> &coarse, const Communicator &ranks)
  : input(input_)
  , overlay(std::make_shared<Overlay>(std::move(solution_), coarse))
{
  const WholeSolution &solution = *overlay->solution;
  const Formula &typed = input.initial.variables;
  const Names &names = input.problem.variables.names;
  // Without `Start from`, the solution is a mere guess.
  const bool fills_rest = typed.size() > 0 && (input.initial.is_given || input.initial.run.empty());
  const std::map<std::string, Formula> fields =
      fields_of(solution, overlay->components(fills_rest ? Overlay::Beyond::arbitrary
                                                         : Overlay::Beyond::nearest));
  const Formula choice = Formula::parse("if(cover > 0.5, old, new)", {"cover", "old", "new"});
  const Formula cover = overlay->cover();

  Names added;
  std::vector<Formula> variables;
  for (unsigned v = 0; v < names.size(); ++v)
    if (const auto field = fields.find(names[v]); field != fields.end())
      variables.push_back(fills_rest ? choice.of(Formula::join({cover, field->second, typed[v]}))
                                     : field->second);
    else
    {
      added.push_back(names[v]);
      variables.push_back(typed.size() > 0 ? typed[v] : Formula::constant(0.));
    }
  state = input.problem.variables.components_of(Formula::join(variables));

  const std::optional<Coordinates> bare = overlay->bare_point(ranks);
  const std::string place =
      bare ? fmt::format("({:.4g})",
                         fmt::join(bare->begin(), bare->begin() + coarse->dimension(), ", "))
           : "";
  if (added.size() == names.size())
    fault = fmt::format("components are matched by name, but that run has {}, and this one {}.",
                        fmt::join(solution.variables.names, ", "), fmt::join(names, ", "));
  else if (!added.empty() && typed.size() == 0)
    fault = fmt::format("that run has no {}, so an Initial condition is needed too.",
                        fmt::join(added, ", "));
  else if (bare && !fills_rest)
    fault = fmt::format("the mesh of that run does not reach to {}. Give an Initial condition for "
                        "the rest of the domain.",
                        place);
  remarks = listed("Taken from it: ", without(names, added)) +
            listed(" From Initial condition: ", added) +
            listed(" Dropped: ", without(solution.variables.names, names)) +
            (bare ? " Beyond its mesh, as at " + place + ", Initial condition holds." : "");
}

bool Handover::suits_strategy() const
{
  const std::string &earlier = overlay->solution->strategy;
  // To a steady run, a mesh that was never adapted says nothing about where cells are needed.
  return input.adaptation.adapts() &&
         (input.adaptation.strategy->may_switch()
              ? !earlier.empty() || input.time.regime() == Regime::unsteady
              : earlier == strategy_of(input));
}

Handover::Finest Handover::finest_in(const LocalMesh &mesh, const unsigned cell,
                                     const Piece &piece) const
{
  ReferenceGrid grid;
  Coordinates centre = {};
  double share = 1.;
  for (int d = 0; d < mesh.dimension(); ++d)
  {
    const double width = piece.high[d] - piece.low[d];
    // One in each half, and on no face of a cell that halving makes.
    grid[d] = {piece.low[d] + 0.23 * width, piece.low[d] + 0.77 * width};
    centre[d] = piece.low[d] + 0.5 * width;
    share *= width;
  }
  std::vector<MappedPoint> points;
  mesh.coarse->map(mesh.cells[cell], grid, points);
  const double size = share * size_at(*mesh.coarse, mesh.cells[cell], centre);
  Finest finest;
  const WholeSolution &solution = *overlay->solution;
  const bool has_boxes = !mesh.coarse->has_simplices() && !solution.coarse->has_simplices();
  for (const MappedPoint &point : points)
    if (const std::optional<PointInCell> found = overlay->find(point.x))
    {
      finest.degree = std::max(finest.degree, solution.degree(found->cell));
      for (int d = 0; d < mesh.dimension(); ++d)
        finest.counts[d] = std::max(
            finest.counts[d],
            has_boxes ? (piece.high[d] - piece.low[d]) * solution.cells_along(*found, point.axes[d])
                      : std::pow(size / solution.size(found->cell), 1. / mesh.dimension()));
    }
  return finest;
}

Directions Handover::Finest::above(const double count) const
{
  constexpr double about_one = 1.4;
  Directions directions = 0;
  for (unsigned d = 0; d < 3; ++d)
    directions |= counts[d] > about_one * count ? 1U << d : 0U;
  return directions;
}

std::vector<int> Handover::follow_cells(Mesh &mesh, const int first_degree) const
{
  const Adaptation &adaptation = input.adaptation;
  const bool is_steady = input.time.regime() == Regime::steady;
  const std::shared_ptr<const CoarseMesh> coarse = mesh.local()->coarse;
  const auto unknowns = [&](const int degree)
  { return input.problem.components.size() * unknowns_of_cell(*coarse, degree); };
  for (;;)
  {
    const std::shared_ptr<const LocalMesh> local = mesh.local();
    const Communicator &ranks = local->communicator;
    const std::vector<LevelRange> ranges = adaptation.levels.ranges(*local, 0.);
    std::vector<CellChange> splits(local->owned);
    std::vector<int> degrees(local->owned, first_degree);
    std::size_t now = 0;
    std::size_t after_splits = 0;
    for (unsigned cell = 0; cell < local->owned; ++cell)
    {
      const Finest finest = finest_in(*local, cell, {});
      Directions &split = splits[cell].split;
      split = finest.above(is_steady ? 2. : 1.) &
              local->cells[cell].below(ranges[cell].greatest, coarse->dimension());
      if (split != 0 && local->splits == Splits::isotropic)
        split = coarse->can_adapt_cells() ? all_directions(coarse->dimension()) : 0;
      if (finest.degree > 0 && adaptation.strategy->may_switch())
        degrees[cell] =
            std::max(is_steady ? first_degree : adaptation.min_degree,
                     std::min(finest.degree - (is_steady ? 1 : 0), adaptation.max_degree));
      now += unknowns(degrees[cell]);
      after_splits += unknowns(degrees[cell]) * parts_of(split);
    }
    const auto fits = [&](const std::size_t own)
    { return static_cast<double>(ranks.count(own)) <= adaptation.max_unknowns; };
    if (!ranks.any(after_splits > now) || !fits(after_splits))
      return fits(now) ? degrees : std::vector<int>(local->owned, first_degree);
    split_cells(mesh, splits);
  }
}

/// On one coarse mesh of boxes, the pieces are the old cells.
Subdivision Handover::subdivide(const LocalMesh &mesh, const unsigned cell) const
{
  Subdivision result;
  for (std::vector<Piece> open(1); !open.empty();)
  {
    Piece piece = open.back();
    open.pop_back();
    const Finest finest = finest_in(mesh, cell, piece);
    const Directions halved = finest.above(1.);
    if (halved == 0)
    {
      piece.degrees.fill(finest.degree + mesh.dimension() * (mesh.coarse->highest_order() - 1));
      result.pieces.push_back(piece);
      continue;
    }
    for (unsigned number = 0; number <= halved; ++number)
      if ((number & ~halved) == 0)
        open.push_back(piece.part(number, halved));
  }
  return result;
}

/// It is the projection onto degrees that are a little higher, so that the run's own projection
/// still sees what it loses.
Formula Handover::formula_for(const Space &space) const
{
  const LocalMesh &mesh = space.mesh();
  bool misses_detail = false;
  for (unsigned cell = 0; cell < mesh.owned && !misses_detail; ++cell)
    misses_detail = finest_in(mesh, cell, {}).above(1.) != 0;
  if (!space.ranks().any(misses_detail))
    return state;

  State projected = {raised(space, 1), {}, {}};
  PiecePoints points(mesh);
  std::vector<Pack> storage;
  const PieceData data = [&](const PiecePoints &piece)
  { return evaluate(state, piece.at(0.), storage); };
  for (unsigned cell = 0; cell < mesh.owned; ++cell)
  {
    const unsigned n = projected.space->degree(cell) + 1;
    Subdivision subdivision = subdivide(mesh, cell);
    // The rule of a piece is made for data that are smooth, and so has too few points.
    for (Piece &piece : subdivision.pieces)
      for (unsigned &degree : piece.degrees)
        degree += n;
    const std::vector<double> values =
        Moments(points, {cell}, subdivision, space.components(), n, data).projection(n);
    projected.u.insert(projected.u.end(), values.begin(), values.end());
  }
  return std::make_shared<Overlay>(std::make_shared<WholeSolution>(input, projected), mesh.coarse)
      ->components(Overlay::Beyond::nearest);
}
} // namespace residua
