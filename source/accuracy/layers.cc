#include "accuracy/layers.h"

#include "accuracy/flux_layers.h"
#include "mesh/forest/ghost_exchange.h"
#include "operator/observer.h"
#include "problem/boundary_condition.h"

#include <numeric>

namespace residua
{
namespace
{
/// Whether a flux through some boundary or contact may depend on the state, which holds the cells
/// there in ways that the weights do not know.
bool has_laws(const Operator &form)
{
  const Problem &problem = form.problem();
  for (unsigned boundary = 0; boundary < problem.gives_values.size(); ++boundary)
    if (const auto *const common =
            dynamic_cast<const BoundaryCondition *>(&problem.condition(boundary));
        common == nullptr || common->terms_with_state().size() > 0 ||
        (problem.components.size() > 1 && !problem.gives_values[boundary]))
      return true;
  return form.space().mesh().coarse->has_interior_conditions();
}

/// The mean diffusivity, over the diameter.
double conductance_of_domain(const Operator &form, const std::vector<double> &diffusivities)
{
  std::vector<double> sums(2);
  for (unsigned cell = 0; cell < form.space().mesh().owned; ++cell)
  {
    sums[0] += diffusivities[cell] * form.volume(cell);
    sums[1] += form.volume(cell);
  }
  form.space().ranks().sum(sums);
  return sums[0] / (sums[1] * form.space().mesh().coarse->diameter());
}

/// A layer that takes up the jump j holds, per area,
///   (sqrt(k_n c) + sqrt(k_n k_t) p^2 / h_t) j^2 + the integral over the jump of (F - F_far) n,
/// for the diffusivities across and along the face, the reaction rate c and the face's size h_t.
/// The residual sees what half the penalty covers.
class LayerObserver : public Observer
{
public:
  LayerObserver(const Operator &form_, const double time_, const NormWeights &weights)
    : Observer(form_)
    , squares(form.space().mesh().owned)
    , problem(form.problem())
    , time(time_)
    , dim(form.space().dimension())
    , m(form.space().components())
    , rates(m)
    , bulk(m)
    , holds(m)
  {
    const bool knows_holds = !form.space().has_simplices() && !has_laws(form);
    for (unsigned c = 0; c < m; ++c)
    {
      for (std::size_t i = c; i < weights.delta.size(); i += m)
      {
        rates[c].push_back(layer_rate(weights, i));
        bulk[c].push_back(weights.eps[i]);
        holds[c].push_back(knows_holds ? weights.anisotropy(i).hold : 1e100);
      }
      append_ghosts(form.space().mesh(), rates[c]);
      append_ghosts(form.space().mesh(), bulk[c]);
      append_ghosts(form.space().mesh(), holds[c]);
      of_domain.push_back(problem.traits.uniform ? 0. : conductance_of_domain(form, bulk[c]));
    }
  }

  LayerParts squares;
  /// If given, they take the place of one factor j. The scheme's convective flux is then right.
  FaceValues jumps_of_adjoint;
  /// With those: what a cell's own error may have taken from j at a boundary, as [cell][component].
  const std::vector<double> *errors = nullptr;
  /// If given, it takes the place of the squares.
  std::function<void(const HiddenLayer &)> visit_layer;

private:
  void see_faces(const unsigned batch, const Pack *in) override
  {
    const FaceBatch &faces = form.space().batches<double>().faces[batch];
    if (faces.contact > 0)
      return;
    const FaceGeometry &geometry = form.face_geometry(batch);
    const Quadrature &rule = form.face_rule(batch);
    const std::size_t field = std::size_t{m} * rule.size;
    const MappingData &mapping = geometry.sides[0];
    mapping.normals(rule, room(normal, dim * rule.size));
    mapping.gradient(rule, m, in + field, room(gradient, dim * field));
    PointBatch<Pack> at = {rule.size, time, nullptr, normal.data(), in, gradient.data()};
    const Pack *other = in + side_size(batch);
    if (faces.sides() == 1)
    {
      mapping.place(rule, x, at);
      room(states, 2 * field);
      problem.condition(faces.boundary).states(at, &states[field], states.data());
      other = states.data();
    }
    room(jump, field);
    for (std::size_t i = 0; i < field; ++i)
      jump[i] = in[i] - other[i];
    find_films(faces, at, geometry, rule);
    geometry.place_inside(0, rule, x, at);
    take_diffusivities(at);
    take_convection(at, other, faces.sides() == 2);
    if (visit_layer)
      measure_layers(batch);
    else
      weigh_jumps(batch);
  }

