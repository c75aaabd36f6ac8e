#include "goals/layer_shares.h"

#include "accuracy/accuracy.h"
#include "accuracy/flux_layers.h"
#include "output/fields.h"
#include "quantities/support.h"
#include "space/components.h"

#include <numeric>

namespace residua
{
namespace
{
/// The greatest of some layers in each owned cell.
struct LayerSizes
{
  explicit LayerSizes(const Space &space)
    : m(space.components())
    , heights(std::size_t{space.mesh().owned} * m)
    , slopes(heights.size())
    , thicknesses(space.mesh().owned)
    , directions(thicknesses.size())
  {
  }

  void add(const HiddenLayer &layer)
  {
    const std::size_t i = std::size_t{layer.cell} * m + layer.component;
    heights[i] = std::max(heights[i], layer.height);
    slopes[i] = std::max(slopes[i], layer.height / layer.thickness);
    thicknesses[layer.cell] = std::max(thicknesses[layer.cell], layer.thickness);
    if (layer.direction)
    {
      double &own = directions[layer.cell][*layer.direction];
      own = std::max(own, layer.height);
    }
    is_empty = false;
  }

  unsigned m;
  /// [cell][component]
  std::vector<double> heights;
  std::vector<double> slopes;
  std::vector<double> thicknesses;
  /// The greatest height across each.
  std::vector<DirectionalParts> directions;
  bool is_empty = true;
};

/// How far a quantity's value moves if the state gains a layer of either sign. The derivative would
/// not tell: that of a square may vanish outside the layer.
class LayerEffect
{
public:
  LayerEffect(const QuantitySection &quantity_, const Space &space)
    : quantity(quantity_)
    , m(space.components())
    , rows((space.dimension() + 1) * m)
  {
  }

  const Pack *at(const PointBatch<Pack> &points, const LayerSizes &sizes, const unsigned cell)
  {
    const unsigned size = points.size;
    greatest.assign(size, 0.);
    for (const double sign : {-1., 1.})
    {
      state.assign(points.u, points.u + m * size);
      state.insert(state.end(), points.grad_u, points.grad_u + (rows - m) * size);
      const PointBatch<Pack> moved = points.with<Pack>(state.data(), &state[m * size]);
      quantity.plugin->values(moved, nullptr, room(before, size));
      moves.assign(size, 0.);
      for (unsigned row = 0; row < rows; ++row)
        if (const double step = (row < m ? sizes.heights : sizes.slopes)[cell * m + row % m];
            step > 0.)
        {
          for (unsigned i = row * size; i < (row + 1) * size; ++i)
            state[i] += sign * step;
          add_move(moved);
        }
      for (unsigned q = 0; q < size; ++q)
        greatest[q] = max(greatest[q], moves[q]);
    }
    return greatest.data();
  }

private:
  /// A value that is undefined on one side is left to the other sign.
  void add_move(const PointBatch<Pack> &moved)
  {
    quantity.plugin->values(moved, nullptr, room(after, moved.size));
    for (unsigned q = 0; q < moved.size; ++q)
    {
      const Pack move = abs(after[q] - before[q]);
      moves[q] += select(move < HUGE_VAL, move, Pack(0.));
    }
    before.swap(after);
  }

