#pragma once

#include <residua/deal_ii/plugin.h>
#include <residua/deal_ii/state.h>

namespace residua::deal_ii
{
/// Listed in `Adaptivity/Indicator`; see RefinementIndicator.
template <int dim>
class Indicator
{
public:
  static constexpr PluginKind kind = PluginKind::indicator;

  virtual ~Indicator() = default;

  /// `values` has an entry for each active cell, of which the locally owned ones count.
  virtual void evaluate(const State<dim> &state, dealii::Vector<float> &values) const = 0;
};

namespace detail
{
template <int dim>
std::unique_ptr<Plugin> adapt_indicator(const Selection &selection,
                                        std::shared_ptr<const Indicator<dim>> object);

template <int dim, typename Class,
          std::enable_if_t<std::is_base_of_v<Indicator<dim>, Class>, int> = 0>
std::unique_ptr<Plugin> adapt(const Selection &selection, std::integral_constant<int, dim> /*dim*/,
                              std::shared_ptr<Class> object)
{
  return adapt_indicator<dim>(selection, std::move(object));
}
} // namespace detail
} // namespace residua::deal_ii
