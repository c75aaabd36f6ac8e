#include "plain_simplices.h"

#include "plain_form.h"

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/lac/householder.h>
#include <deal.II/lac/vector.h>

namespace residua
{
namespace
{
Coordinates plus(const Coordinates &a, const double factor, const Coordinates &b)
{
  return {a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2]};
}

double length(const Coordinates &a)
{
  return std::sqrt(PlainModel::dot(a, a));
}

/// An edge, a triangle or a tetrahedron.
struct Simplex
{
  Simplex face(const std::size_t opposite) const
  {
    Simplex result = *this;
    result.vertices.erase(result.vertices.begin() + static_cast<std::ptrdiff_t>(opposite));
    return result;
  }

  /// The shortest way from its line or plane to x.
  Coordinates perpendicular(const Coordinates &x) const
  {
    const Coordinates way = plus(x, -1., vertices[0]);
    if (vertices.size() == 1)
      return way;
    const Simplex base = face(vertices.size() - 1);
    const Coordinates rest = base.perpendicular(x);
    const Coordinates up = base.perpendicular(vertices.back());
    return plus(rest, -PlainModel::dot(rest, up) / PlainModel::dot(up, up), up);
  }

  double measure() const
  {
    if (vertices.size() == 1)
      return 1.;
    const Simplex base = face(0);
    return base.measure() * length(base.perpendicular(vertices[0])) /
           static_cast<double>(base.vertices.size());
  }

  double diameter() const
  {
    double longest = 0.;
    for (const Coordinates &a : vertices)
      for (const Coordinates &b : vertices)
        longest = std::max(longest, length(plus(a, -1., b)));
    return longest;
  }

  Coordinates centre() const
  {
    Coordinates sum = {};
    for (const Coordinates &vertex : vertices)
      sum = plus(sum, 1. / static_cast<double>(vertices.size()), vertex);
    return sum;
  }

  bool holds(const Coordinates &x) const
  {
    for (std::size_t k = 0; k < vertices.size(); ++k)
      if (PlainModel::dot(face(k).perpendicular(x), face(k).perpendicular(vertices[k])) < 0.)
        return false;
    return true;
  }

  /// Points and weights, by Gauss rules along the rays from a vertex.
  std::vector<std::pair<Coordinates, double>> rule(const unsigned points) const
  {
    if (vertices.size() == 1)
      return {{vertices[0], 1.}};
    const Simplex base = face(0);
    const double height = length(base.perpendicular(vertices[0]));
    const dealii::QGauss<1> line(points);
    std::vector<std::pair<Coordinates, double>> result;
    for (const auto &[foot, weight] : base.rule(points))
      for (unsigned q = 0; q < points; ++q)
      {
        const double s = line.point(q)[0];
        result.emplace_back(plus(vertices[0], s, plus(foot, -1., vertices[0])),
                            weight * line.weight(q) * height * std::pow(s, vertices.size() - 2));
      }
    return result;
  }

  std::vector<Coordinates> vertices;
};

/// The polynomial of total degree p that has a cell's nodal values.
class Polynomial
{
public:
  Polynomial(const Space &space, const unsigned cell, const Simplex &shape, const Vector &values)
    : origin(shape.centre())
    , scale(shape.diameter())
  {
    const int p = space.degree(cell);
    for (int k = 0; k <= (space.dimension() == 3 ? p : 0); ++k)
      for (int j = 0; j + k <= p; ++j)
        for (int i = 0; i + j + k <= p; ++i)
          powers.push_back({i, j, k});

    std::vector<Coordinates> nodes;
    nodal_values(space, space.mesh().cells[cell], p,
                 [&](const Coordinates &x, const unsigned c)
                 {
                   if (c == 0)
                     nodes.push_back(x);
                   return 0.;
                 });
    dealii::FullMatrix<double> matrix(nodes.size(), powers.size());
    for (unsigned node = 0; node < nodes.size(); ++node)
      for (unsigned k = 0; k < powers.size(); ++k)
        matrix(node, k) = monomial(powers[k], nodes[node]);
    const dealii::Householder<double> fit(matrix);
    for (std::size_t c = 0; c < space.components(); ++c)
    {
      const double *const first = &values[space.offset(cell) + c * nodes.size()];
      if (fit.least_squares(coefficients.emplace_back(powers.size()),
                            dealii::Vector<double>(first, first + nodes.size())) > 1e-10)
        throw std::runtime_error("The values are of no polynomial of the cell's total degree.");
    }
  }

