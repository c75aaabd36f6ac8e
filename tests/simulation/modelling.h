#pragma once

#include "run_case.h"
#include "support/input_error.h"

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <cmath>

inline Settings quantity(const std::string &name, const std::string &type,
                         const Settings &keys = {})
{
  Settings settings = {fmt::format("Quantity {}/Type={}", name, type)};
  for (const std::string &key : keys)
    settings.push_back(fmt::format("Quantity {}/{}", name, key));
  return settings;
}

inline double value_of(const Summary &summary, const std::string &name)
{
  return summary["/quantities/" + name + "/value"];
}

inline std::string refusal_of(const Settings &settings)
{
  return input_error_of([&] { run_settings(settings); });
}

/// Of the L2 error of one variable, from a mesh to its refinement.
inline double order_of(const Settings &settings, const std::string &variable = "u")
{
  const std::string error = "/errors/" + variable + "/L2";
  return std::log2(run_settings(settings)[error] /
                   run_settings(settings + Settings{"Mesh/Refinements=1"})[error]);
}

inline const Settings triangles = {"Mesh/Cell shape=simplex", "Mesh/Simplices=native"};
inline const Settings continuous = {"Discretization/Method=continuous"};

/// Boxes and triangles, with and without jumps.
inline const std::vector<Settings> trial_spaces = {
    {}, triangles, continuous, continuous + triangles};
