#pragma once

#include <residua/gas.h>

#include <optional>

namespace flow
{
using namespace residua;

/// Far from a section, its lift disturbs a subsonic stream as a point vortex does, in the
/// coordinates of Prandtl and Glauert (Thomas and Salas, 1986).
class LiftVortex
{
public:
  static constexpr const char *key = "Lift of";

  /// Empty unless the section names a body.
  static std::optional<LiftVortex> read(Parameters &section, const IdealGas &gas,
                                        const Formula &stream)
  {
    LiftVortex vortex;
    vortex.body = section.names(
        key, "", "The boundaries of a section. The vortex of its lift is added to the stream.");
    if (vortex.body.empty())
      return std::nullopt;
    if (section.dimension() != 2 || section.is_axisymmetric() || !stream.is_constant())
    {
      section.reject(key, "it is for plane flow in a uniform stream.");
      return std::nullopt;
    }
    std::array<double, 4> state = {};
    stream.evaluate({1}, state.data());
    vortex.gamma = gas.gamma;
    vortex.rho = state[0];
    vortex.velocity = {{state[1], state[2]}};
    vortex.p = state[3];
    if (!(vortex.squared_mach() > 0. && vortex.squared_mach() < 1.))
      section.reject(key, "the stream must move, and slower than sound.");
    return vortex;
  }

  /// By Kutta and Joukowski, the circulation is the lift over rho U.
  void set(const std::array<double, 2> &place, const std::array<double, 2> &force)
  {
    centre = {place};
    const double circulation =
        (force[1] * velocity[0] - force[0] * velocity[1]) / (rho * dot(velocity, velocity));
    strength = circulation * std::sqrt(1. - squared_mach()) / (2. * M_PI);
  }

  /// It has the total enthalpy and the entropy of the stream.
  template <typename T>
  Gas<T, 2> stream_at(const Tensor<T, 2> &x) const
  {
    const Tensor<T, 2> arm = x - centre;
    const T across = arm[1] * velocity[0] - arm[0] * velocity[1];
    const T turning = strength / (dot(arm, arm) - rho / (gamma * p) * across * across);
    const Tensor<T, 2> v = {{velocity[0] + turning * arm[1], velocity[1] - turning * arm[0]}};
    const T heating =
        1. + 0.5 * (gamma - 1.) * rho / (gamma * p) * (dot(velocity, velocity) - dot(v, v));
    const T compression = pow(heating, 1. / (gamma - 1.));
    return {rho * compression, v, p * compression * heating, gamma};
  }

  std::vector<std::string> body;

private:
  double squared_mach() const { return rho * dot(velocity, velocity) / (gamma * p); }

  double gamma = 0.;
  double rho = 0.;
  Tensor<double, 2> velocity = {};
  double p = 0.;
  Tensor<double, 2> centre = {};
  double strength = 0.;
};
} // namespace flow
