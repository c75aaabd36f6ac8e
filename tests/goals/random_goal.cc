#include "random_goal.h"

#include "support/dice.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <array>
#include <functional>

namespace
{
using Function = std::function<double(double)>;

/// By the tanh-sinh rule, which minds no singularity at 0, on 64 parts.
double integral(const Function &function, const double low = 0., const double high = 1.)
{
  constexpr int parts = 64;
  constexpr int steps = 160;
  constexpr double step = 1. / 32.;
  const double width = (high - low) / parts;
  long double sum = 0.;
  for (int part = 0; part < parts; ++part)
    for (int k = -steps; k <= steps; ++k)
    {
      const double s = M_PI_2 * std::sinh(k * step);
      sum += function(low + width * (part + 1. / (1. + std::exp(-2. * s)))) * std::cosh(k * step) /
             std::pow(std::cosh(s), 2);
    }
  return static_cast<double>(sum) * M_PI_4 * step * width;
}

/// A positive function on (0, 1): a peak, a front, a layer, a wave or a power.
struct Factor
{
  Factor(Dice &dice, const char coordinate, const double reach, const bool may_be_singular)
  {
    const double w = dice.decades(-reach, -0.5);
    const double c = dice.between(0.15, 0.85);
    switch (dice.below(may_be_singular ? 5 : 4))
    {
    case 0:
      text = fmt::format("0.1 + {0} + exp(-(({0} - {1}) / {2})^2)", coordinate, c, w);
      value = [=](const double x) { return 0.1 + x + std::exp(-std::pow((x - c) / w, 2)); };
      slope = [=](const double x)
      { return 1. - 2. * (x - c) / (w * w) * std::exp(-std::pow((x - c) / w, 2)); };
      break;
    case 1:
      text = fmt::format("1.5 + {0} + tanh(({0} - {1}) / {2})", coordinate, c, w);
      value = [=](const double x) { return 1.5 + x + std::tanh((x - c) / w); };
      slope = [=](const double x) { return 1. + (1. - std::pow(std::tanh((x - c) / w), 2)) / w; };
      break;
    case 2:
      text = fmt::format("exp({0}) + exp(({0} - 1) / {1})", coordinate, w);
      value = [=](const double x) { return std::exp(x) + std::exp((x - 1.) / w); };
      slope = [=](const double x) { return std::exp(x) + std::exp((x - 1.) / w) / w; };
      break;
    case 3:
      text = fmt::format("1.2 + sin({} / sqrt({}) * 2 + {})", coordinate, w, c);
      value = [=](const double x) { return 1.2 + std::sin(x / std::sqrt(w) * 2. + c); };
      slope = [=](const double x)
      { return std::cos(x / std::sqrt(w) * 2. + c) * 2. / std::sqrt(w); };
      break;
    default:
      text = fmt::format("1 + {0} + {0}^{1}", coordinate, 1.3 + c);
      value = [=](const double x) { return 1. + x + std::pow(x, 1.3 + c); };
      slope = [=](const double x) { return 1. + (1.3 + c) * std::pow(x, 0.3 + c); };
    }
  }

  std::string text;
  Function value;
  Function slope;
};

Function square_of(const Function &function)
{
  return [function](const double x) { return std::pow(function(x), 2); };
}

/// u = amplitude f(x / L) g(y / L) h(z / L), with a manufactured source.
class Separable
{
public:
  Separable(Dice &dice_, const int dimension, RandomGoal &result_)
    : dice(dice_)
    , dim(dimension)
    , result(result_)
    , length(dice.decades(-3., 2.))
    , diffusivity(dice.decades(-6., 3.))
    , amplitude(dice.decades(-3., 4.))
  {
    const double reach = std::array{2.5, 1.6, 0.8}[dim - 1];
    std::string definitions = fmt::format("A = {}", amplitude);
    std::string solution = "A";
    for (int d = 0; d < dim; ++d)
    {
      definitions += fmt::format("; {} = {} / {}", "XYZ"[d], "xyz"[d], length);
      solution += " * (" + factors.emplace_back(dice, "XYZ"[d], reach, dim == 1).text + ")";
    }
    result.settings = manufactured(
        dim, solution,
        {"Definitions=" + definitions, fmt::format("Mesh/Upper corner={}", length),
         fmt::format("Mesh/Cells={}", 1 + dice.below(3)), "Equation/Name=convection-diffusion",
         fmt::format("Equation/Diffusivity={}", diffusivity)});

    std::vector<double> velocity(dim);
    const double speed = dice.chance(0.4) ? dice.decades(0., reach) * diffusivity / length : 0.;
    for (double &entry : velocity)
      entry = speed * dice.between(0.2, 1.);
    along_x = velocity[0];
    add(fmt::format("Equation/Velocity={}", fmt::join(velocity, "; ")));
    if (dice.chance(0.3))
      add(fmt::format("Equation/Reaction={}", (dice.chance(0.25) ? -5. : dice.decades(0., 3.)) *
                                                  diffusivity / (length * length)));
  }

