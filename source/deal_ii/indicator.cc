#include "deal_ii/selected.h"
#include "problem/discrete_state.h"

#include <residua/deal_ii/indicator.h>

namespace residua::deal_ii::detail
{
namespace
{
template <int dim>
class IndicatorAdapter : public RefinementIndicator
{
public:
  IndicatorAdapter(const Selection &selection, std::shared_ptr<const Indicator<dim>> object_)
    : selected(selection, kind)
    , object(std::move(object_))
  {
  }

  void check(const Solution &solution) const override
  {
    selected.demand_mirror(dynamic_cast<const StateView &>(solution).state().space.mesh());
  }

  std::vector<double> evaluate(AdaptiveMesh &mesh) const override
  {
    return selected.run(
        [&]
        {
          const State<dim> state(mesh);
          dealii::Vector<float> values(state.triangulation().n_active_cells());
          object->evaluate(state, values);
          return state.in_residua_order(values);
        });
  }

private:
  Selected selected;
  std::shared_ptr<const Indicator<dim>> object;
};
} // namespace

template <int dim>
std::unique_ptr<Plugin> adapt_indicator(const Selection &selection,
                                        std::shared_ptr<const Indicator<dim>> object)
{
  return std::make_unique<IndicatorAdapter<dim>>(selection, std::move(object));
}

template std::unique_ptr<Plugin> adapt_indicator(const Selection &,
                                                 std::shared_ptr<const Indicator<1>>);
template std::unique_ptr<Plugin> adapt_indicator(const Selection &,
                                                 std::shared_ptr<const Indicator<2>>);
template std::unique_ptr<Plugin> adapt_indicator(const Selection &,
                                                 std::shared_ptr<const Indicator<3>>);
} // namespace residua::deal_ii::detail
