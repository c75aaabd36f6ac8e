#include "force_coefficient.h"

class Drag : public ForceCoefficient<Drag>
{
public:
  explicit Drag(residua::Parameters &parameters)
    : ForceCoefficient(parameters, false)
  {
  }

  template <typename Point>
  double weight(const Point & /*at*/, const int direction) const
  {
    return stream.along[direction];
  }
};

RESIDUA_PLUGIN(Drag, "drag", "The coefficient of the force along the free stream.")
