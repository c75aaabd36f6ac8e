#include <residua/deal_ii.h>

#include <deal.II/base/parsed_function.h>

using namespace dealii;

/// h / p times the norm of the first component's second derivatives, under a typed weight.
template <int dim>
class MyPlugin : public residua::deal_ii::Indicator<dim>
{
public:
  static void declare_parameters(ParameterHandler &handler)
  {
    handler.enter_subsection("Weight");
    Functions::ParsedFunction<dim>::declare_parameters(handler);
    handler.declare_entry("Function expression", "1", Patterns::Anything(),
                          "How much the error matters at each place.");
    handler.leave_subsection();
  }

  void parse_parameters(ParameterHandler &handler)
  {
    handler.enter_subsection("Weight");
    weight.parse_parameters(handler);
    handler.leave_subsection();
  }

  void evaluate(const residua::deal_ii::State<dim> &state, Vector<float> &values) const override
  {
    hp::FEValues<dim> hp_values = state.fe_values(update_hessians | update_JxW_values);
    std::vector<Tensor<2, dim>> hessians;
    for (const auto &cell : state.dof_handler().active_cell_iterators())
      if (cell->is_locally_owned())
      {
        hp_values.reinit(cell);
        const FEValues<dim> &fe_values = hp_values.get_present_fe_values();
        hessians.resize(fe_values.n_quadrature_points);
        fe_values[FEValuesExtractors::Scalar(0)].get_function_hessians(state.solution(), hessians);
        double square = 0.;
        for (const unsigned q : fe_values.quadrature_point_indices())
          square += hessians[q].norm_square() * fe_values.JxW(q);
        values[cell->active_cell_index()] = std::abs(weight.value(cell->center())) *
                                            cell->diameter() / cell->get_fe().degree *
                                            std::sqrt(square);
      }
  }

private:
  Functions::ParsedFunction<dim> weight;
};

RESIDUA_DEAL_II_PLUGIN(MyPlugin, "my-plugin", "The second derivatives, under a weight.")
