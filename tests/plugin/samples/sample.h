#pragma once

#include <residua/plugin.h>

/// The interface of the plugins that the loader's tests open.
class Sample : public residua::Plugin
{
public:
  static constexpr residua::PluginKind kind = residua::PluginKind::postprocessor;

  explicit Sample(residua::Parameters &parameters)
    : factor(parameters.number("Factor", 1., "A number to read back."))
  {
  }

  const double factor;
};