  void choose_goal(const unsigned kind)
  {
    const Factor &f = factors[0];
    const double volume = std::pow(length, dim);
    const double across = amplitude * others([](const Factor &g) { return integral(g.value); });
    const double squares = amplitude * amplitude *
                           others([](const Factor &g) { return integral(square_of(g.value)); });
    const double part = dice.between(0.2, 0.8);
    switch (kind)
    {
    case 0:
      return at_point("u", f.value);
    case 1:
      return at_point(fmt::format("{} * u_x + 5 * u", length),
                      [&](const double x) { return f.slope(x) + 5. * f.value(x); });
    case 2:
      return set({"Type=integral"}, volume * across * integral(f.value));
    case 3:
      return set({"Type=mean", fmt::format("Value=X < {} ? u : 0", part)},
                 across * integral(f.value, 0., part));
    case 4:
      return set({"Value=u^2"}, volume * squares * integral(square_of(f.value)));
    case 5:
      return set({fmt::format("Value=u_x^2 + (u / {})^2", length)},
                 volume / (length * length) * squares *
                     (integral(square_of(f.slope)) + integral(square_of(f.value))));
    case 6:
      return set({"Type=flux", "On=right"},
                 volume / length * across *
                     (along_x * f.value(1.) - diffusivity * f.slope(1.) / length));
    default:
      add("Boundary right/Type=neumann");
      add("Boundary right/Value=exact");
      return set({"Type=mean", "On=right"}, across * f.value(1.));
    }
  }

private:
  void add(const std::string &setting) { result.settings.push_back(setting); }

  void set(const Settings &keys, const double value)
  {
    for (const std::string &key : keys)
      add("Quantity q/" + key);
    result.value = value;
  }

  /// The product over all directions but x.
  double others(const std::function<double(const Factor &)> &of) const
  {
    double product = 1.;
    for (int d = 1; d < dim; ++d)
      product *= of(factors[d]);
    return product;
  }

  /// Users choose round numbers, which are the middles and the corners of cells.
  void at_point(const std::string &formula, const Function &of_x)
  {
    double value = 1.;
    const bool is_round = dice.chance(0.5);
    std::vector<double> point;
    for (int d = 0; d < dim; ++d)
    {
      const double x = is_round ? 0.25 * (1 + dice.below(3)) : dice.between(0.05, 0.95);
      point.push_back(x * length);
      value *= d == 0 ? of_x(x) : factors[d].value(x);
    }
    set({fmt::format("Point={}", fmt::join(point, ", ")), "Value=" + formula}, amplitude * value);
  }

