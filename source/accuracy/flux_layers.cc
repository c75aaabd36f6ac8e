#include "accuracy/flux_layers.h"

#include "operator/boundary_points.h"
#include "operator/observer.h"

namespace residua
{
namespace
{
/// Values within a layer are still poor when the cell yields this many times as much as it does.
constexpr double still_poor = 4.;

/// A layer conducts as g = sqrt(k c). A missing flux q makes it q / (g + b) high, where b is what
/// the flow through the face and the boundary's own law conduct.
struct FluxLayer
{
  FaceSide side;
  unsigned component = 0;
  double diffusivity = 0.;
  double conductance = 0.;
  /// The height that the cell's own polynomials take for a unit flux: (p + 1)^2 / (c h).
  double seen = 0.;

  // Of a point of the face, whose place in FaceValues comes first.
  unsigned batch = 0;
  unsigned entry = 0;
  unsigned lane = 0;
  double area = 0.;
  double missing = 0.;
  double of_flow = 0.;
  double of_law = 0.;

  double yield() const { return 1. / (conductance + of_flow + of_law); }
};

class FluxLayers : public Observer
{
public:
  FluxLayers(const Operator &form_, const double time, const NormWeights &weights_,
             std::function<void(const FluxLayer &)> visit_)
    : Observer(form_)
    , weights(weights_)
    , visit(std::move(visit_))
    , m(form.space().components())
    , points(form, time)
  {
  }

  void find_in(const Vector &u)
  {
    const std::vector<Face> &faces = form.space().mesh().faces;
    if (form.problem().traits.viscous &&
        form.space().ranks().any(std::any_of(
            faces.begin(), faces.end(), [&](const Face &face) { return is_unresolved(face); })))
      observe_faces(u);
  }

private:
  FluxLayer layer_at(const FaceSide &side, const unsigned c) const
  {
    const std::size_t i = side.cell * m + c;
    const double rate = layer_rate(weights, i);
    const double k = weights.eps[i] * weights.anisotropy(i).shares[side.face / 2];
    return {side, c, k, std::sqrt(k * rate),
            std::pow(form.space().degree(side.cell) + 1, 2) /
                (rate * weights.widths[side.cell][side.face / 2])};
  }

  bool is_unresolved(const Face &face) const
  {
    if (face.kind != Face::Kind::boundary || (m == 1 && form.problem().gives_values[face.boundary]))
      return false;
    for (unsigned c = 0; c < m; ++c)
      if (const FluxLayer layer = layer_at(face.inner, c);
          layer.conductance > 0. && layer.seen * layer.conductance < still_poor)
        return true;
    return false;
  }

  void see_faces(const unsigned batch, const Pack *in) override
  {
    const FaceBatch &faces = form.space().batches<double>().faces[batch];
    const std::vector<Face> &all = form.space().mesh().faces;
    if (std::none_of(faces.index.begin(), faces.index.begin() + faces.lanes,
                     [&](const unsigned face) { return is_unresolved(all[face]); }))
      return;
    find_missing_flux(batch, in);
    for (unsigned lane = 0; lane < faces.lanes; ++lane)
      for (unsigned c = 0; c < m; ++c)
      {
        FluxLayer layer = layer_at(all[faces.index[lane]].inner, c);
        layer.batch = batch;
        layer.lane = lane;
        for (unsigned q = 0; layer.conductance > 0. && q < points.at.size; ++q)
        {
          const unsigned i = layer.entry = c * points.at.size + q;
          layer.area = points.weights[q][lane];
          layer.missing = std::abs(missing[i][lane]);
          layer.of_flow = of_flow[i][lane];
          layer.of_law = of_law[i][lane];
          if (layer.missing > 0.)
            visit(layer);
        }
      }
  }

  /// It is 0 where the boundary gives values, whose layers the jump shows.
  void find_missing_flux(const unsigned batch, const Pack *in)
  {
    const Problem &problem = form.problem();
    const Quadrature &rule = form.face_rule(batch);
    const std::size_t field = std::size_t{m} * rule.size;
    const int dim = form.space().dimension();
    state.assign(in, in + (dim + 1) * field);
    points.select(batch, state.data());

    form.face_geometry(batch).sides[0].gradient(rule, m, in + field, room(gradient, dim * field));
    const PointBatch<Pack> at = points.at.with<Pack>(in, gradient.data());
    terms.assign((dim + 5) * field, 0.);
    const auto row = [&](const std::size_t k) { return &terms[k * field]; };
    problem.condition(form.space().batches<double>().faces[batch].boundary)
        .states(at, row(1), row(0));
    problem.physics->viscous_terms(at, row(2), {row(3), row(5), row(4)});
    missing.resize(field);
    of_flow.resize(field);
    of_law.resize(field);
    convected.assign(field, Dual(Pack(0.)));
    for (unsigned c = 0; c < m; ++c)
    {
      for (std::size_t i = 0; i < field; ++i)
        state[i].slope = i / rule.size == c ? 1. : 0.;
      if (problem.traits.convective)
        problem.physics->convective_terms(points.at, points.at, convected.data());
      const Dual *const given = points.flux();
      for (unsigned i = c * rule.size; i < (c + 1) * rule.size; ++i)
      {
        missing[i] = select(abs(row(0)[i] - in[i]) > 0., Pack(0.),
                            given[i].value - convected[i].value + row(3)[i]);
        of_flow[i] = abs(convected[i].slope);
        of_law[i] = abs(given[i].slope);
      }
    }
  }

  const NormWeights &weights;
  std::function<void(const FluxLayer &)> visit;
  unsigned m;
  BoundaryPoints<Dual> points;
  std::vector<Dual> state;
  std::vector<Pack> gradient;
  std::vector<Pack> terms;
  std::vector<Dual> convected;
  std::vector<Pack> missing;
  std::vector<Pack> of_flow;
  std::vector<Pack> of_law;
};
} // namespace

/// A layer holds g times its squared height, per area.
void add_flux_layers(const Operator &form, const Vector &u, const double time,
                     const NormWeights &weights, LayerParts &squares)
{
  const auto add = [&](const FluxLayer &layer)
  {
    const double unseen = layer.conductance * std::pow(layer.yield(), 2) - layer.seen;
    squares[layer.side.cell][layer.side.face / 2] +=
        layer.area * std::max(unseen, 0.) *
        std::pow(layer.missing / form.problem().reference[layer.component], 2);
  };
  FluxLayers(form, time, weights, add).find_in(u);
}

void visit_flux_layers(const Operator &form, const Vector &u, const double time,
                       const NormWeights &weights,
                       const std::function<void(const HiddenLayer &)> &visit)
{
  const auto pass_on = [&](const FluxLayer &layer)
  {
    if (const double own = layer.conductance + layer.of_flow; own * layer.seen < still_poor)
      visit({layer.side.cell, layer.component, true, layer.missing * layer.yield(),
             layer.diffusivity / own, layer.side.face / 2});
  };
  FluxLayers(form, time, weights, pass_on).find_in(u);
}

void add_flux_layer_products(const Operator &form, const Vector &u, const double time,
                             const NormWeights &weights, const FaceValues &jumps_of_adjoint,
                             LayerParts &products)
{
  const auto add = [&](const FluxLayer &layer)
  {
    const double height = layer.missing * std::max(layer.yield() - layer.seen, 0.);
    products[layer.side.cell][layer.side.face / 2] +=
        layer.area * layer.of_law * height *
        std::abs(jumps_of_adjoint.at(layer.batch)[layer.entry][layer.lane]);
  };
  FluxLayers(form, time, weights, add).find_in(u);
}
} // namespace residua
