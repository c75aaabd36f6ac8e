#pragma once

#include "../postprocessors/stream.h"

#include <residua/quantity.h>

/// The force of a flow on walls, less that of the free stream's pressure, along the vector that
/// `Derived::weight(at, direction)` gives. It is divided by the dynamic pressure and the area.
template <typename Derived>
class ForceCoefficient : public residua::PointwiseQuantity<Derived>
{
public:
  /// `is_lateral` for one that vanishes on a body of revolution.
  ForceCoefficient(residua::Parameters &parameters, const bool is_lateral)
    : dim(parameters.dimension())
    , where(parameters.location("Type"))
  {
    const std::optional<double> own = parameters.positive_or_auto(
        "Reference area", "In 2D, a length. auto: that of the Output section.");
    residua::Parameters output = parameters.root().subsection("Output");
    area = own.value_or(read_reference_area(output));
    if (!parameters.is_set("On"))
      parameters.reject("On", "a force needs the walls that it acts on.");
    if (is_lateral && (dim == 1 || parameters.is_axisymmetric()))
      parameters.reject("Type", "this is 0 in 1D and in axisymmetric coordinates.");
  }

  residua::Quantity::Traits traits() const override
  {
    return {residua::Quantity::Reduction::integral, true};
  }

  void prepare(const residua::Solution &solution)
  {
    demand_gas(solution, where, "Type");
    stream = Stream(ambient_gas(solution));
  }

  template <typename Point>
  auto value(const Point &at) const
  {
    typename Point::Number sum = 0.;
    for (int d = 0; d < dim; ++d)
      sum += (at.flux(1 + d) - stream.pressure * at.normal(d)) *
             static_cast<const Derived &>(*this).weight(at, d);
    return sum * (1. / (stream.dynamic_pressure * area));
  }

protected:
  int dim;
  Stream stream;

private:
  residua::Location where;
  double area = 1.;
};
