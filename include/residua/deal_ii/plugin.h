#pragma once

#include <residua/deal_ii/errors.h>
#include <residua/deal_ii/keys.h>
#include <residua/plugin.h>

namespace residua::deal_ii::detail
{
template <typename Class, typename = void>
inline constexpr bool is_implemented = true;
template <typename Class>
inline constexpr bool is_implemented<Class, std::void_t<decltype(Class::is_implemented)>> =
    Class::is_implemented;

/// Each kind's header gives its base class a `kind`, and an overload of `adapt` that makes a plugin
/// of the core's kind. They are found through this type.
struct Selection
{
  std::string name;
  Parameters &section;
};

/// A plain dealii::DataPostprocessor names no kind.
template <typename Class, typename = void>
inline constexpr PluginKind kind_of = PluginKind::postprocessor;
template <typename Class>
inline constexpr PluginKind kind_of<Class, std::void_t<decltype(Class::kind)>> = Class::kind;

[[noreturn]] void refuse_dimension(const Selection &selection, PluginKind kind);

template <typename Class, int dim>
std::unique_ptr<Plugin> construct_in(const Selection &selection)
{
  if constexpr (is_implemented<Class>)
  {
    std::shared_ptr<Class> object;
    if constexpr (std::is_constructible_v<Class, Parameters &>)
      object = std::make_shared<Class>(selection.section);
    else
      object = std::make_shared<Class>();
    if constexpr (declares_parameters<Class>)
      read_keys(selection.section, *object);
    return adapt(selection, std::integral_constant<int, dim>(), std::move(object));
  }
  else
    refuse_dimension(selection, kind_of<Class>);
}

template <template <int> class Class>
PluginRegistration registration(const char *name, const char *description) noexcept
{
  return {kind_of<Class<2>>, name, description,
          [name](Parameters &section)
          {
            const Selection selection = {name, section};
            return section.dimension() == 1   ? construct_in<Class<1>, 1>(selection)
                   : section.dimension() == 2 ? construct_in<Class<2>, 2>(selection)
                                              : construct_in<Class<3>, 3>(selection);
          }};
}
} // namespace residua::deal_ii::detail

/// Registers the class template `Class<dim>`. It derives from MeshGenerator, Postprocessor,
/// Indicator or Discretization of this namespace, or from dealii::DataPostprocessor. It is built
/// from nothing or from `Parameters &`, and then has its keys read as by read_keys().
///
/// A member such as `static constexpr bool is_implemented = dim > 1;` leaves out dimensions.
#define RESIDUA_DEAL_II_PLUGIN(Class, name, description)                                           \
  static const residua::PluginRegistration residua_registration_##Class =                          \
      residua::deal_ii::detail::registration<Class>(name, description);
