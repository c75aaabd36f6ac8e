#pragma once

#include "plain_model.h"

#include <algorithm>

/// The interior penalty form at one point, for the plain assemblies.
namespace residua
{
using State = PlainModel::State;
using Flux = PlainModel::Flux;

/// a v + b . grad v
struct Term
{
  double tested_with(const double v, const Coordinates &gradient) const
  {
    return a * v + PlainModel::dot(b, gradient);
  }

  double a = 0.;
  Coordinates b = {};
};

/// For each component.
using Terms = std::array<Term, 2>;

inline Terms cell_terms(const PlainModel &model, const State &u, const Flux &gradient,
                        const Coordinates &x)
{
  const Flux viscous = model.viscous_flux(u, gradient, x);
  const Flux convective = model.flux(u, x);
  const State source = model.source(u, gradient, x);
  Terms terms;
  for (unsigned c = 0; c < 2; ++c)
    terms[c] = {-source[c],
                {viscous[c][0] - convective[c][0], viscous[c][1] - convective[c][1],
                 viscous[c][2] - convective[c][2]}};
  return terms;
}

/// One side of a face at one point.
struct Side
{
  Side(const PlainModel &model_, const std::pair<State, Flux> &function, const Coordinates &point,
       const Coordinates &normal_, const double shift)
    : model(model_)
    , u(function.first)
    , x({point[0] + shift * normal_[0], point[1] + shift * normal_[1],
         point[2] + shift * normal_[2]})
    , normal(normal_)
    , gradient(function.second)
  {
  }

  /// R(state, jump (x) n)
  Flux flux_of_jump(const State &state, const State &jump) const
  {
    Flux across = {};
    for (unsigned c = 0; c < 2; ++c)
      for (unsigned d = 0; d < 3; ++d)
        across[c][d] = jump[c] * normal[d];
    return model.viscous_flux(state, across, x);
  }

  /// The larger of those at the shared state and at its own.
  double diffusivity(const State &shared, const unsigned c) const
  {
    State unit = {};
    unit[c] = 1.;
    return std::max(PlainModel::dot(flux_of_jump(shared, unit)[c], normal),
                    PlainModel::dot(flux_of_jump(u, unit)[c], normal));
  }

  double normal_flux(const State &shared, const unsigned c) const
  {
    return PlainModel::dot(model.viscous_flux(shared, gradient, x)[c], normal);
  }

  const PlainModel &model;
  State u;
  Coordinates x;
  Coordinates normal;
  Flux gradient;
};

inline double lax_friedrichs(const Side &left, const Side &right, const unsigned c)
{
  const PlainModel &model = left.model;
  const double speed = std::max(model.wave_speed(left.u, left.x, left.normal),
                                model.wave_speed(right.u, right.x, left.normal));
  return (PlainModel::dot(model.flux(left.u, left.x)[c], left.normal) +
          PlainModel::dot(model.flux(right.u, right.x)[c], left.normal) +
          speed * (left.u[c] - right.u[c])) /
         2;
}

inline State jump_between(const Side &left, const Side &right)
{
  return {left.u[0] - right.u[0], left.u[1] - right.u[1]};
}

inline Coordinates times(const double factor, const Coordinates &a)
{
  return {factor * a[0], factor * a[1], factor * a[2]};
}

/// For the test functions of both sides. `penalty` is sigma, divided by the diffusivity.
inline std::array<Terms, 2> interior_terms(const Scenario &scenario, const Side &a, const Side &b,
                                           const double penalty)
{
  const bool is_viscous = a.model.is_viscous();
  const State jump = jump_between(a, b);
  const State mean = {(a.u[0] + b.u[0]) / 2, (a.u[1] + b.u[1]) / 2};
  std::array<Terms, 2> terms;
  for (unsigned c = 0; c < scenario.space.components; ++c)
  {
    const double k_a = a.diffusivity(mean, c);
    const double k_b = b.diffusivity(mean, c);
    const double share_a = is_viscous ? k_b / (k_a + k_b) : 0.5;
    const double share_b = 1 - share_a;
    const double sigma = is_viscous ? penalty * 2 / (1 / k_a + 1 / k_b) : 0.;
    const double flux = lax_friedrichs(a, b, c) - share_a * a.normal_flux(mean, c) -
                        share_b * b.normal_flux(mean, c) + sigma * jump[c];
    terms[0][c] = {flux, times(-scenario.theta * share_a, a.flux_of_jump(mean, jump)[c])};
    terms[1][c] = {-flux, times(-scenario.theta * share_b, b.flux_of_jump(mean, jump)[c])};
  }
  return terms;
}

inline Terms boundary_terms(const Scenario &scenario, const Side &a, const Coordinates &x,
                            const double penalty)
{
  const auto nearest_axis =
      std::max_element(a.normal.begin(), a.normal.end(),
                       [](const double p, const double n) { return std::abs(p) < std::abs(n); });
  const BoundaryType type =
      scenario.boundary_type(2 * (nearest_axis - a.normal.begin()) + (*nearest_axis > 0 ? 1 : 0));
  Side b = a;
  for (unsigned c = 0; type == BoundaryType::dirichlet && c < scenario.space.components; ++c)
    b.u[c] = PlainModel::boundary_value(c, x, a.normal);

  const State jump = jump_between(a, b);
  Terms terms;
  for (unsigned c = 0; c < scenario.space.components; ++c)
  {
    double flux = lax_friedrichs(a, b, c);
    if (type == BoundaryType::dirichlet)
      flux += penalty * a.diffusivity(b.u, c) * jump[c] - a.normal_flux(b.u, c);
    else if (a.model.is_viscous())
      flux += (type == BoundaryType::robin ? a.model.robin_coefficient(c, x) * a.u[c] : 0.) -
              PlainModel::boundary_value(c, x, a.normal);
    terms[c] = {flux, times(-scenario.theta, a.flux_of_jump(b.u, jump)[c])};
  }
  return terms;
}
} // namespace residua
