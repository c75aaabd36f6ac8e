#include "force_coefficient.h"

class Moment : public ForceCoefficient<Moment>
{
public:
  explicit Moment(residua::Parameters &parameters)
    : ForceCoefficient(parameters, true)
    , length(parameters.positive("Reference length", 1., "It divides the moment too."))
  {
    const std::vector<std::vector<double>> points =
        parameters.points("About", "The point; the origin by default.");
    if (points.size() > 1)
      parameters.reject("About", "it is one point.");
    else if (!points.empty())
      std::copy(points[0].begin(), points[0].end(), centre.begin());
    axis = parameters.option<int>("Axis", {{"z", 2}, {"x", 0}, {"y", 1}},
                                  "The moment is right-handed about it: in 2D, anticlockwise.");
    if (dim < 3 && axis != 2)
      parameters.reject("Axis", "in 2D it is z.");
  }

  /// axis x (x - centre)
  template <typename Point>
  residua::Pack weight(const Point &at, const int direction) const
  {
    if (direction == axis)
      return 0.;
    const int other = 3 - axis - direction;
    return ((direction + 1) % 3 == axis ? 1. : -1.) / length * (at.x(other) - centre[other]);
  }

private:
  double length;
  residua::Coordinates centre = {};
  int axis = 2;
};

RESIDUA_PLUGIN(Moment, "moment", "The coefficient of the moment of a flow's force about a point.")
