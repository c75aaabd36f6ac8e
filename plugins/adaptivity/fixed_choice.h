#pragma once

#include <residua/adaptivity.h>

/// Refines every marked cell in the same way.
template <residua::Refinement refinement>
class FixedChoice : public residua::AdaptivityStrategy
{
public:
  explicit FixedChoice(residua::Parameters & /*parameters*/) {}

  residua::Refinement choose(const residua::AdaptiveCell & /*cell*/) const override
  {
    return refinement;
  }

  bool adapts() const override { return refinement != residua::Refinement::none; }
  bool may_switch() const override { return false; }
};
