#include "accuracy/flux_layers.h"

#include "operator/boundary_points.h"
#include "operator/observer.h"

namespace residua
{
namespace
{
/// A layer conducts as g = sqrt(k c). For a missing flux q it holds g q^2 / (g + b)^2 per area,
/// where b is what the flow through the face and the boundary's own law conduct. The residual sees
/// (p + 1)^2 q^2 / (c h) of that.
class FluxLayers : public Observer
{
public:
  FluxLayers(const Operator &form_, const double time, const NormWeights &weights_,
             LayerParts &squares_)
    : Observer(form_)
    , weights(weights_)
    , squares(squares_)
    , m(form.space().components())
    , points(form, time)
  {
  }

  bool may_have_any() const
  {
    const std::vector<Face> &faces = form.space().mesh().faces;
    return std::any_of(faces.begin(), faces.end(),
                       [&](const Face &face) { return is_unresolved(face); });
  }

private:
  struct Layer
  {
    double conductance = 0.;
    /// Per q^2.
    double seen = 0.;
  };

  Layer layer_at(const FaceSide &side, const unsigned c) const
  {
    const std::size_t i = side.cell * m + c;
    const double rate = std::max(weights.delta[i], std::abs(weights.growth[i]));
    return {std::sqrt(weights.eps[i] * weights.anisotropy(i).shares[side.face / 2] * rate),
            std::pow(form.space().degree(side.cell) + 1, 2) /
                (rate * cell_widths(form.space().mesh(), side.cell)[side.face / 2])};
  }

  bool is_unresolved(const Face &face) const
  {
    for (unsigned c = 0; face.kind == Face::Kind::boundary && c < m; ++c)
      if (const auto [conductance, seen] = layer_at(face.inner, c);
          conductance > 0. && seen * conductance < 1.)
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
        const FaceSide &side = all[faces.index[lane]].inner;
        const auto [conductance, seen] = layer_at(side, c);
        for (unsigned q = 0, i = c * points.at.size; q < points.at.size; ++q, ++i)
          if (const double weight =
                  conductance / std::pow(conductance + bypasses[i][lane], 2) - seen;
              weight > 0.)
            squares[side.cell][side.face / 2] +=
                points.weights[q][lane] * weight *
                std::pow(missing[i][lane] / form.problem().reference[c], 2);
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
    bypasses.resize(field);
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
        bypasses[i] = abs(convected[i].slope) + abs(given[i].slope);
      }
    }
  }

  const NormWeights &weights;
  LayerParts &squares;
  unsigned m;
  BoundaryPoints<Dual> points;
  std::vector<Dual> state;
  std::vector<Pack> gradient;
  std::vector<Pack> terms;
  std::vector<Dual> convected;
  /// q and b.
  std::vector<Pack> missing;
  std::vector<Pack> bypasses;
};
} // namespace

void add_flux_layers(const Operator &form, const Vector &u, const double time,
                     const NormWeights &weights, LayerParts &squares)
{
  FluxLayers layers(form, time, weights, squares);
  if (form.space().ranks().any(layers.may_have_any()))
    layers.observe_faces(u);
}
} // namespace residua
