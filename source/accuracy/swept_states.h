#pragma once

#include "accuracy/stride.h"
#include "formula/enclosure.h"

namespace residua
{
/// Notices a step that passes over a narrow feature in the state, as of a latent heat. One that the
/// state meets somewhere at either end of the step is found by the search in space.
class SweptStates
{
public:
  SweptStates(const Problem &problem, const CoarseMesh &mesh);

  /// All ranks must call it.
  bool hide_something(const Stride &stride);

private:
  bool hide_something(unsigned component, formula::Range states);

  formula::Encloser terms;
};
} // namespace residua
