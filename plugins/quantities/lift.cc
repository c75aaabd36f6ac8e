#include "force_coefficient.h"

class Lift : public ForceCoefficient<Lift>
{
public:
  explicit Lift(residua::Parameters &parameters)
    : ForceCoefficient(parameters, true)
  {
  }

  template <typename Point>
  double weight(const Point & /*at*/, const int direction) const
  {
    return stream.across[direction];
  }
};

RESIDUA_PLUGIN(Lift, "lift",
               "The coefficient of the force across the free stream, in the plane of x and y.")
