#include "formula/external.h"
#include "formula/material.h"

#include <residua/deal_ii/functions.h>

#include <cmath>
#include <limits>

namespace residua::deal_ii
{
namespace
{
using formula::External;
using formula::index_of;
using formula::VariableSet;

constexpr double epsilon = std::numeric_limits<double>::epsilon();

/// In a release build, a function without a gradient() gives 0 for it. So none is asked for.
class Difference : public External, public std::enable_shared_from_this<Difference>
{
public:
  Difference(std::shared_ptr<const External> function_, const Variable variable_,
             const double precision_)
    : function(std::move(function_))
    , variable(variable_)
    , precision(precision_)
  {
  }

  VariableSet dependencies() const override { return function->dependencies(); }

  /// The function's scale is unknown, so the step grows until more than round-off changes.
  double value(const std::array<double, 3> &x, const double time) const override
  {
    const double place = std::abs(variable == Variable::t ? time : x[index_of(variable)]);
    const auto at = [&](const double step)
    {
      std::array<double, 4> moved = {x[0], x[1], x[2], time};
      moved[index_of(variable)] += step;
      return function->value({moved[0], moved[1], moved[2]}, moved[3]);
    };
    double slope = 0.;
    double noise = INFINITY;
    double step = std::exp2(std::floor(std::log2(1e-9 * std::max(place, 1e-3))));
    for (; step < 0.02 * std::max(place, 1.); step *= 4.)
    {
      const double ahead = at(step);
      const double next =
          (8. * (ahead - at(-step)) - at(2. * step) + at(-2. * step)) / (12. * step);
      if (!(std::abs(next - slope) <= noise))
        break;
      slope = next;
      noise = 8. * precision * (std::abs(ahead) + place * std::abs(slope)) / step;
    }
    return slope;
  }

  std::shared_ptr<const External> derivative(const Variable next) const override
  {
    return std::make_shared<Difference>(shared_from_this(), next, 1e4 * precision);
  }

private:
  std::shared_ptr<const External> function;
  Variable variable;
  /// Of the function's values, relative to them.
  double precision;
};

template <int dim>
class Component : public External, public std::enable_shared_from_this<Component<dim>>
{
public:
  Component(std::shared_ptr<dealii::Function<dim>> function_, const unsigned component_,
            const TimeDependence time)
    : function(std::move(function_))
    , component(component_)
  {
    for (int d = 0; d < dim; ++d)
      uses.set(d);
    uses[index_of(Variable::t)] = time == TimeDependence::possible;
  }

  VariableSet dependencies() const override { return uses; }

  double value(const std::array<double, 3> &x, const double time) const override
  {
    dealii::Point<dim> point;
    for (int d = 0; d < dim; ++d)
      point[d] = x[d];
    if (uses[index_of(Variable::t)] && function->get_time() != time)
      function->set_time(time);
    return function->value(point, component);
  }

  std::shared_ptr<const External> derivative(const Variable variable) const override
  {
    return std::make_shared<Difference>(this->shared_from_this(), variable, epsilon);
  }

private:
  std::shared_ptr<dealii::Function<dim>> function;
  unsigned component;
  VariableSet uses;
};
} // namespace

template <int dim>
Formula as_formula(std::shared_ptr<dealii::Function<dim>> function, const TimeDependence time)
{
  std::vector<std::shared_ptr<const External>> components;
  for (unsigned c = 0; c < function->n_components; ++c)
    components.push_back(std::make_shared<Component<dim>>(function, c, time));
  return formula::formula_of(components);
}

template <int dim>
FormulaFunction<dim>::FormulaFunction(const Formula &formula, const double time,
                                      const std::optional<MeshDescription::Group> &material)
  : dealii::Function<dim>(formula.size(), time)
{
  if (formula.depends_on(Variable::state) || formula.depends_on_normal())
    throw ComputationError("a formula in the state or the normal is no dealii::Function.");
  if (material)
    material_rows = {static_cast<double>(material->id), material_tag(material->name)};
  else if (formula.depends_on(Variable::material_id) || formula.depends_on(Variable::material_tag))
    throw ComputationError("a formula that tells materials apart is a dealii::Function only "
                           "within one of them.");
  for (unsigned c = 0; c < formula.size(); ++c)
  {
    values.push_back(formula[c]);
    Formula &slopes = gradients.emplace_back();
    for (int d = 0; d < dim; ++d)
      slopes = Formula::join({slopes, values[c].derivative(coordinate(d))});
  }
}

template <int dim>
double FormulaFunction<dim>::value(const dealii::Point<dim> &x, const unsigned component) const
{
  double result = 0.;
  values.at(component).evaluate({1, &x[0], this->get_time(), nullptr, material_rows.data()},
                                &result);
  return result;
}

template <int dim>
dealii::Tensor<1, dim> FormulaFunction<dim>::gradient(const dealii::Point<dim> &x,
                                                      const unsigned component) const
{
  dealii::Tensor<1, dim> result;
  gradients.at(component).evaluate({1, &x[0], this->get_time(), nullptr, material_rows.data()},
                                   &result[0]);
  return result;
}

template Formula as_formula(std::shared_ptr<dealii::Function<1>>, TimeDependence);
template Formula as_formula(std::shared_ptr<dealii::Function<2>>, TimeDependence);
template Formula as_formula(std::shared_ptr<dealii::Function<3>>, TimeDependence);
template class FormulaFunction<1>;
template class FormulaFunction<2>;
template class FormulaFunction<3>;
} // namespace residua::deal_ii
