#pragma once

#include "support/summary.h"

/// Runs a file of parameter_files/ in this process, without field output.
Summary run_shipped(const std::string &name, std::vector<std::string> overrides = {});

/// Runs a case that is given by `Section/Key=value` settings alone.
Summary run_settings(std::vector<std::string> settings);

/// The settings for Poisson's equation on the unit box with a manufactured solution.
std::vector<std::string> manufactured(int dimension, const std::string &solution,
                                      const std::vector<std::string> &more = {});
