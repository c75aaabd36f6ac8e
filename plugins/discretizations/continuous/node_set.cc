#include "node_set.h"

#include <bitset>
#include <map>

namespace residua
{
namespace
{
std::vector<double> line_of(const CellShape &shape, const int degree)
{
  std::vector<double> line = lobatto_rule(degree + 1).points;
  for (int i = 0; shape.is_simplex && i <= degree; ++i)
    line[i] = static_cast<double>(i) / degree;
  return line;
}

std::vector<NodeSet::Node> nodes_of(const CellShape &shape, const std::vector<double> &line)
{
  const std::size_t n = line.size();
  std::vector<NodeSet::Node> nodes;
  for (std::size_t number = 0; number < power(n, shape.dimension); ++number)
  {
    const TreePoint::Index index = {number % n, number / n % n, number / n / n};
    const Coordinates y = {line[index[0]], line[index[1]], line[index[2]]};
    if (!shape.is_simplex || (index[0] >= index[1] && index[1] >= index[2]))
      nodes.push_back({index, y, shape.entity_at(y)});
  }
  return nodes;
}

double lagrange(const std::vector<double> &line, const std::size_t i, const double s)
{
  double value = 1.;
  for (const double other : line)
    value *= other != line[i] ? (s - other) / (line[i] - other) : 1.;
  return value;
}

Matrix1D at_gauss_points(const NodeSet &set)
{
  const unsigned n = set.degree + 1;
  const Quadrature &rule = quadrature(set.shape.is_simplex ? set.shape.dimension : 1, n);
  std::vector<double> entries;
  for (unsigned q = 0; q < rule.size; ++q)
  {
    Coordinates xi = {};
    for (std::size_t d = 0; d * rule.size < rule.points.size(); ++d)
      xi[d] = rule.points[d * rule.size + q];
    const std::vector<double> values =
        set.values_at(to_straight({0, {}, {}, set.shape.is_simplex}, xi));
    entries.insert(entries.end(), values.begin(),
                   set.shape.is_simplex ? values.end() : values.begin() + n);
  }
  return {rule.size, static_cast<unsigned>(entries.size() / rule.size), entries};
}

Matrix1D at_own_nodes(const NodeSet &set)
{
  if (!set.shape.is_simplex)
    return values_at(set.degree + 1, set.line);
  std::vector<Coordinates> points(set.nodes.size());
  std::transform(set.nodes.begin(), set.nodes.end(), points.begin(),
                 [](const NodeSet::Node &node) { return node.y; });
  return simplex_values_at(set.shape.dimension, set.degree + 1, points);
}
} // namespace

CellShape::CellShape(const int dimension_, const bool is_simplex_)
  : dimension(dimension_)
  , is_simplex(is_simplex_)
  , inside((1U << (is_simplex ? dimension + 1 : corners_per_cell(dimension))) - 1)
{
  for (const NodeSet::Node &node : nodes_of(*this, {0., 1. / 3, 2. / 3, 1.}))
    if (node.entity != inside && std::find(rim.begin(), rim.end(), node.entity) == rim.end())
      rim.push_back(node.entity);
}

Entity CellShape::entity_at(const Coordinates &y) const
{
  constexpr double tiny = 1e-9;
  Entity entity = inside;
  for (unsigned vertex = 0; inside >> vertex != 0; ++vertex)
  {
    double weight = is_simplex ? barycentric(y, 1.)[vertex] : 1.;
    for (int d = 0; !is_simplex && d < dimension; ++d)
      weight *= (vertex >> d & 1U) != 0 ? y[d] : 1. - y[d];
    if (weight < tiny)
      entity &= ~(1U << vertex);
  }
  return entity;
}

TreePoint::Index CellShape::centre(const Entity entity) const
{
  const std::bitset<8> vertices(entity);
  TreePoint::Index sum = {};
  for (unsigned k = 0; k < sum.size(); ++k)
  {
    for (unsigned vertex = 0; vertex < vertices.size(); ++vertex)
      sum[k] += vertices[vertex] && (is_simplex ? vertex > k : (vertex >> k & 1U) != 0) ? 12 : 0;
    sum[k] /= vertices.count();
  }
  return sum;
}

Entity CellShape::face(const unsigned number) const
{
  Entity entity = 0;
  for (unsigned k = 0; k < corners_per_face(dimension); ++k)
    entity |= 1U << (is_simplex ? vertex_at(corner_of_face(number, k)) : corner_of_face(number, k));
  return entity;
}

NodeSet::NodeSet(const CellShape &shape_, const int degree_)
  : shape(shape_)
  , degree(degree_)
  , line(line_of(shape, degree))
  , nodes(nodes_of(shape, line))
  , to_gauss(at_gauss_points(*this))
  , from_gauss(at_own_nodes(*this))
{
}

std::vector<double> NodeSet::values_at(const Coordinates &y) const
{
  const std::array<double, 4> weights = barycentric(y, 1.);
  std::vector<double> values;
  values.reserve(nodes.size());
  for (const Node &node : nodes)
  {
    double &value = values.emplace_back(1.);
    for (int d = 0; !shape.is_simplex && d < shape.dimension; ++d)
      value *= lagrange(line, node.index[d], y[d]);
    const std::array<std::uint64_t, 4> powers = barycentric<std::uint64_t>(node.index, degree);
    for (int vertex = 0; shape.is_simplex && vertex <= shape.dimension; ++vertex)
      for (unsigned j = 0; j < powers[vertex]; ++j)
        value *= (degree * weights[vertex] - j) / (j + 1);
  }
  return values;
}

const NodeSet &node_set(const CoarseMesh &mesh, const int degree)
{
  static std::map<std::tuple<int, bool, int>, std::unique_ptr<NodeSet>> known;
  std::unique_ptr<NodeSet> &set = known[{mesh.dimension(), mesh.has_simplices(), degree}];
  if (!set)
    set = std::make_unique<NodeSet>(CellShape(mesh.dimension(), mesh.has_simplices()), degree);
  return *set;
}
} // namespace residua
