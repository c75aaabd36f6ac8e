#include "space/transfer.h"
#include "support/random_space.h"
#include "support/relative_difference.h"

#include <gtest/gtest.h>

namespace residua
{
namespace
{
PointFunction polynomial(const int degree)
{
  return [degree](const Coordinates &x, const unsigned c)
  { return std::pow(x[0] - 0.8 * x[1] + 0.6 * x[2] + c, degree); };
}

/// The function of `low` that is the polynomial of each cell's degree, in the nodes of `space`.
template <typename Number>
BasicVector<Number> polynomials_of(const Space &low, const Space &space)
{
  BasicVector<Number> u;
  for (unsigned cell = 0; cell < space.mesh().owned; ++cell)
    for (const double value : nodal_values(space, space.mesh().cells[cell], space.degree(cell),
                                           polynomial(low.degree(cell))))
      u.push_back(static_cast<Number>(value));
  return u;
}

RandomSpaceSettings all_degrees(const int dimension)
{
  return {dimension, 2, CellShapes::distorted, 1, Space::highest_degree(dimension)};
}

template <typename Number>
void expect_exact_transfers(const Space &low, const Space &high, const double tolerance)
{
  const BasicVector<Number> in_low = polynomials_of<Number>(low, low);
  const BasicVector<Number> in_high = polynomials_of<Number>(low, high);

  BasicVector<Number> result;
  DegreeTransfer<Number>::interpolate(high, in_high, low, result);
  EXPECT_LT(relative_difference(result, in_low), tolerance);

  result = in_high;
  DegreeTransfer<Number>::add_embedded(low, in_low, high, result);
  assign(result, 0.5, result);
  EXPECT_LT(relative_difference(result, in_high), tolerance);

  BasicVector<Number> residual;
  assign(residual, 1., random_vector(high, 1));
  DegreeTransfer<Number>::restrict(high, residual, low, result);
  EXPECT_NEAR(dot(low.ranks(), result, in_low), dot(low.ranks(), residual, in_high),
              tolerance * std::sqrt(dot(low.ranks(), in_high, in_high)));
}

TEST(DegreeTransfer, KeepsPolynomialsAndRestrictsByTheTranspose)
{
  for (const int dimension : {1, 2, 3})
  {
    SCOPED_TRACE(dimension);
    const RandomSpace random(all_degrees(dimension));
    const Space &space = *random.space;
    const Space raised = space.with_degrees([](const int p) { return p + 1; });
    const Space halved = space.with_degrees([](const int p) { return p / 2; });
    expect_exact_transfers<double>(space, raised, 1e-13);
    expect_exact_transfers<double>(halved, space, 1e-13);
    expect_exact_transfers<float>(halved, space, 1e-5);
  }
}

TEST(RefinedCell, KeepsPolynomials)
{
  for (const int dimension : {1, 2, 3})
  {
    RandomSpace random(all_degrees(dimension));
    const Space &space = *random.space;
    const Vector u = polynomials_of<double>(space, space);
    std::vector<CellChange> changes(space.mesh().owned);
    for (std::size_t cell = 0; cell < changes.size(); cell += 3)
      changes[cell].split = all_directions(space.dimension());

    const std::vector<unsigned> origins = random.mesh.adapt(changes);
    for (unsigned index = 0; index < origins.size(); ++index)
    {
      const Cell &cell = random.mesh.local()->cells[index];
      const int p = space.degree(origins[index]);
      for (const int degree : {p, p + 1})
        EXPECT_LT(relative_difference(values_on_new_cell(space, u, origins[index], cell, degree),
                                      nodal_values(space, cell, degree, polynomial(p))),
                  1e-12)
            << dimension << "D, cell " << index << ", degree " << degree;
    }
  }
}

/// Of the first component.
double integral(const Space &space, const Cell &cell, const int degree, const double *values)
{
  ReferenceGrid grid;
  grid.fill(basis(degree + 1).points);
  std::vector<MappedPoint> points;
  space.mesh().coarse->map(cell, grid, points);
  double sum = 0.;
  for (std::size_t q = 0; q < points.size(); ++q)
    sum += quadrature(space.dimension(), degree + 1).weights[q] *
           signed_measure(points[q].axes, space.dimension()) * values[q];
  return sum;
}

TEST(CoarsenedCell, KeepsPolynomialsAndTheIntegral)
{
  for (const int dimension : {1, 2, 3})
  {
    RandomSpace random({dimension, 2, CellShapes::distorted, 2, 5, 2});
    const Space &space = *random.space;
    const Vector rough = random_vector(space, 1);
    const Space linear = space.with_degrees([](int /*degree*/) { return 1; });
    const Vector smooth = polynomials_of<double>(linear, space);
    const std::vector<unsigned> origins = random.mesh.adapt(
        std::vector<CellChange>(space.mesh().owned, {0, all_directions(dimension)}));
    EXPECT_LT(space.ranks().count(origins.size()), space.ranks().count(space.mesh().owned));

    double change = 0.;
    for (unsigned cell = 0; cell < space.mesh().owned; ++cell)
      change -=
          integral(space, space.mesh().cells[cell], space.degree(cell), &rough[space.offset(cell)]);
    for (unsigned index = 0; index < origins.size(); ++index)
    {
      const Cell &cell = random.mesh.local()->cells[index];
      const int degree = 1 + static_cast<int>(index) % 6;
      change += integral(space, cell, degree,
                         values_on_new_cell(space, rough, origins[index], cell, degree).data());
      // The lumped mass matrix is exact up to 2D, and in 3D for degrees above the function's.
      if (dimension < 3 || degree > 1)
      {
        EXPECT_LT(
            relative_difference(values_on_new_cell(space, smooth, origins[index], cell, degree),
                                nodal_values(space, cell, degree, polynomial(1))),
            1e-12);
      }
    }
    EXPECT_NEAR(space.ranks().sum(change), 0., 1e-15);
  }
}

/// A rough function and a linear one, as two components, on a mesh that changes at random.
class Wanderer
{
public:
  explicit Wanderer(const int dimension)
    : random({dimension, 2, CellShapes::distorted, 2, 4, 1, 1, false, Splits::directional})
    , u(random_vector(*random.space, 1))
  {
    for (unsigned cell = 0; cell < space().mesh().owned; ++cell)
    {
      const std::vector<double> values = linear_on(cell);
      std::copy(values.begin(), values.end(), &u[space().offset(cell) + values.size()]);
    }
  }

