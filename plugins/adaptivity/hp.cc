#include "coefficient_decay.h"

#include <residua/adaptivity.h>

#include <cmath>
#include <limits>

using residua::AdaptiveCell;
using residua::Refinement;

/// Melenk and Wohlmuth's rule: each refinement predicts the eta_K^2 that a smooth solution would
/// give. A cell that meets its prediction is taken for smooth. A moving solution outdates the
/// predictions, so there the Legendre coefficients decide.
class PredictedReduction : public residua::AdaptivityStrategy
{
public:
  explicit PredictedReduction(residua::Parameters &parameters)
    : degree_factor(parameters.positive("Degree reduction", 0.3,
                                        "The share of eta_K^2 predicted after raising the degree."))
    , split_factor(parameters.positive(
          "Split allowance", 64., "The children's predictions add up to this times 4^-p eta_K^2."))
    , decay(parameters.positive(
          "Decay factor", 0.4,
          "In time, and along thin cells without a goal: raise the degree if the Legendre "
          "coefficients fall by this factor a degree."))
  {
  }

  Refinement choose(const AdaptiveCell &cell) const override
  {
    const bool smooth =
        cell.is_unsteady()
            ? cell.degree() < 3 || coefficients_fall(cell.legendre_shells(), decay)
            : std::pow(cell.indicator(), 2) <= cell.memory() || is_smooth_along(cell);
    return smooth ? Refinement::raise_degree : Refinement::split;
  }

  double initial_memory() const override { return std::numeric_limits<double>::infinity(); }

  double next_memory(const AdaptiveCell &cell, const Refinement done) const override
  {
    const double square = std::pow(cell.indicator(), 2);
    if (done != Refinement::split)
      return done == Refinement::raise_degree ? degree_factor * square : cell.memory();
    // The error of a direction that is kept stays, but may lie in one of the children.
    const residua::Coordinates shares = cell.directional_shares();
    double factor = 0.;
    double children = 1.;
    for (int d = 0; d < cell.dimension(); ++d)
    {
      factor += shares[d] * (cell.is_halved(d) ? std::ldexp(split_factor, -2 * cell.degree()) : 2.);
      children *= cell.is_halved(d) ? 2. : 1.;
    }
    return factor * square / children;
  }

private:
  /// The error along a thin cell is that of its whole line, so no prediction of its own holds. A
  /// goal's shares are each cell's own, and hang on an adjoint that the coefficients do not show.
  bool is_smooth_along(const AdaptiveCell &cell) const
  {
    constexpr double thin = 3.;
    const residua::Coordinates shares = cell.directional_shares();
    const auto worst =
        static_cast<int>(std::max_element(shares.begin(), shares.end()) - shares.begin());
    return !cell.serves_goal() && cell.elongation(worst) > thin &&
           coefficients_fall(cell.legendre_slices(worst), decay);
  }

  double degree_factor;
  double split_factor;
  double decay;
};

RESIDUA_PLUGIN(PredictedReduction, "hp",
               "Raises the degree where the last refinement gained what a smooth solution would.")
