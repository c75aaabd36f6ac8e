#pragma once

#include <residua/formula.h>

namespace residua
{
/// Two formulas that add up to a given one.
struct Terms
{
  Formula without_state;
  Formula with_state;
};

/// Sorts the terms of a sum. Factors without the state are multiplied out only if they are
/// constant.
Terms split_by_state(const Formula &formula);

/// The parts of a formula in which something brief can hide.
struct TimeTerms
{
  /// The largest that depend on t alone, and the corners in t of tables of several arguments.
  Formula pure;
  /// The functions and conditions of t and of other variables.
  Formula mixed;
};

TimeTerms time_terms(const Formula &formula);

/// The functions and conditions of the state, but for abs, which by itself hides nothing.
Formula state_terms(const Formula &formula);
} // namespace residua
