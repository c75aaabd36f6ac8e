#include "simulation/sequence/whole_solution.h"

#include "base/collectives.h"
#include "base/text.h"
#include "mesh/simplex.h"

namespace residua
{
namespace
{
/// The straight coordinates in a cell, from those in its coarse cell.
Coordinates from_tree(const Cell &cell, const Coordinates &y)
{
  Coordinates own = {};
  for (int k = 0; k < 3; ++k)
    own[k] =
        cell.cells_across(k) * y[cell.path[k]] - static_cast<double>(cell.position[cell.path[k]]);
  return own;
}

/// The number of the child that holds a point of the coarse cell.
unsigned child_at(const Cell &cell, const Coordinates &y, const int dimension)
{
  unsigned best = 0;
  if (!cell.is_simplex)
  {
    const Coordinates own = from_tree(cell, y);
    for (int d = 0; d < dimension; ++d)
      best += own[d] > 0.5 ? 1U << d : 0U;
    return best;
  }
  double deepest = -1.;
  for (unsigned number = 0; number < corners_per_cell(dimension); ++number)
  {
    const std::array<double, 4> shares =
        barycentric(from_tree(cell.child(number, dimension), y), 1.);
    if (const double depth = *std::min_element(shares.begin(), shares.begin() + dimension + 1);
        depth > deepest)
    {
      deepest = depth;
      best = number;
    }
  }
  return best;
}

/// Of the Lagrange polynomials of n Gauss points.
const std::vector<double> &leading_coefficients(const unsigned n)
{
  static std::array<std::vector<double>, longest_line + 1> known;
  for (std::size_t i = known[n].size(); i < n; ++i)
  {
    const std::vector<double> &points = basis(n).points;
    double &coefficient = known[n].emplace_back(1.);
    for (unsigned j = 0; j < n; ++j)
      coefficient /= j == i ? 1. : points[i] - points[j];
  }
  return known[n];
}
} // namespace

double size_at(const CoarseMesh &coarse, const Cell &cell, const Coordinates &reference)
{
  return std::abs(signed_measure(coarse.map(cell, reference).axes, coarse.dimension()));
}

std::string strategy_of(const Case &input)
{
  for (const ParameterFile::Value &value : input.file.values())
    if (value.key == "Adaptivity/Strategy" && input.adaptation.adapts())
      return lower_case(value.text);
  return "";
}

WholeSolution::WholeSolution(const Case &input, const State &state)
  : coarse(state.space->mesh().coarse)
  , search(*coarse)
  , components(input.problem.components)
  , variables(input.problem.variables)
  , strategy(strategy_of(input))
  , offsets{0}
  , nodes(coarse->size())
{
  const Space &space = *state.space;
  const LocalMesh &mesh = space.mesh();
  for (unsigned cell = 0; cell < mesh.owned; ++cell)
    degrees.push_back(space.degree(cell));
  degrees = gather_all(space.ranks(), degrees);
  cells = gather_all(space.ranks(),
                     std::vector<Cell>(mesh.cells.begin(), mesh.cells.begin() + mesh.owned));
  values =
      gather_all(space.ranks(), std::vector<double>(state.u.data(), state.u.data() + space.size()));
  std::vector<std::vector<unsigned>> members(coarse->size());
  for (unsigned cell = 0; cell < cells.size(); ++cell)
  {
    offsets.push_back(offsets.back() + space.block_size(degrees[cell]));
    members[cells[cell].tree].push_back(cell);
  }
  for (std::uint32_t tree = 0; tree < members.size(); ++tree)
    grow(tree, coarse->root(tree), members[tree]);
}

/// It halves the directions in which all cells are finer. If there is none, some cells are cut.
void WholeSolution::grow(const unsigned node, const Cell &box, const std::vector<unsigned> &members)
{
  nodes[node].cell = members[0];
  if (members.size() == 1)
    return;
  Directions of_all = all_directions(coarse->dimension());
  for (const unsigned cell : members)
    of_all &= cells[cell].finer_than(box);
  const Directions halved = of_all != 0 ? of_all : cells[members[0]].finer_than(box);

  std::vector<std::vector<unsigned>> parts(halved + 1);
  for (const unsigned cell : members)
  {
    const Directions decided = cells[cell].finer_than(box) & halved;
    const Cell level_of_parts = box.part(0, decided);
    Cell ancestor = cells[cell];
    while (const Directions excess = ancestor.finer_than(level_of_parts))
      ancestor = ancestor.parent(excess);
    for (unsigned number = 0; number <= halved; ++number)
      if ((number & ~halved) == 0 && ((number ^ ancestor.child_number()) & decided) == 0)
        parts[number].push_back(cell);
  }
  const auto first = static_cast<unsigned>(nodes.size());
  nodes[node] = {first, 0, halved};
  nodes.resize(first + parts.size());
  for (unsigned number = 0; number <= halved; ++number)
    if (!parts[number].empty())
      grow(first + number, box.part(number, halved), parts[number]);
}

PointInCell WholeSolution::locate(const PointInTree &point) const
{
  Cell box = coarse->root(point.tree);
  Node node = nodes[point.tree];
  while (node.first_child > 0)
  {
    const unsigned number = child_at(box, point.y, coarse->dimension()) & node.halved;
    box = box.part(number, node.halved);
    node = nodes[node.first_child + number];
  }
  const Cell &cell = cells[node.cell];
  return {node.cell, to_reference(cell, from_tree(cell, point.y))};
}

WholeSolution::Factors WholeSolution::factors_at(const PointInCell &point) const
{
  const unsigned n = degrees[point.cell] + 1;
  const std::vector<double> &points = basis(n).points;
  const std::vector<double> &coefficients = leading_coefficients(n);
  Factors factors;
  factors[1][0] = factors[2][0] = 1.;
  for (int d = 0; d < coarse->dimension(); ++d)
  {
    double product = 1.;
    for (unsigned i = 0; i < n; product *= point.reference[d] - points[i++])
      factors[d][i] = coefficients[i] * product;
    product = 1.;
    for (unsigned i = n; i > 0; product *= point.reference[d] - points[--i])
      factors[d][i - 1] *= product;
  }
  return factors;
}

double WholeSolution::sum(const unsigned cell, const unsigned component,
                          const Factors &factors) const
{
  const int dimension = coarse->dimension();
  const unsigned n = degrees[cell] + 1;
  const double *nodal = &values[offsets[cell] + std::size_t{component} * power(n, dimension)];
  double total = 0.;
  for (unsigned k = 0; k < (dimension > 2 ? n : 1); ++k)
    for (unsigned j = 0; j < (dimension > 1 ? n : 1); ++j, nodal += n)
      total += factors[2][k] * factors[1][j] *
               std::inner_product(nodal, nodal + n, factors[0].begin(), 0.);
  return total;
}

double WholeSolution::value(const PointInCell &point, const unsigned component) const
{
  return sum(point.cell, component, factors_at(point));
}

double WholeSolution::slope(const PointInCell &point, const unsigned component,
                            const int direction) const
{
  const int dimension = coarse->dimension();
  const Cell &cell = cells[point.cell];
  PointInCell regular = point;
  for (int d = 1; cell.is_simplex && d < dimension; ++d)
    regular.reference[d] = std::min(point.reference[d], 1. - 1e-5);
  const MappedPoint mapped = coarse->map(cell, regular.reference);
  const Factors factors = factors_at(regular);
  const Matrix1D &derivative = basis(degrees[point.cell] + 1).derivative.forward;
  double total = 0.;
  for (int axis = 0; axis < dimension; ++axis)
  {
    Factors derived = factors;
    derived[axis].fill(0.);
    for (unsigned i = 0; i < derivative.rows(); ++i)
      for (unsigned j = 0; j < derivative.columns(); ++j)
        derived[axis][j] += factors[axis][i] * derivative(i, j);
    total += sum(point.cell, component, derived) *
             inverse_entry(mapped.axes, axis, direction, dimension);
  }
  return total;
}

double WholeSolution::cells_along(const PointInCell &point, const Coordinates &vector) const
{
  const int dimension = coarse->dimension();
  const MappedPoint mapped = coarse->map(cells[point.cell], point.reference);
  double most = 0.;
  for (int axis = 0; axis < dimension; ++axis)
  {
    double count = 0.;
    for (int d = 0; d < dimension; ++d)
      count += inverse_entry(mapped.axes, axis, d, dimension) * vector[d];
    most = std::max(most, std::abs(count));
  }
  return most;
}

double WholeSolution::size(const unsigned cell) const
{
  return size_at(*coarse, cells[cell], {0.5, 0.5, 0.5});
}
} // namespace residua
