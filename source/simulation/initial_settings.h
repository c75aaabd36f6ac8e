#pragma once

#include "problem/problem.h"

#include <filesystem>

namespace residua
{
/// The keys `Start from` and `Initial condition`.
struct InitialSettings
{
  InitialSettings(const Parameters &equation, const Problem &problem);

  /// The output folder to start from, which need not exist; empty for none.
  const std::filesystem::path run;
  /// The initial condition as it is typed. With a run, a flow may have none.
  const Formula variables;
  /// Whether the user has set both.
  const bool is_given;
};
} // namespace residua
