#include "deal_ii/derived_fields.h"

#include "deal_ii/mirror.h"

#include <deal.II/base/quadrature_lib.h>

#include <map>

namespace residua::deal_ii
{
namespace
{
namespace Interpretation = dealii::DataComponentInterpretation;

/// The rows and columns of a field, among deal.II's quantities.
std::array<int, 2> shape_of(const Field &field, const int dim)
{
  return {field.components == 9 ? dim : 1, field.components > 1 ? dim : 1};
}

/// Evaluates a DataPostprocessor cell by cell, as DataOut does.
template <int dim>
class Evaluation
{
public:
  Evaluation(const dealii::DataPostprocessor<dim> &postprocessor_, const State<dim> &state_)
    : postprocessor(postprocessor_)
    , state(state_)
    , flags(postprocessor.get_needed_update_flags() &
            (dealii::update_gradients | dealii::update_hessians))
    , count(postprocessor.get_names().size())
  {
  }

  /// In the even points of that order.
  const std::vector<dealii::Vector<double>> &
  on(const typename dealii::DoFHandler<dim>::active_cell_iterator &cell, const int order)
  {
    dealii::FEValues<dim> &values =
        known
            .try_emplace({cell->active_fe_index(), order}, state.mapping(), cell->get_fe(),
                         dealii::QIterated<dim>(dealii::QTrapezoid<1>(), order),
                         flags | dealii::update_values | dealii::update_quadrature_points)
            .first->second;
    values.reinit(cell);
    const std::size_t points = values.n_quadrature_points;
    const std::size_t m = state.components().size();
    quantities.assign(points, dealii::Vector<double>(count));
    if (m == 1)
    {
      dealii::DataPostprocessorInputs::Scalar<dim> inputs;
      inputs.solution_values.resize(points);
      inputs.solution_gradients.resize(points);
      inputs.solution_hessians.resize(points);
      postprocessor.evaluate_scalar_field(filled(inputs, values, cell), quantities);
    }
    else
    {
      dealii::DataPostprocessorInputs::Vector<dim> inputs;
      inputs.solution_values.assign(points, dealii::Vector<double>(m));
      inputs.solution_gradients.assign(points, std::vector<dealii::Tensor<1, dim>>(m));
      inputs.solution_hessians.assign(points, std::vector<dealii::Tensor<2, dim>>(m));
      postprocessor.evaluate_vector_field(filled(inputs, values, cell), quantities);
    }
    return quantities;
  }

private:
  template <typename Inputs>
  const Inputs &filled(Inputs &inputs, const dealii::FEValues<dim> &values,
                       const typename dealii::DoFHandler<dim>::cell_iterator &cell) const
  {
    values.get_function_values(state.solution(), inputs.solution_values);
    if ((flags & dealii::update_gradients) != 0)
      values.get_function_gradients(state.solution(), inputs.solution_gradients);
    if ((flags & dealii::update_hessians) != 0)
      values.get_function_hessians(state.solution(), inputs.solution_hessians);
    inputs.evaluation_points = values.get_quadrature_points();
    inputs.template set_cell<dim>(cell);
    return inputs;
  }

  const dealii::DataPostprocessor<dim> &postprocessor;
  const State<dim> &state;
  dealii::UpdateFlags flags;
  std::size_t count;
  /// By element and order.
  std::map<std::pair<unsigned, int>, dealii::FEValues<dim>> known;
  std::vector<dealii::Vector<double>> quantities;
};
} // namespace

template <int dim>
std::vector<Field> empty_fields(const dealii::DataPostprocessor<dim> &postprocessor)
{
  const std::vector<std::string> names = postprocessor.get_names();
  const auto kinds = postprocessor.get_data_component_interpretation();
  std::vector<Field> fields;
  std::size_t next = 0;
  while (next < std::min(names.size(), kinds.size()))
  {
    const int components = kinds[next] == Interpretation::component_is_part_of_vector   ? 3
                           : kinds[next] == Interpretation::component_is_part_of_tensor ? 9
                                                                                        : 1;
    const auto [rows, columns] =
        shape_of(fields.emplace_back(Field{names[next], components, false, {}}), dim);
    next += rows * columns;
  }
  if (next != names.size() || next != kinds.size())
    throw ComputationError("its names do not match its scalars, vectors and tensors.");
  return fields;
}

template <int dim>
std::vector<Field> derived_fields(const dealii::DataPostprocessor<dim> &postprocessor,
                                  const State<dim> &state, const LagrangePiece &piece)
{
  std::vector<Field> fields = empty_fields(postprocessor);
  Evaluation<dim> evaluation(postprocessor, state);
  for (unsigned cell = 0; cell < piece.orders.size(); ++cell)
    for (const dealii::Vector<double> &quantities :
         evaluation.on(state.parts().space->cell(cell), piece.orders[cell]))
    {
      const double *next = quantities.begin();
      for (Field &field : fields)
      {
        const auto [rows, columns] = shape_of(field, dim);
        for (int i = 0; i < field.components; ++i)
          field.values.push_back(i / 3 < rows && i % 3 < columns ? *next++ : 0.);
      }
    }
  return fields;
}

template std::vector<Field> empty_fields(const dealii::DataPostprocessor<1> &);
template std::vector<Field> empty_fields(const dealii::DataPostprocessor<2> &);
template std::vector<Field> empty_fields(const dealii::DataPostprocessor<3> &);
template std::vector<Field> derived_fields(const dealii::DataPostprocessor<1> &, const State<1> &,
                                           const LagrangePiece &);
template std::vector<Field> derived_fields(const dealii::DataPostprocessor<2> &, const State<2> &,
                                           const LagrangePiece &);
template std::vector<Field> derived_fields(const dealii::DataPostprocessor<3> &, const State<3> &,
                                           const LagrangePiece &);
} // namespace residua::deal_ii
