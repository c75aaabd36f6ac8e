#include "random_problems.h"

#include "support/dice.h"

#include <fmt/format.h>

#include <array>
#include <cmath>

namespace
{
enum class Feature
{
  peak,
  front,
  layer,
  corner,
  wave
};

/// On the unit box with the coordinates X, Y and Z, and the time S from 0 to 1.
class Shapes
{
public:
  /// `reach` is the number of decades by which features may be narrower than the box.
  Shapes(Dice &dice_, const int dimension_, const bool moves_, const double reach_)
    : dice(dice_)
    , dimension(dimension_)
    , moves(moves_)
    , reach(reach_)
  {
  }

  std::string of(const Feature feature)
  {
    const double width = dice.decades(-reach, -0.7);
    const double part = dice.between(0.2, 0.8);
    switch (feature)
    {
    case Feature::peak:
      return fmt::format("exp(-({}) / {}^2)", squared_distance(), width);
    case Feature::front:
    {
      const char *const profile = dice.chance(0.5) ? "tanh" : "atan";
      return fmt::format("{}(({} - {}) / {})", profile, plane(), 0.5 * part, std::pow(width, 0.8));
    }
    case Feature::layer:
      return fmt::format("exp(-(1 - X) / {}) * cos({} * ({}))", width, 3. * part, plane());
    case Feature::corner:
      return corner(part);
    case Feature::wave:
      break;
    }
    return fmt::format("sin({} * ({}) + {})", 2. / std::sqrt(width), plane(), part);
  }

private:
  std::string coordinate(const int direction, const double origin)
  {
    const double speed = dice.between(-0.3, 0.3);
    return fmt::format("({} - {} - {} * S)", "XYZ"[direction], origin, moves ? speed : 0.);
  }

  std::string squared_distance()
  {
    std::string sum = "0";
    for (int d = 0; d < dimension; ++d)
      sum += " + " + coordinate(d, dice.between(0.1, 0.9)) + "^2";
    return sum;
  }

  std::string plane()
  {
    std::string sum = "0";
    for (int d = 0; d < dimension; ++d)
    {
      const double slope = dice.between(0.2, 1.) / std::sqrt(dimension);
      sum += fmt::format(" + {} * {}", slope, coordinate(d, 0.));
    }
    return sum;
  }

  /// In 2D a harmonic one, as at a re-entrant corner; otherwise a power of the distance.
  std::string corner(const double part) const
  {
    const char *const growth = moves ? "(1 + sin(2 * S))" : "1";
    if (dimension == 2)
      return fmt::format("{1} * (X^2 + Y^2)^({0} / 2) * cos({0} * atan2(Y, X))",
                         part + (moves ? 0.7 : 0.2), growth);
    return fmt::format("{} * (X^2{})^({} / 2)", growth, dimension == 3 ? " + Y^2 + Z^2" : "",
                       part + (dimension == 3 ? 0.4 : 1.3));
  }

  Dice &dice;
  int dimension;
  bool moves;
  double reach;
};
} // namespace

/// The narrowest features and the tightest tolerances are those that isotropic cells afford in a
/// few seconds.
RandomProblem::RandomProblem(const unsigned seed)
{
  Dice dice(seed);
  const int dimension = std::array{1, 2, 2, 1, 2, 3, 2, 1}[seed / 5 % 8];
  const bool is_unsteady = dice.chance(0.3);
  const double reach = std::array{3.5, 2.2, 1.3}[dimension - 1] * (is_unsteady ? 0.65 : 1.);
  const double digits = std::array{7., 4.5, 3.}[dimension - 1] * (is_unsteady ? 0.7 : 1.);

  const double length = dice.decades(-3., 3.);
  const double diffusivity = dice.decades(-8., 3.);
  const double amplitude = dice.decades(-4., 5.);
  const double offset = dice.chance(0.25) ? amplitude * dice.decades(0., 4.) : 0.;
  const double duration = dice.decades(-2.5, 0.) * length * length / diffusivity;
  std::string definitions = fmt::format("S = t / {}", duration);
  for (int d = 0; d < dimension; ++d)
    definitions += fmt::format("; {} = {} / {}", "XYZ"[d], "xyz"[d], length);

  Shapes shapes(dice, dimension, is_unsteady, reach);
  std::string shape = shapes.of(static_cast<Feature>(seed % 5));
  if (dice.chance(0.3))
  {
    const double share = dice.decades(-2., 0.);
    shape += fmt::format(" + {} * {}", share,
                         shapes.of(dice.chance(0.5) ? Feature::peak : Feature::wave));
  }
  settings = {fmt::format("Dimension={}", dimension),
              "Definitions=" + definitions,
              fmt::format("Mesh/Upper corner={}", length),
              fmt::format("Mesh/Cells={}", 1 + dice.below(3)),
              "Equation/Name=convection-diffusion",
              fmt::format("Equation/Diffusivity={}", diffusivity),
              fmt::format("Equation/Exact solution={} + {} * ({})", offset, amplitude, shape),
              "Equation/Source=manufactured",
              "Boundary default/Value=exact",
              "Adaptivity/Strategy=hp",
              "Adaptivity/Max unknowns=200000"};
  if (dice.chance(0.35))
  {
    std::string velocity;
    const double speed = dice.decades(0., reach) * diffusivity / length;
    for (int d = 0; d < dimension; ++d)
      velocity += fmt::format("{}{}", d > 0 ? "; " : "", speed * dice.between(0.2, 1.));
    settings.push_back("Equation/Velocity=" + velocity);
  }
  if (dice.chance(0.3))
  {
    const double rate =
        dice.chance(0.3) ? -dice.between(1., is_unsteady ? 10. : 60.) : dice.decades(0., 4.);
    settings.push_back(fmt::format("Equation/Reaction={}", rate * diffusivity / (length * length)));
  }
  if (dice.chance(0.25))
    settings = settings + Settings{"Boundary right/Type=neumann", "Boundary right/Value=exact"};
  if (dice.chance(0.15))
    settings.emplace_back("Discretization/Method=continuous");
  if (is_unsteady)
    settings = settings + Settings{"Time/Scheme=dg", fmt::format("Time/End time={}", duration)};

  const double share = dice.decades(-digits, -1.);
  if (dice.chance(0.5))
    settings.push_back(fmt::format("Adaptivity/Relative tolerance={}", relative_tolerance = share));
  else
  {
    tolerance =
        share * amplitude *
        std::sqrt(diffusivity * std::pow(length, dimension - 2) * (is_unsteady ? duration : 1.));
    settings.push_back(fmt::format("Adaptivity/Tolerance={}", tolerance));
  }
}
