#pragma once

#include <residua/deal_ii/plugin.h>
#include <residua/deal_ii/state.h>

#include <deal.II/numerics/data_postprocessor.h>

namespace residua::deal_ii
{
/// Listed in `Output/Postprocessors`; see residua::Postprocessor. A dealii::DataPostprocessor can
/// be listed there too, and adds its fields to the files for ParaView. A class may be both.
template <int dim>
class Postprocessor
{
public:
  virtual ~Postprocessor() = default;

  /// After each cycle or step. All ranks must set the same results.
  virtual void evaluate(const State<dim> &state, Results &results) const = 0;

  /// After each cycle, or at each output time.
  virtual void tabulate(const State<dim> & /*state*/, Tables & /*tables*/) const {}
};

namespace detail
{
/// One of the two may be null.
template <int dim>
std::unique_ptr<Plugin>
adapt_postprocessor(const Selection &selection, std::shared_ptr<const Postprocessor<dim>> figures,
                    std::shared_ptr<const dealii::DataPostprocessor<dim>> fields);

template <int dim, typename Class,
          std::enable_if_t<std::is_base_of_v<Postprocessor<dim>, Class> ||
                               std::is_base_of_v<dealii::DataPostprocessor<dim>, Class>,
                           int> = 0>
std::unique_ptr<Plugin> adapt(const Selection &selection, std::integral_constant<int, dim> /*dim*/,
                              const std::shared_ptr<Class> &object)
{
  return adapt_postprocessor<dim>(
      selection, std::dynamic_pointer_cast<const Postprocessor<dim>>(object),
      std::dynamic_pointer_cast<const dealii::DataPostprocessor<dim>>(object));
}
} // namespace detail
} // namespace residua::deal_ii
