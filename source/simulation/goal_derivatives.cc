#include "simulation/goal_derivatives.h"

namespace residua
{
namespace
{
/// As a share of the value. Round-off then leaves 11 digits, and the formula of fourth order misses
/// less.
constexpr double first_step = 1e-4;

/// That may be far too long for an offset or a position, and is cut by this factor.
constexpr double cut = 30.;
constexpr int most_cuts = 3;

/// A step that takes a curved jump across many of the pieces on which it is integrated. Such a
/// derivative is good to about twice this share.
constexpr double step_across_pieces = 1e-2;
} // namespace

GoalDerivatives::GoalDerivatives(const Case &input_, std::string name_, const double value_,
                                 const Space &cells)
  : input(input_)
  , name(std::move(name_))
  , value(value_)
  , size(value != 0. ? std::abs(value) : 1.)
  , step(first_step * size)
{
  std::optional<NearbyCase> below;
  std::optional<NearbyCase> above;
  for (int cuts = 0; !above; ++cuts)
    try
    {
      below.emplace(input, name, value - 2. * step, cells);
      above.emplace(input, name, value + 2. * step, cells);
    }
    catch (const InputError &)
    {
      if (cuts == most_cuts)
        throw;
      step /= cut;
    }
  if (below.value().moves_jump(*above, NearbyCase::Data::sampled))
    throw InputError("a jump in a coefficient moves through the cells, which the quadrature cannot "
                     "follow. Let the mesh move with it, smooth it, or use Study/Vary.");
  moves_jump = below.value().moves_jump(*above, NearbyCase::Data::integrated);
}

/// By central differences over one and two such steps.
std::vector<GoalDerivative> GoalDerivatives::over(const double length,
                                                  const EnrichedSolution &solution,
                                                  const EnrichedSolution *const lower) const
{
  std::vector<std::vector<double>> values;
  std::vector<std::vector<double>> of_lower;
  for (const double steps : {-1., 1., -2., 2.})
  {
    const NearbyCase nearby(input, name, value + steps * length, solution.form.space());
    values.push_back(nearby.goals_of(solution));
    if (lower != nullptr && of_lower.size() < 2)
      of_lower.push_back(nearby.goals_of(*lower));
  }
  std::vector<GoalDerivative> result;
  for (std::size_t i = 0; i < solution.goals.size(); ++i)
  {
    const double near = (values[1][i] - values[0][i]) / (2. * length);
    const double far = (values[3][i] - values[2][i]) / (4. * length);
    const double round_off = 1e-12 * std::abs(values[0][i]) / length;
    result.push_back({(4. * near - far) / 3., std::max(0., std::abs(near - far) - round_off),
                      lower == nullptr
                          ? 0.
                          : std::abs((of_lower[1][i] - of_lower[0][i]) / (2. * length) - near)});
  }
  return result;
}

std::vector<GoalDerivative> GoalDerivatives::of(const EnrichedSolution &solution,
                                                const EnrichedSolution *const lower) const
{
  std::vector<GoalDerivative> best = over(step, solution, lower);
  if (moves_jump)
  {
    // The short step is exact for a jump that the pieces follow, and else sees nothing or noise.
    const std::vector<GoalDerivative> rough = over(step_across_pieces * size, solution, lower);
    for (std::size_t i = 0; i < best.size(); ++i)
      if (!best[i].is_settled() || std::abs(best[i].value - rough[i].value) >
                                       rough[i].doubt + 1e-4 * std::abs(rough[i].value))
      {
        best[i] = rough[i];
        best[i].doubt =
            std::max(rough[i].doubt, 2. * step_across_pieces * std::abs(rough[i].value));
      }
    return best;
  }

  double length = step;
  for (int cuts = 0; cuts < most_cuts && !std::all_of(best.begin(), best.end(),
                                                      std::mem_fn(&GoalDerivative::is_settled));
       ++cuts)
  {
    const std::vector<GoalDerivative> shorter = over(length /= cut, solution, lower);
    for (std::size_t i = 0; i < best.size(); ++i)
      if (!best[i].is_settled() && shorter[i].doubt < best[i].doubt)
        best[i] = shorter[i];
  }
  return best;
}
} // namespace residua
