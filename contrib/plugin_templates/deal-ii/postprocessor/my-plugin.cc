#include <residua/deal_ii.h>

#include <deal.II/numerics/vector_tools.h>

using namespace dealii;

/// A figure for summary.json, and a field for ParaView. Either base class serves by itself.
template <int dim>
class MyPlugin : public residua::deal_ii::Postprocessor<dim>, public DataPostprocessorVector<dim>
{
public:
  MyPlugin()
    : DataPostprocessorVector<dim>("gradient", update_gradients)
  {
  }

  void evaluate(const residua::deal_ii::State<dim> &state, residua::Results &results) const override
  {
    Vector<double> cells;
    VectorTools::integrate_difference(state.mappings(), state.dof_handler(), state.solution(),
                                      Functions::ZeroFunction<dim>(state.components().size()),
                                      cells, state.quadratures(), VectorTools::L2_norm);
    results.set(
        {"my-plugin", "norm"},
        VectorTools::compute_global_error(state.triangulation(), cells, VectorTools::L2_norm),
        "norm");
  }

  void evaluate_scalar_field(const DataPostprocessorInputs::Scalar<dim> &inputs,
                             std::vector<Vector<double>> &fields) const override
  {
    for (unsigned q = 0; q < fields.size(); ++q)
      inputs.solution_gradients[q].unroll(fields[q].begin(), fields[q].end());
  }
};

RESIDUA_DEAL_II_PLUGIN(MyPlugin, "my-plugin", "The L2 norm, and the gradient of a scalar.")
