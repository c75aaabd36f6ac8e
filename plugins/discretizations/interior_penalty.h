#pragma once

#include <residua/discretization.h>

/// The interior penalty method with a given theta.
template <int symmetry>
class InteriorPenalty : public residua::Discretization
{
public:
  explicit InteriorPenalty(residua::Parameters &parameters)
    : factor(parameters.positive("Penalty", 2., "The factor C of the penalty on jumps."))
    , scaling(parameters.option<Scaling>(
          "Penalty scaling", {{"degree", Scaling::degree}, {"classical", Scaling::classical}},
          "degree: C k (p+1)^2 / h, with h = volume / face area. classical: C k / face diameter."))
  {
  }

  double theta() const override { return symmetry; }

  double penalty(const residua::FaceSize &face) const override
  {
    if (scaling == Scaling::classical)
      return factor / face.diameter;
    return factor * (face.degree + 1) * (face.degree + 1) / face.height;
  }

private:
  enum class Scaling
  {
    degree,
    classical
  };

  double factor;
  Scaling scaling;
};
