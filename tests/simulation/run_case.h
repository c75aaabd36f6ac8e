#pragma once

#include "support/summary.h"
#include "support/test_length.h"

using Settings = std::vector<std::string>;

/// Runs a file of parameter_files/ in this process, without field output.
Summary run_shipped(const std::string &name, std::vector<std::string> overrides = {});

/// The same for a file that holds `text`.
Summary run_text(const std::string &text, const Settings &settings = {});

/// Runs a case that is given by `Section/Key=value` settings alone.
inline Summary run_settings(const Settings &settings)
{
  return run_text("", settings);
}

/// The settings for Poisson's equation on the unit box with a manufactured solution.
std::vector<std::string> manufactured(int dimension, const std::string &solution,
                                      const std::vector<std::string> &more = {});

/// Both lists of settings; the later wins.
inline std::vector<std::string> operator+(std::vector<std::string> settings,
                                          const std::vector<std::string> &more)
{
  settings.insert(settings.end(), more.begin(), more.end());
  return settings;
}
