#pragma once

#include <residua/deal_ii/equation.h>
#include <residua/deal_ii/plugin.h>

namespace residua::deal_ii
{
/// Selected by `Discretization/Method`, for steady linear equations. It assembles and solves a
/// system of its own, on each mesh that the run comes to. The indicator, the claimed error,
/// adaptivity, studies and output are Residua's.
template <int dim>
class Discretization
{
public:
  static constexpr PluginKind kind = PluginKind::discretization;

  virtual ~Discretization() = default;

  /// If not, an equation with several components is refused.
  virtual bool solves_systems() const { return false; }

  /// Writes `solution`, which has the locally owned entries of state.dof_handler() and holds the
  /// last cycle's. Returns the number of iterations; 1 for a direct solver.
  virtual unsigned solve(const Equation<dim> &equation, const State<dim> &state,
                         Vector &solution) const = 0;
};

namespace detail
{
template <int dim>
std::unique_ptr<Plugin> adapt_discretization(const Selection &selection,
                                             std::shared_ptr<const Discretization<dim>> object);

template <int dim, typename Class,
          std::enable_if_t<std::is_base_of_v<Discretization<dim>, Class>, int> = 0>
std::unique_ptr<Plugin> adapt(const Selection &selection, std::integral_constant<int, dim> /*dim*/,
                              std::shared_ptr<Class> object)
{
  return adapt_discretization<dim>(selection, std::move(object));
}
} // namespace detail
} // namespace residua::deal_ii