  /// A film that conducts far worse than the cell behind it insulates the face, since the penalty
  /// takes its diffusivity. The true flux is then limited only by the poorer of the cells, whose
  /// diffusivity this keeps.
  void find_films(const FaceBatch &faces, PointBatch<Pack> at, const FaceGeometry &geometry,
                  const Quadrature &rule)
  {
    behind_film.assign(std::size_t{m} * rule.size, 0.);
    for (unsigned side = 0; !problem.traits.uniform && side < faces.sides(); ++side)
    {
      geometry.place_inside(side, rule, x, at);
      take_diffusivities(at);
      for (unsigned c = 0; c < m; ++c)
      {
        const Pack own = of_cells(bulk[c], faces, side);
        const Pack poorer = min(own, of_cells(bulk[c], faces, faces.sides() - 1 - side));
        for (unsigned i = c * rule.size; i < (c + 1) * rule.size; ++i)
          behind_film[i] = select((across[i] > 0.) & (max(across[i], along[i]) < 0.01 * own),
                                  poorer, behind_film[i]);
      }
    }
  }

  Pack of_cells(const std::vector<double> &values, const FaceBatch &faces,
                const unsigned side) const
  {
    Pack result = 0.;
    for (unsigned lane = 0; lane < Pack::width; ++lane)
      result.set(lane, values[side_of(form.space().mesh().faces[faces.index[lane]], side).cell]);
    return result;
  }

  /// Of the shortest wave along the faces.
  Pack wavenumber_on(const unsigned batch) const
  {
    const FaceBatch &faces = form.space().batches<double>().faces[batch];
    const Pack area = form.geometry().face_sizes(batch).area;
    const int degree = std::max(faces.degrees[0], faces.degrees[1]);
    return degree * degree / (dim == 3 ? sqrt(area) : area);
  }

  /// Calls visit(lane, side) for the owned cells at the faces.
  template <typename Visit>
  void for_each_cell(const FaceBatch &faces, const Visit &visit) const
  {
    const LocalMesh &mesh = form.space().mesh();
    for (unsigned lane = 0; lane < faces.lanes; ++lane)
      for (unsigned side = 0; side < faces.sides(); ++side)
        if (const FaceSide &at = side_of(mesh.faces[faces.index[lane]], side); at.cell < mesh.owned)
          visit(lane, at);
  }

