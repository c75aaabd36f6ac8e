#pragma once

#include <residua/formula.h>
#include <residua/mesh.h>

#include <deal.II/base/function.h>

#include <array>
#include <optional>

namespace residua::deal_ii
{
enum class TimeDependence
{
  possible,
  none
};

/// A formula that calls the function, as for an equation's `coefficient()`. Its derivatives are
/// differences. Unlike a typed formula, it is not searched for peaks between the quadrature points.
template <int dim>
Formula as_formula(std::shared_ptr<dealii::Function<dim>> function,
                   TimeDependence time = TimeDependence::possible);

/// A formula in x and t, with its exact gradient.
template <int dim>
class FormulaFunction : public dealii::Function<dim>
{
public:
  /// Throws ComputationError if the formula tells materials apart, and none is given.
  FormulaFunction(const Formula &formula, double time,
                  const std::optional<MeshDescription::Group> &material = std::nullopt);

  double value(const dealii::Point<dim> &x, unsigned component = 0) const override;
  dealii::Tensor<1, dim> gradient(const dealii::Point<dim> &x,
                                  unsigned component = 0) const override;

private:
  /// For each component.
  std::vector<Formula> values;
  std::vector<Formula> gradients;
  std::array<double, 2> material_rows = {};
};
} // namespace residua::deal_ii
