#include "quantities/integrals.h"

#include "operator/error_samples.h"
#include "quantities/support.h"
#include "space/lanes.h"
#include "space/tensor_product.h"

namespace residua
{
namespace
{
/// For a formula with jumps or peaks, such as u > 273.
constexpr Scrutiny scrutiny = {1e-7, 1e-7, 1e-9, 1, 2'000};

void sample_faces(const Snapshot &solution, const std::vector<Region> &regions,
                  const std::vector<Subdivision> &subdivisions, const ErrorVisitor &visit)
{
  const Space &space = solution.form.space();
  PiecePoints points(space.mesh());
  std::vector<bool> is_cut(regions.size());
  for (const Subdivision &subdivision : subdivisions)
  {
    const Region &region = regions[subdivision.region];
    is_cut[subdivision.region] = true;
    for (const Piece &piece : subdivision.pieces)
      if (piece.is_leaf())
      {
        points.select(region, piece, 2 * region.points - 1);
        visit(points.at(solution.time, space, solution.u), points.weights());
      }
  }
  for (std::size_t i = 0; i < regions.size(); ++i)
    if (!is_cut[i])
    {
      points.select_rule(regions[i], Piece::of(regions[i]), regions[i].points);
      visit(points.at(solution.time, space, solution.u), points.weights());
    }
}

void sample_support(const QuantitySection &quantity, const Snapshot &solution,
                    const ErrorVisitor &visit)
{
  const Space &space = solution.form.space();
  const bool on_faces = quantity.is_on_boundary();
  const std::vector<Region> regions = support_of(quantity, space);
  DataSearch search(space.mesh(), regions,
                    with_state(quantity.plugin->formula(), on_faces ? 0 : space.components()),
                    scrutiny, {solution.time, solution.time},
                    on_faces ? StateField() : StateField{&space, &solution.u});
  const std::vector<Subdivision> subdivisions = search.subdivide(solution.time);
  if (on_faces)
    sample_faces(solution, regions, subdivisions, visit);
  else
    sample_pieces(space, solution.u, solution.time, extra_points_of_quantities, regions,
                  subdivisions, visit);
}

/// Its area is then only round-off.
bool lies_on_axis(const QuantitySection &quantity, const CoarseMesh &mesh)
{
  const std::vector<unsigned> &own = quantity.faces.boundaries;
  return !own.empty() &&
         std::any_of(mesh.boundary_groups().begin(), mesh.boundary_groups().end(),
                     [&](const BoundaryGroup &group)
                     {
                       return group.is_axis &&
                              std::includes(group.boundaries.begin(), group.boundaries.end(),
                                            own.begin(), own.end());
                     });
}
} // namespace

Integral integrate(const QuantitySection &quantity, const Snapshot &solution, BoundaryFlux &flux)
{
  Pack integral = 0.;
  Pack measure = 0.;
  std::vector<Pack> values;
  const CoarseMesh &mesh = *solution.form.space().mesh().coarse;
  const bool is_by_length =
      quantity.traits.reduction == Quantity::Reduction::mean && lies_on_axis(quantity, mesh);
  std::vector<Pack> lengths;
  const auto add = [&](const PointBatch<Pack> &at, const Pack *fluxes, const Pack *weights)
  {
    if (is_by_length)
    {
      lengths.assign(weights, weights + at.size);
      for (std::size_t i = 0, count = std::size_t{at.size} * Pack::width; i < count; ++i)
        numbers(lengths.data())[i] /= mesh.girth({0., numbers(at.x)[count + i]});
      weights = lengths.data();
    }
    quantity.plugin->values(at, fluxes, room(values, at.size));
    for (unsigned q = 0; q < at.size; ++q)
    {
      integral += select(weights[q] > 0., weights[q] * values[q], Pack(0.));
      measure += weights[q];
    }
  };
  if (quantity.traits.uses_flux)
    flux.visit(quantity.faces, add);
  else
    sample_support(quantity, solution,
                   [&](const PointBatch<Pack> &at, const Pack *weights)
                   { add(at, nullptr, weights); });
  std::vector<double> sums = {sum_of_lanes(integral), sum_of_lanes(measure)};
  solution.form.space().ranks().sum(sums);
  return {sums[0], sums[1]};
}
} // namespace residua