  const QuantitySection &quantity;
  unsigned m;
  unsigned rows;
  std::vector<Pack> state;
  std::vector<Pack> before;
  std::vector<Pack> after;
  std::vector<Pack> moves;
  std::vector<Pack> greatest;
};

double measure_of(const Support &support, const Communicator &ranks)
{
  std::vector<Pack> ones;
  const std::vector<double> cells =
      support.sums_by_cells([](unsigned /*cell*/) { return true; },
                            [&](unsigned /*cell*/, const PointBatch<Pack> &at)
                            {
                              ones.assign(at.size, 1.);
                              return ones.data();
                            });
  return ranks.sum(std::accumulate(cells.begin(), cells.end(), 0.));
}

bool lies_on_given_values(const QuantitySection &quantity, const Problem &problem)
{
  const std::vector<unsigned> &own = quantity.faces.boundaries;
  return std::any_of(own.begin(), own.end(),
                     [&](const unsigned boundary) { return problem.gives_values[boundary]; });
}

/// How far at least a point lies from the faces of its cell; 0 for other quantities. The product
/// bounds that in a collapsed simplex too.
std::vector<double> depths_of(const QuantitySection &quantity, const Indicated &solution)
{
  const LocalMesh &mesh = solution.form.space().mesh();
  std::vector<double> depths(mesh.owned);
  if (quantity.traits.reduction == Quantity::Reduction::point)
    for (const auto &[cell, reference] : locate(mesh, quantity.point))
    {
      depths[cell] = solution.weights.thickness[cell];
      for (int d = 0; d < solution.form.space().dimension(); ++d)
        depths[cell] *= std::max(0., std::min(reference[d], 1. - reference[d]));
    }
  return depths;
}

/// Whether a layer at a face changes the quantity by more than its volume does.
bool looks_into_layers(const QuantitySection &quantity, const unsigned components)
{
  const Formula value = quantity.plugin->formula();
  return !quantity.traits.uses_flux &&
         (quantity.traits.reduction == Quantity::Reduction::point || quantity.is_on_boundary() ||
          value.size() == 0 || uses_gradient(value, components));
}
} // namespace

LayerShares::LayerShares(const Indicated &solution_, const UnseenData &data_, const Space &higher,
                         const Vector &residual)
  : solution(solution_)
  , data(data_)
  , space(solution.form.space())
  , m(space.components())
{
  const NormWeights &weights = solution.weights;
  for_each_component(
      higher, residual.data(),
      [&](const unsigned c, const double *first, const double *end)
      {
        const std::size_t i = errors.size();
        const auto cell = static_cast<unsigned>(i / m);
        const int p = space.degree(cell);
        const double volume = solution.form.volume(cell);
        // The error's square per eta_K^2: the wider the direction that causes it, the greater.
        const DirectionalParts shares =
            solution.estimate.directional_shares(cell, space.dimension());
        const Coordinates &widths = weights.widths[cell];
        const bool has_directions = !solution.estimate.directions.empty();
        double compliance = 0.;
        for (int d = 0; d < space.dimension(); ++d)
          compliance +=
              shares[d] /
              (weights.delta[i] +
               weights.eps[i] *
                   std::pow(p / (has_directions ? widths[d] : weights.thickness[cell]), 2));
        // The first mode that is missing has sqrt(2 p + 3) times its root mean square at a face.
        const double of_modes = solution.form.problem().reference[c] *
                                solution.estimate.cells[cell] *
                                std::sqrt((2. * p + 3.) * compliance / volume);
        // The estimate leaves out the cell's balance, which continuous elements do not keep.
        const double length = weights.length[cell];
        const double rate = std::abs(weights.growth[i]) + weights.speed[cell] / length +
                            weights.eps[i] / (length * length);
        const double of_balance =
            rate > 0. ? std::abs(std::accumulate(first, end, 0.)) / (volume * rate) : 0.;
        errors.push_back(Accuracy::safety * (of_modes + of_balance));
      });
}

void LayerShares::visit_within_cells(const bool is_at_boundary,
                                     const std::function<void(const HiddenLayer &)> &visit) const
{
  const NormWeights &weights = solution.weights;
  for (unsigned cell = 0; cell < space.mesh().owned; ++cell)
    for (unsigned c = 0, i = cell * m; c < m; ++c, ++i)
    {
      const double k = weights.eps[i];
      const double thinnest =
          k / (std::sqrt(k * std::abs(weights.growth[i])) + weights.speed[cell]);
      const double spacing = weights.length[cell] / space.degree(cell);
      if (k > 0. && (thinnest < spacing || data.integrated[cell] > 0.))
        visit({cell, c, is_at_boundary, errors[i] / Accuracy::safety, std::min(thinnest, spacing)});
    }
}

LayerParts LayerShares::of(const QuantitySection &quantity, const Snapshot &enriched) const
{
  LayerParts shares(space.mesh().owned);
  const bool looks_into = looks_into_layers(quantity, m);
  // What a given flux brings in is in the cell, though not in its layer: only a linear integral is
  // the same for both.
  if (!looks_into && (quantity.traits.uses_flux || quantity.plugin->formula().is_affine_in_state()))
    return shares;

  LayerSizes at_boundary(space);
  LayerSizes inside(space);
  const std::vector<double> depths = depths_of(quantity, solution);
  const auto take = [&](HiddenLayer layer)
  {
    // Only where the data are rough may a layer lie off the faces.
    constexpr double reach = 30.;
    if (data.integrated[layer.cell] == 0. && depths[layer.cell] > reach * layer.thickness)
      return;
    layer.height = Accuracy::safety * layer.height + errors[layer.cell * m + layer.component];
    (layer.is_at_boundary ? at_boundary : inside).add(layer);
  };
  visit_flux_layers(solution.form, solution.u, 0., solution.weights, take);
  const bool is_point = quantity.traits.reduction == Quantity::Reduction::point;
  if (looks_into)
  {
    visit_hidden_layers(solution.form, solution.u, 0., solution.weights, take);
    // An error that comes from upstream may cancel a jump in one state, but hardly in both.
    visit_hidden_layers(enriched.form, enriched.u, 0., solution.weights, take);
    if (is_point || !space.has_interior_faces())
      visit_within_cells(lies_on_given_values(quantity, solution.form.problem()), take);
  }
  if (!space.ranks().any(!at_boundary.is_empty || !inside.is_empty))
    return shares;

  const Support support(quantity, enriched, quantity.plugin->formula());
  const bool is_mean = quantity.traits.reduction == Quantity::Reduction::mean;
  const double factor = is_mean ? 1. / measure_of(support, space.ranks()) : 1.;
  LayerEffect effect(quantity, space);
  // An integral that crosses a layer has only its thickness of it.
  const auto add = [&](const LayerSizes &sizes, const bool crosses)
  {
    const std::vector<double> sums =
        support.sums_by_cells([&](const unsigned cell) { return sizes.thicknesses[cell] > 0.; },
                              [&](const unsigned cell, const PointBatch<Pack> &at)
                              { return effect.at(at, sizes, cell); });
    for (std::size_t cell = 0; cell < sums.size(); ++cell)
    {
      const double part = sizes.thicknesses[cell] / solution.weights.thickness[cell];
      add_parts(shares[cell], shares_of(sizes.directions[cell], space.dimension()),
                factor * sums[cell] * (crosses ? std::min(part, 1.) : 1.));
    }
  };
  add(at_boundary, !is_point && !quantity.is_on_boundary());
  add(inside, !is_point);
  return shares;
}
} // namespace residua
