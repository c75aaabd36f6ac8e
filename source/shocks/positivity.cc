#include "shocks/positivity.h"

#include "space/lanes.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace residua
{
namespace
{
/// A violation and the number of its quantity, as all ranks can share them.
struct Finding
{
  double quantity = 0.;
  double value = 0.;
  Coordinates x = {};
};

std::optional<Finding> first_of_all(const Communicator &ranks, const std::optional<Finding> &own)
{
  if (!ranks.any(own.has_value()))
    return std::nullopt;
  std::vector<double> numbers(5);
  if (ranks.count_before(own ? 1 : 0) == 0 && own)
    numbers = {own->quantity, own->value, own->x[0], own->x[1], own->x[2]};
  ranks.sum(numbers);
  return Finding{numbers[0], numbers[1], {numbers[2], numbers[3], numbers[4]}};
}

/// The first of `count` entries that is not positive in some lane, and that lane.
std::optional<std::array<unsigned, 2>> first_not_positive(const Pack *values, const unsigned count)
{
  for (unsigned i = 0; i < count; ++i)
    for (unsigned lane = 0; lane < Pack::width; ++lane)
      if (!(values[i][lane] > 0.))
        return std::array{i, lane};
  return std::nullopt;
}
} // namespace

std::string Violation::text(const int dimension) const
{
  return fmt::format("the {} is {} at ({:.6g})", quantity,
                     std::isnan(value) ? "undefined" : fmt::format("{:.3g}", value),
                     fmt::join(x.begin(), x.begin() + dimension, ", "));
}

std::optional<Violation> find_violation(const Problem &problem, const Space &space, const Vector &u,
                                        const bool with_corners)
{
  const int dim = space.dimension();
  std::optional<Finding> found;
  std::vector<Pack> nodal;
  std::vector<Pack> state;
  std::vector<Pack> values;
  std::vector<Pack> scratch;
  for (const CellBatch &batch : space.batches<double>().cells)
  {
    if (found || problem.positives.empty())
      break;
    std::vector<double> line = basis(batch.degree + 1).points;
    if (with_corners)
      line.insert(line.end(), {0., 1.});
    const unsigned size = power(line.size(), dim);
    CellLanes<double>::load(space, batch, u, room(nodal, space.block_size(batch.degree)));
    if (with_corners)
      TensorProduct<double>::apply_all(values_at(batch.degree + 1, line), dim, space.components(),
                                       nodal.data(), room(state, space.components() * size),
                                       scratch);
    problem.physics->positives(
        {size, 0., nullptr, nullptr, with_corners ? state.data() : nodal.data()},
        room(values, problem.positives.size() * size));
    if (const auto place = first_not_positive(values.data(), problem.positives.size() * size))
    {
      const auto [i, lane] = *place;
      std::vector<MappedPoint> points;
      space.mesh().coarse->map(space.mesh().cells[batch.index[lane]], {line, line, line}, points);
      found = {std::floor(1. * i / size), values[i][lane], points[i % size].x};
    }
  }
  found = first_of_all(space.ranks(), found);
  if (!found)
    return std::nullopt;
  return Violation{problem.positives[static_cast<std::size_t>(found->quantity)], found->value,
                   found->x};
}

bool is_positive(const Problem &problem, const Pack *values, const unsigned nodes,
                 std::vector<Pack> &storage)
{
  const std::size_t count = problem.positives.size() * nodes;
  problem.physics->positives({nodes, 0., nullptr, nullptr, values}, room(storage, count));
  Pack::Mask all = Pack(1.) > 0.;
  for (std::size_t i = 0; i < count; ++i)
    all &= storage[i] > 0.;
  return all_lanes(all);
}

void check_boundary_data(const Problem &problem, const Space &space)
{
  std::vector<Pack> x;
  std::vector<Pack> normal;
  std::vector<Pack> values;
  for (unsigned boundary = 0; boundary < space.mesh().coarse->boundaries().size(); ++boundary)
    for (const PositiveDatum &datum : problem.condition(boundary).positive_data())
    {
      std::optional<Finding> found;
      for (const FaceBatch &batch : space.batches<double>().faces)
      {
        if (found || batch.sides() == 2 || batch.boundary != boundary)
          continue;
        const unsigned n = batch.degrees[0] + 2;
        const Quadrature &rule = quadrature(space.dimension() - 1, n);
        const MappingData mapping(space.mesh(), batch, 0, n);
        mapping.normals(rule, room(normal, space.dimension() * rule.size));
        PointBatch<Pack> at = {rule.size, 0., nullptr, normal.data()};
        mapping.place(rule, x, at);
        if (const auto place = first_not_positive(evaluate(datum.formula, at, values), rule.size))
        {
          const auto [q, lane] = *place;
          found = {0., values[q][lane]};
          for (int d = 0; d < space.dimension(); ++d)
            found->x[d] = at.x[d * rule.size + q][lane];
        }
      }
      if ((found = first_of_all(space.ranks(), found)))
        throw InputError(
            problem.boundary_keys(boundary).location(datum.key),
            fmt::format("in '{}', {}, but it must be positive.", datum.key,
                        Violation{datum.name, found->value, found->x}.text(space.dimension())));
    }
}

std::vector<double> safe_dampings(const Problem &problem, const Space &space, const Vector &u,
                                  const Vector &step, const double share)
{
  std::vector<double> factors(space.mesh().owned);
  std::array<std::vector<Pack>, 3> states;
  std::array<std::vector<Pack>, 2> values;
  for (const CellBatch &batch : space.batches<double>().cells)
  {
    const unsigned size = space.block_size(batch.degree);
    const unsigned nodes = size / space.components();
    const unsigned count = problem.positives.size() * nodes;
    CellLanes<double>::load(space, batch, u, room(states[0], size));
    CellLanes<double>::load(space, batch, step, room(states[1], size));
    problem.physics->positives({nodes, 0., nullptr, nullptr, states[0].data()},
                               room(values[0], count));
    room(states[2], size);
    Pack factor = 1.;
    for (double least = 1.; least > 1e-6; least *= 0.7)
    {
      for (unsigned i = 0; i < size; ++i)
        states[2][i] = states[0][i] - factor * states[1][i];
      problem.physics->positives({nodes, 0., nullptr, nullptr, states[2].data()},
                                 room(values[1], count));
      Pack::Mask is_safe = factor > 0.;
      for (unsigned i = 0; i < count; ++i)
        is_safe &= values[1][i] > share * values[0][i];
      if (all_lanes(is_safe))
        break;
      factor = select(is_safe, factor, 0.7 * factor);
    }
    for (unsigned lane = 0; lane < batch.lanes; ++lane)
      factors[batch.index[lane]] = factor[lane];
  }
  return factors;
}

double safe_damping(const Problem &problem, const Space &space, const Vector &u, const Vector &step,
                    const double share)
{
  const std::vector<double> factors = safe_dampings(problem, space, u, step, share);
  return space.ranks().min(factors.empty() ? 1.
                                           : *std::min_element(factors.begin(), factors.end()));
}
} // namespace residua
