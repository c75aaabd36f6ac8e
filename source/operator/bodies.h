#pragma once

#include "operator/operator.h"

namespace residua
{
/// The boundaries whose fluxes the condition of another one follows, as a far field does the lift.
struct Body
{
  Boundary *follower = nullptr;
  BoundaryGroup faces;
  Location where;
};

/// Throws InputError for a name that the mesh lacks.
std::vector<Body> bodies_of(const Problem &problem, const CoarseMesh &mesh);

/// Tells the follower of the body in this state. All ranks must call it.
void follow(const Body &body, const Operator &form, const Vector &u, double time);
} // namespace residua