  void weigh_jumps(const unsigned batch)
  {
    const FaceBatch &faces = form.space().batches<double>().faces[batch];
    const FaceGeometry &geometry = form.face_geometry(batch);
    const Quadrature &rule = form.face_rule(batch);
    const Pack wavenumber = wavenumber_on(batch);
    const Pack *const of_adjoint =
        jumps_of_adjoint.empty() ? nullptr : jumps_of_adjoint.at(batch).data();
    Pack sum = 0.;
    for (unsigned c = 0; c < m; ++c)
    {
      const Pack rate = of_cells(rates[c], faces, 0);
      const Pack hold = of_cells(holds[c], faces, 0);
      const Pack mean = std::inner_product(rule.weights.begin(), rule.weights.end(),
                                           &jump[c * rule.size], Pack(0.));
      Pack error = 0.;
      if (errors != nullptr && faces.sides() == 1)
        for_each_cell(faces, [&](const unsigned lane, const FaceSide &at)
                      { error.set(lane, (*errors)[at.cell * m + c]); });
      for (unsigned q = 0, i = c * rule.size; q < rule.size; ++q, ++i)
      {
        const Pack k = abs(across[i]);
        const Pack of_reaction = sqrt(k * rate) - 0.5 * form.penalty(batch).factor * k;
        // A jump that is constant along the face makes a wave only if something holds the cell's
        // sides.
        const Pack of_waves = sqrt(k * along[i]) * wavenumber;
        const Pack weight =
            of_reaction + min(of_waves, of_waves * abs(1. - mean / jump[i]) + 4. * sqrt(k * hold));
        // Where k falls to 0 at the face, each smaller cell has less of it, but conducts no worse.
        const Pack of_film =
            max(sqrt(behind_film[i] * rate),
                min(behind_film[i] * form.penalty(batch).factor, Pack(of_domain[c])));
        const Pack height = abs(jump[i]);
        const Pack energy =
            of_adjoint == nullptr
                ? max((weight * jump[i] + carried[i]) * jump[i], of_film * jump[i] * jump[i]) *
                      (1. / std::pow(problem.reference[c], 2))
                : max(weight, of_film) * abs(of_adjoint[i]) *
                      select((height > 0.) & (of_reaction > 0.), height + error, height);
        sum += select((k > 0.) & (energy > 0.) & (energy < HUGE_VAL), energy, Pack(0.)) *
               geometry.sides[0].measure(q) * rule.weights[q];
      }
    }
    for_each_cell(faces, [&](const unsigned lane, const FaceSide &at)
                  { squares[at.cell][at.face / 2] += sum[lane] / faces.sides(); });
  }

  /// A layer conducts as k over its thickness. The penalty beside it closes a part of the jump.
  void measure_layers(const unsigned batch) const
  {
    // Values within a layer are still poor when half the penalty is this many times as large.
    constexpr double still_poor = 4.;
    const FaceBatch &faces = form.space().batches<double>().faces[batch];
    const unsigned size = form.face_rule(batch).size;
    const Pack wavenumber = wavenumber_on(batch);
    for (unsigned c = 0; c < m; ++c)
    {
      const Pack rate = of_cells(rates[c], faces, 0);
      for (unsigned i = c * size; i < (c + 1) * size; ++i)
      {
        const Pack k = abs(across[i]);
        const Pack penalty = form.penalty(batch).factor * k;
        const Pack in_1d = sqrt(max(k, behind_film[i]) * rate) + 2. * abs(carried[i] / jump[i]);
        const Pack of_waves = sqrt(k * along[i]) * wavenumber;
        const Pack height = select((k > 0.) & (still_poor * in_1d + of_waves > 0.5 * penalty),
                                   abs(jump[i]) * (1. + penalty / (in_1d + of_waves)), Pack(0.));
        const Pack thickness = k / (in_1d + of_waves);
        for_each_cell(faces,
                      [&](const unsigned lane, const FaceSide &at)
                      {
                        if (height[lane] > 0.)
                          visit_layer({at.cell, c, faces.sides() == 1, height[lane],
                                       thickness[lane], at.face / 2});
                      });
      }
    }
  }

  void take_diffusivities(PointBatch<Pack> at)
  {
    const unsigned size = at.size;
    const std::size_t field = std::size_t{m} * size;
    Pack *const unused = room(terms, (dim + 2) * field) + field;
    problem.physics->viscous_terms(at, jump.data(), {unused, unused + field, room(across, field)});
    along.assign(field, 0.);
    // The sum over the axes is the trace, of which the normal takes its own part.
    for (int d = 0; dim > 1 && d < dim; ++d)
    {
      axis.assign(dim * size, 0.);
      std::fill_n(&axis[d * size], size, 1.);
      at.normal = axis.data();
      problem.physics->viscous_terms(at, jump.data(), {unused, unused + field, terms.data()});
      for (std::size_t i = 0; i < field; ++i)
        along[i] += terms[i];
    }
    for (std::size_t i = 0; dim > 1 && i < field; ++i)
      along[i] = max(along[i] - across[i], 0.) / (dim - 1.);
  }

