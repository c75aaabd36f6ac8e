#pragma once

#include "accuracy/accuracy.h"
#include "adaptation/state.h"
#include "output/record.h"
#include "output/vtu_writer.h"
#include "problem/problem.h"

namespace residua
{
/// Turns the goals among the quantities of the figures into their corrected values, with errors.
void record_goals(const Problem &problem, const std::vector<GoalValue> &goals, Record &figures);

/// All goals' adjoints as one function of the solution's degrees; zero before there are any, and
/// empty without goals. All ranks must call it.
Vector adjoints_of(const Problem &problem, const State &state);

/// Those of the fields that a run with goals adds.
std::vector<std::string> goal_field_names(const Problem &problem);

/// Adds those adjoints, and the cells' errors, whose roots are given. All ranks must call it.
void add_goal_fields(const Problem &problem, const Space &space, const Vector &adjoints,
                     const std::vector<double> &shares, LagrangePiece &piece);
} // namespace residua
