#pragma once

#include "elements/discontinuous_elements.h"
#include "problem/problem.h"
#include "space/space.h"
#include "test_equations.h"

namespace residua
{
/// Parameters, each as `Section/Key=value`.
using Keys = std::vector<std::string>;

/// The problem that the keys describe, with the dimension and the boundaries of the space's mesh.
/// Formulas may use s = x + 2 y + 3 z, as far as the dimension goes.
std::unique_ptr<const Problem>
make_problem(PhysicsFactory physics, const Space &space, const Keys &keys,
             std::shared_ptr<const Elements> elements = std::make_shared<DiscontinuousElements>(),
             RunKind run = {});

/// A section that holds the keys, each as `Key=value`.
Parameters section_of(const Keys &keys);
} // namespace residua
