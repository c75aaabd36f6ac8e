#pragma once

#include <residua/parameters.h>

#include <deal.II/base/parameter_handler.h>

#include <functional>

namespace residua::deal_ii
{
using HandlerVisit = std::function<void(dealii::ParameterHandler &)>;

/// Makes what `declare` declares, subsections too, keys of `section`, and gives their values to
/// `parse`. A value that misses its pattern is reported with its line, and `parse` gets the
/// default.
void read_keys(Parameters &section, const HandlerVisit &declare, const HandlerVisit &parse);

namespace detail
{
template <typename Class, typename = void>
inline constexpr bool declares_parameters = false;
template <typename Class>
inline constexpr bool
    declares_parameters<Class, std::void_t<decltype(&Class::declare_parameters)>> = true;

template <typename Class, typename = void>
inline constexpr bool parses_parameters = false;
template <typename Class>
inline constexpr bool parses_parameters<Class, std::void_t<decltype(&Class::parse_parameters)>> =
    true;
} // namespace detail

/// The same with an object's public `declare_parameters`, which may be static, and
/// `parse_parameters`, which `add_parameter` makes needless.
template <typename Class>
void read_keys(Parameters &section, Class &object)
{
  read_keys(
      section, [&](dealii::ParameterHandler &handler) { object.declare_parameters(handler); },
      [&]([[maybe_unused]] dealii::ParameterHandler &handler)
      {
        if constexpr (detail::parses_parameters<Class>)
          object.parse_parameters(handler);
      });
}
} // namespace residua::deal_ii
