#include "deal_ii/derived_fields.h"
#include "deal_ii/selected.h"
#include "output/fields.h"

namespace residua::deal_ii::detail
{
namespace
{
template <int dim>
class PostprocessorAdapter : public residua::Postprocessor, public FieldSource
{
public:
  PostprocessorAdapter(const Selection &selection,
                       std::shared_ptr<const deal_ii::Postprocessor<dim>> figures_,
                       std::shared_ptr<const dealii::DataPostprocessor<dim>> fields_)
    : selected(selection, kind)
    , figures(std::move(figures_))
    , fields(std::move(fields_))
  {
  }

  void check(const Solution &solution) const override
  {
    selected.demand_mirror(dynamic_cast<const StateView &>(solution).state().space.mesh());
  }

  void evaluate(const Solution &solution, Results &results) const override
  {
    if (figures)
      selected.run([&] { figures->evaluate(State<dim>(solution), results); });
  }

  void tabulate(const Solution &solution, Tables &tables) const override
  {
    if (figures)
      selected.run([&] { figures->tabulate(State<dim>(solution), tables); });
  }

  std::vector<std::string> field_names() const override
  {
    std::vector<std::string> names;
    try
    {
      for (const Field &field : fields ? empty_fields(*fields) : std::vector<Field>())
        names.push_back(field.name);
    }
    catch (const ComputationError &error)
    {
      selected.refuse(error.what());
    }
    return names;
  }

  std::vector<Field> point_fields(const DiscreteState &state,
                                  const LagrangePiece &piece) const override
  {
    if (!fields)
      return {};
    return selected.run([&] { return derived_fields(*fields, State<dim>(state), piece); });
  }

private:
  Selected selected;
  std::shared_ptr<const deal_ii::Postprocessor<dim>> figures;
  std::shared_ptr<const dealii::DataPostprocessor<dim>> fields;
};
} // namespace

template <int dim>
std::unique_ptr<Plugin>
adapt_postprocessor(const Selection &selection, std::shared_ptr<const Postprocessor<dim>> figures,
                    std::shared_ptr<const dealii::DataPostprocessor<dim>> fields)
{
  return std::make_unique<PostprocessorAdapter<dim>>(selection, std::move(figures),
                                                     std::move(fields));
}

template std::unique_ptr<Plugin>
adapt_postprocessor(const Selection &, std::shared_ptr<const Postprocessor<1>>,
                    std::shared_ptr<const dealii::DataPostprocessor<1>>);
template std::unique_ptr<Plugin>
adapt_postprocessor(const Selection &, std::shared_ptr<const Postprocessor<2>>,
                    std::shared_ptr<const dealii::DataPostprocessor<2>>);
template std::unique_ptr<Plugin>
adapt_postprocessor(const Selection &, std::shared_ptr<const Postprocessor<3>>,
                    std::shared_ptr<const dealii::DataPostprocessor<3>>);
} // namespace residua::deal_ii::detail