  std::pair<State, Flux> at(const Coordinates &x) const
  {
    std::pair<State, Flux> result = {};
    for (unsigned k = 0; k < powers.size(); ++k)
      for (unsigned c = 0; c < coefficients.size(); ++c)
      {
        result.first[c] += coefficients[c][k] * monomial(powers[k], x);
        for (unsigned d = 0; d < 3; ++d)
          if (Powers lower = powers[k]; lower[d]-- > 0)
            result.second[c][d] += coefficients[c][k] * powers[k][d] * monomial(lower, x) / scale;
      }
    return result;
  }

  double test(const Terms &terms, const Coordinates &x) const
  {
    const auto [value, gradient] = at(x);
    double sum = 0.;
    for (unsigned c = 0; c < coefficients.size(); ++c)
      sum += terms[c].tested_with(value[c], gradient[c]);
    return sum;
  }

private:
  using Powers = std::array<int, 3>;

  double monomial(const Powers &exponents, const Coordinates &x) const
  {
    double product = 1.;
    for (unsigned d = 0; d < 3; ++d)
      for (int i = 0; i < exponents[d]; ++i)
        product *= (x[d] - origin[d]) / scale;
    return product;
  }

  Coordinates origin;
  double scale;
  std::vector<Powers> powers;
  std::vector<dealii::Vector<double>> coefficients;
};

struct Element
{
  Simplex shape;
  unsigned level;
  int degree;
  Polynomial u;
  Polynomial v;
};

/// `right` is no finer than `left`, and is `left` itself on the boundary.
double face_integral(const Scenario &scenario, const Element &left, const Element &right,
                     const Simplex &face, const Coordinates &normal, const double inset)
{
  const PlainModel model(scenario);
  const int p = std::max(left.degree, right.degree);
  const double h =
      std::min(left.shape.measure(), right.shape.measure() / (right.level < left.level ? 2. : 1.)) /
      face.measure();
  const double penalty = Scenario::penalty * (scenario.classical_penalty ? 1. / face.diameter()
                                                                         : (p + 1) * (p + 1) / h);
  double sum = 0.;
  for (const auto &[x, weight] : face.rule(p + 1 + scenario.extra_points))
  {
    const Side a(model, left.u.at(x), x, normal, -inset);
    if (&left == &right)
      sum += weight * left.v.test(boundary_terms(scenario, a, x, penalty), x);
    else
    {
      const auto [of_a, of_b] =
          interior_terms(scenario, a, {model, right.u.at(x), x, normal, inset}, penalty);
      sum += weight * (left.v.test(of_a, x) + right.v.test(of_b, x));
    }
  }
  return sum;
}
} // namespace

double form_on_simplices(const Scenario &scenario, const Space &space, const Vector &u,
                         const Vector &v)
{
  const LocalMesh &mesh = space.mesh();
  std::vector<Element> elements;
  for (unsigned cell = 0; cell < mesh.owned; ++cell)
  {
    Simplex shape;
    for (int k = 0; k <= mesh.dimension(); ++k)
      shape.vertices.push_back(
          mesh.coarse->map(mesh.cells[cell], {k == 1 ? 1. : 0., k == 2 ? 1. : 0., k == 3 ? 1. : 0.})
              .x);
    elements.push_back({shape,
                        mesh.cells[cell].level(),
                        space.degree(cell),
                        {space, cell, shape, u},
                        {space, cell, shape, v}});
  }

  const PlainModel model(scenario);
  double sum = 0.;
  for (const Element &own : elements)
  {
    for (const auto &[x, weight] : own.shape.rule(own.degree + 1 + scenario.extra_points))
    {
      const auto [state, gradient] = own.u.at(x);
      sum += weight * own.v.test(cell_terms(model, state, gradient, x), x);
    }
    for (std::size_t k = 0; k < own.shape.vertices.size(); ++k)
    {
      const Simplex face = own.shape.face(k);
      const Coordinates inward = face.perpendicular(own.shape.vertices[k]);
      const Coordinates normal = times(-1. / length(inward), inward);
      // Off the centre, where two finer neighbors would meet.
      const Coordinates behind =
          plus(plus(times(0.9, face.centre()), 0.1, face.vertices[0]), 1e-6, normal);
      const auto other = std::find_if(elements.begin(), elements.end(),
                                      [&](const Element &any) { return any.shape.holds(behind); });
      const Element &right = other == elements.end() ? own : *other;
      if (right.level < own.level || (right.level == own.level && &right <= &own))
        sum += face_integral(scenario, own, right, face, normal, 1e-11 * mesh.coarse->diameter());
    }
  }
  return sum;
}
} // namespace residua