  Dice &dice;
  int dim;
  RandomGoal &result;
  double length;
  double diffusivity;
  double amplitude;
  double along_x = 0.;
  std::vector<Factor> factors;
};

/// Of -u'' = delta on the unit square with u = 0 around it, for a point to the right of the source.
double greens_function(const std::array<double, 2> source, const std::array<double, 2> point)
{
  double sum = 0.;
  for (int n = 1; n < 400; ++n)
  {
    const double k = n * M_PI;
    sum += std::sin(k * source[1]) * std::sin(k * point[1]) * std::exp(k * (source[0] - point[0])) *
           std::expm1(-2. * k * source[0]) * std::expm1(-2. * k * (1. - point[0])) /
           (k * -std::expm1(-2. * k));
  }
  return sum;
}

/// Problems whose source is not made to fit a smooth solution.
void draw_classic(Dice &dice, const unsigned kind, RandomGoal &result)
{
  const double x = dice.between(0.55, 0.9);
  const double y = dice.between(0.1, 0.9);
  const std::string point = fmt::format("Quantity q/Point={}, {}", x, y);
  const auto set = [&](const Settings &settings, const double value)
  {
    result.settings = Settings{"Boundary default/Value=0"} + settings;
    result.value = value;
  };
  if (kind == 0) // The torsion of an L-shaped bar.
    set({"Mesh/Generator=l-shape", fmt::format("Equation/Source={}", x), "Quantity q/Value=u"},
        0.2140758036140825 * x);
  else if (kind == 1)
  {
    const std::array source = {dice.between(0.1, 0.45), dice.between(0.1, 0.9)};
    set({fmt::format("Equation/Point sources={} : 1", fmt::join(source, ", ")), point},
        greens_function(source, {x, y}));
  }
  else if (kind == 2) // A crack's tip, where the value meets a flux.
    set({"Mesh/Lower corner=-1, 0", "Mesh/Cells=2, 1", "Boundary default/Value=exact",
         "Equation/Exact solution=(x^2 + y^2)^0.25 * sin(atan2(y, x) / 2)",
         "Boundary insulated/Where=y < 1e-9 && x < 0", "Boundary insulated/Type=neumann",
         "Boundary insulated/Value=0", point},
        std::pow(x * x + y * y, 0.25) * std::sin(std::atan2(y, x) / 2.));
  else if (kind == 3) // A fin, whose layer the first cells hide.
  {
    const double m = dice.decades(0.5, 3.5);
    const bool is_flux = dice.chance(0.5);
    set({"Dimension=1", "Equation/Name=convection-diffusion",
         fmt::format("Equation/Reaction={}", m * m), fmt::format("Equation/Source={}", m * m),
         is_flux ? "Quantity q/Type=flux" : "Quantity q/Type=mean"},
        is_flux ? 2. * m * std::tanh(m / 2.) : 1. - 2. / m * std::tanh(m / 2.));
  }
  else // By Kirchhoff's transform, u + u^3 / 3 is harmonic.
  {
    const double a = dice.between(0.5, 3.);
    set({"Equation/Diffusivity=1 + u^2", "Quantity q/Type=flux", "Quantity q/On=top",
         "Boundary default/Value=w - 1 / w",
         fmt::format("Definitions=h = 1.5 * {} * exp(2 * y) * sin(2 * x); "
                     "w = (h + sqrt(h^2 + 1))^(1/3)",
                     a)},
        -a * std::exp(2.) * (1. - std::cos(2.)));
  }
}
} // namespace

/// The narrowest features and the tightest tolerances are those that take a second or less.
RandomGoal::RandomGoal(const unsigned seed)
{
  Dice dice(seed);
  const unsigned kind = seed % 13;
  int dimension = std::array{2, 1, 2, 3, 2, 2, 1}[seed % 7];
  if (kind < 8)
    Separable(dice, dimension, *this).choose_goal(kind);
  else
  {
    draw_classic(dice, kind - 8, *this);
    dimension = kind == 11 ? 1 : 2;
  }

  double digits = std::array{9., 7., 4.}[dimension - 1];
  if (dice.chance(0.2))
    settings.emplace_back("Discretization/Method=continuous");
  if (dimension == 2 && kind != 8 && dice.chance(0.2))
    settings = settings + Settings{"Mesh/Cell shape=simplex", "Mesh/Simplices=native"};
  std::string strategy = "hp";
  if (dice.chance(0.25))
  {
    strategy = std::array{"h", "legendre-decay", "jump-regularity"}[dice.below(3)];
    digits *= 0.65;
  }
  const double share = dice.decades(-digits, -1.5);
  settings =
      settings + Settings{"Adaptivity/Goal=q", "Adaptivity/Strategy=" + strategy,
                          "Adaptivity/Max unknowns=200000",
                          dice.chance(0.5)
                              ? fmt::format("Adaptivity/Relative tolerance={}", share)
                              : fmt::format("Adaptivity/Tolerance={}", share * std::abs(value))};
}
