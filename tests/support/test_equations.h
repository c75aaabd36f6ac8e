#pragma once

#include <residua/physics.h>

/// Each builds an equation from the `Equation` section.
namespace residua
{
using PhysicsFactory = std::unique_ptr<Plugin> (*)(Parameters &);

/// The built-in plugin.
std::unique_ptr<Plugin> poisson(Parameters &section);

/// Two components with a nonlinear convective flux and no other term.
std::unique_ptr<Plugin> convective_system(Parameters &section);

/// Two components with convection, cross-diffusion and a source in u and grad u. All are nonlinear
/// polynomials in u, grad u, x and the formula `Coefficient`, which is 1 + x/2 by default.
std::unique_ptr<Plugin> nonlinear_system(Parameters &section);
} // namespace residua