  const Space &space() const { return *random.space; }

  void adapt(const unsigned seed)
  {
    const Directions all = all_directions(space().dimension());
    const unsigned rarity = space().ranks().count(space().mesh().owned) > 200 ? 200 : 8;
    std::vector<CellChange> changes(space().mesh().owned);
    for (unsigned cell = 0; cell < changes.size(); ++cell)
    {
      const Cell &own = space().mesh().cells[cell];
      changes[cell].split =
          random_number(own, seed) % rarity == 0 ? 1 + random_number(own, ~seed) % all : 0;
      changes[cell].merge = 1 + random_number(own.parent(), seed) % all;
    }
    const std::vector<unsigned> origins = random.mesh.adapt(changes);
    const auto degree_of = [&](const unsigned cell)
    { return 2 + static_cast<int>(random_number(random.mesh.local()->cells[cell], seed / 4) % 3); };
    std::vector<std::vector<double>> records;
    for (unsigned cell = 0; cell < origins.size(); ++cell)
    {
      const Cell &own = random.mesh.local()->cells[cell];
      merges += space().mesh().cells[origins[cell]].finer_than(own) != 0 ? 1 : 0;
      records.push_back(values_on_new_cell(space(), u, origins[cell], own, degree_of(cell)));
    }
    random.mesh.rebalance(std::vector<double>(records.size(), 1.), records);
    std::vector<int> degrees;
    u.clear();
    for (unsigned cell = 0; cell < records.size(); ++cell)
    {
      degrees.push_back(degree_of(cell));
      u.insert(u.end(), records[cell].begin(), records[cell].end());
    }
    random.space = std::make_shared<const Space>(random.mesh.local(), degrees, 2);
  }

  double total() const
  {
    double sum = 0.;
    for (unsigned cell = 0; cell < space().mesh().owned; ++cell)
      sum += integral(space(), space().mesh().cells[cell], space().degree(cell),
                      &u[space().offset(cell)]);
    return space().ranks().sum(sum);
  }

  double error_of_linear() const
  {
    double error = 0.;
    for (unsigned cell = 0; cell < space().mesh().owned; ++cell)
    {
      const std::vector<double> values = linear_on(cell);
      for (std::size_t i = 0; i < values.size(); ++i)
        error = std::max(error, std::abs(u[space().offset(cell) + values.size() + i] - values[i]));
    }
    return error;
  }

  std::size_t merges = 0;

private:
  std::vector<double> linear_on(const unsigned cell) const
  {
    std::vector<double> values =
        nodal_values(space(), space().mesh().cells[cell], space().degree(cell), polynomial(1));
    values.resize(values.size() / 2);
    return values;
  }

  RandomSpace random;
  Vector u;
};

TEST(DirectionalSplits, KeepPolynomialsAndTheIntegralThroughHundredsOfAdaptations)
{
  for (const int dimension : {2, 3})
  {
    Wanderer wanderer(dimension);
    const double total = wanderer.total();
    for (unsigned seed = 0; seed < 300; ++seed)
      wanderer.adapt(seed);
    EXPECT_GT(wanderer.space().ranks().count(wanderer.merges), 1000);
    EXPECT_NEAR(wanderer.total(), total, 1e-14);
    EXPECT_LT(wanderer.error_of_linear(), 1e-12);
  }
}
} // namespace
} // namespace residua
