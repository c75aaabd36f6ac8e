#include <residua/adaptivity.h>

#include <cmath>

/// Dolejsi's rule: g_K = integral of [u]^2 / (volume h^(2p - offset)) stays bounded where u is
/// smooth.
class JumpRegularity : public residua::AdaptivityStrategy
{
public:
  explicit JumpRegularity(residua::Parameters &parameters)
    : offset(parameters.number("Exponent offset", 4., "The jumps are compared to h^(2p - this)."))
  {
  }

  residua::Refinement choose(const residua::AdaptiveCell &cell) const override
  {
    const double bound = cell.volume() * std::pow(cell.diameter(), 2 * cell.degree() - offset);
    return cell.squared_jump() <= bound ? residua::Refinement::raise_degree
                                        : residua::Refinement::split;
  }

private:
  double offset;
};

RESIDUA_PLUGIN(JumpRegularity, "jump-regularity",
               "Raises the degree where the jumps are as small as a smooth solution's.")