  /// The mean of (F - F_far) n over the jump, by Simpson's rule. Inside, only a flux that steepens
  /// can hold a layer against the flow.
  void take_convection(const PointBatch<Pack> &at, const Pack *other, const bool is_interior)
  {
    const std::size_t field = std::size_t{m} * at.size;
    carried.assign(field, 0.);
    if (!problem.traits.convective || (is_interior && problem.traits.linear))
      return;
    const auto add_flux = [&](const double factor, const double share_of_other)
    {
      Pack *const state = room(terms, 2 * field) + field;
      for (std::size_t i = 0; i < field; ++i)
        state[i] = at.u[i] + share_of_other * (other[i] - at.u[i]);
      const PointBatch<Pack> there = at.with<Pack>(state, at.grad_u);
      problem.physics->convective_terms(there, there, terms.data());
      for (std::size_t i = 0; i < field; ++i)
        carried[i] += factor * terms[i];
    };
    add_flux(is_interior ? 1. / 3. : 5. / 6., 0.);
    add_flux(-2. / 3., 0.5);
    add_flux(is_interior ? 1. / 3. : -1. / 6., 1.);
    for (std::size_t i = 0; i < field; ++i)
      carried[i] = select(carried[i] * jump[i] > 0., carried[i], Pack(0.));
  }

  const Problem &problem;
  double time;
  int dim;
  unsigned m;
  /// [component][cell]
  std::vector<std::vector<double>> rates;
  std::vector<std::vector<double>> bulk;
  std::vector<std::vector<double>> holds;
  /// [component]
  std::vector<double> of_domain;
  std::vector<Pack> behind_film;
  std::vector<Pack> x;
  std::vector<Pack> normal;
  std::vector<Pack> axis;
  std::vector<Pack> gradient;
  std::vector<Pack> states;
  std::vector<Pack> jump;
  std::vector<Pack> terms;
  std::vector<Pack> across;
  std::vector<Pack> along;
  std::vector<Pack> carried;
};
} // namespace

std::vector<double> sums_of(const LayerParts &layers)
{
  std::vector<double> sums;
  sums.reserve(layers.size());
  for (const DirectionalParts &parts : layers)
    sums.push_back(parts[0] + parts[1] + parts[2]);
  return sums;
}

double layer_rate(const NormWeights &weights, const std::size_t i)
{
  return std::max(weights.delta[i], std::abs(weights.growth[i]));
}

LayerParts squared_layers(const Operator &form, const Vector &u, const double time,
                          const NormWeights &weights)
{
  if (!form.problem().physics->traits().viscous)
    return LayerParts(form.space().mesh().owned);
  LayerObserver observer(form, time, weights);
  observer.observe_faces(u);
  add_flux_layers(form, u, time, weights, observer.squares);
  return std::move(observer.squares);
}

void visit_hidden_layers(const Operator &form, const Vector &u, const double time,
                         const NormWeights &weights,
                         const std::function<void(const HiddenLayer &)> &visit)
{
  if (!form.problem().physics->traits().viscous)
    return;
  LayerObserver observer(form, time, weights);
  observer.visit_layer = visit;
  observer.observe_faces(u);
}

LayerParts layer_products(const Operator &form, const Vector &u, const double time,
                          const NormWeights &weights, const Vector &z, const FaceValues &of_adjoint,
                          const std::vector<double> &errors)
{
  if (!form.problem().physics->traits().viscous)
    return LayerParts(form.space().mesh().owned);
  // Diffusion over the whole domain makes no layer.
  NormWeights physical = weights;
  const unsigned m = form.space().components();
  for (std::size_t i = 0; i < physical.delta.size(); ++i)
    physical.delta[i] = weights.speed[i / m] / form.space().mesh().coarse->diameter();
  LayerObserver observer(form, time, physical);
  observer.errors = &errors;
  observer.jumps_of_adjoint = jumps_of(
      form, z, [](const FaceBatch & /*faces*/) { return true; }, of_adjoint);
  observer.observe_faces(u);
  add_flux_layer_products(form, u, time, physical, observer.jumps_of_adjoint, observer.squares);
  return std::move(observer.squares);
}
} // namespace residua
