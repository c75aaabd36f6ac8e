#pragma once

#include "scenarios.h"

namespace residua
{
/// plain_form() on straight simplices. It takes from the Space only the places of the vertices and
/// the nodes, and finds the neighbors by geometry.
double form_on_simplices(const Scenario &scenario, const Space &space, const Vector &u,
                         const Vector &v);
} // namespace residua
