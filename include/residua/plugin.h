#pragma once

#include <residua/pack.h>
#include <residua/parameters.h>

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace residua
{
enum class PluginKind
{
  equation,
  discretization,
  adaptivity,
  mesh_generator,
  mesh_reader,
  postprocessor,
  time_scheme,
  flux,
  shock_capturing,
  indicator,
  quantity
};

/// The base of every plugin interface. Each interface names its `static constexpr PluginKind kind`.
class Plugin
{
public:
  Plugin() = default;
  Plugin(const Plugin &) = delete;
  Plugin &operator=(const Plugin &) = delete;
  virtual ~Plugin() = default;
};

/// For a description of a method that the core does not hold itself: the name of the plugin that
/// does, and serves any other plugin that gives this description.
template <typename Description>
inline constexpr const char *implementing_plugin = nullptr;

/// Builds a plugin, which declares and reads its keys in the section that selected it.
using PluginFactory = std::function<std::unique_ptr<Plugin>(Parameters &)>;

/// What a plugin library and the program must agree on. The defaults are those of the code that is
/// being compiled.
struct BuildStamp
{
  /// It rises whenever libraries must be compiled again.
  unsigned interface_version = 8;
  unsigned simd_width = Pack::width;
  /// These differ under the standard library's debug mode and its old ABI.
  std::size_t container_sizes = sizeof(std::string) + sizeof(std::vector<double>);
};

/// Announces a plugin when its library is opened.
struct PluginRegistration
{
  PluginRegistration(PluginKind kind, const char *name, const char *description,
                     PluginFactory factory, const BuildStamp &stamp = {}) noexcept;
};

template <typename Class>
std::unique_ptr<Plugin> construct_plugin(Parameters &parameters)
{
  return std::make_unique<Class>(parameters);
}
} // namespace residua

/// Registers `Class`, which derives from a plugin interface and is built from `Parameters &`.
#define RESIDUA_PLUGIN(Class, name, description)                                                   \
  static const residua::PluginRegistration residua_registration_##Class(                           \
      Class::kind, name, description, residua::construct_plugin<Class>);
