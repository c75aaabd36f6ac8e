#include "scenarios.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <random>

namespace residua
{
namespace
{
/// The list of `count` formulas in which {0} stands for each one's number.
std::string formulas(const std::string &pattern, const unsigned count)
{
  std::vector<std::string> entries(count);
  for (unsigned i = 0; i < count; ++i)
    entries[i] = fmt::format(fmt::runtime(pattern), i);
  return fmt::format("{}", fmt::join(entries, "; "));
}

/// Not symmetric.
std::string tensor(const unsigned dimension, const std::string &variation)
{
  return formulas(fmt::format("({{0}} == {0}*floor({{0}}/{0}) ? 2 : 0) + 0.3*sin({{0}} + {1})",
                              dimension + 1, variation),
                  dimension * dimension);
}

Keys equation_keys(const Scenario &scenario)
{
  switch (scenario.model)
  {
  case Model::constant_diffusivity:
    return {"Equation/Diffusivity=1.5"};
  case Model::constant_tensor:
    return {"Equation/Diffusivity=" + tensor(scenario.space.dimension, "1")};
  case Model::variable_diffusivity:
    return {"Equation/Diffusivity=2 + sin(3*s + t)"};
  case Model::variable_tensor:
    return {"Equation/Diffusivity=" + tensor(scenario.space.dimension, "s")};
  case Model::nonlinear:
    return {"Equation/Coefficient=2 + sin(3*s + t)"};
  default:
    return {};
  }
}

Keys keys_of(const Scenario &scenario)
{
  const unsigned m = scenario.space.components;
  Keys keys = equation_keys(scenario);
  keys.insert(keys.end(),
              {"Equation/Source=" + formulas("cos(s + t + {0})", m),
               fmt::format("Discretization/Method={}",
                           std::array{"nipg", "iipg", "sipg"}[scenario.theta + 1]),
               fmt::format("Discretization/Penalty={}", Scenario::penalty),
               fmt::format("Discretization/Penalty scaling={}",
                           scenario.classical_penalty ? "classical" : "degree"),
               fmt::format("Discretization/Extra quadrature points={}", scenario.extra_points)});
  for (int side = 0; side < 2 * scenario.space.dimension; ++side)
  {
    const BoundaryType type = scenario.boundary_type(side);
    keys.push_back(
        fmt::format("Boundary {}/Type={}", side,
                    std::array{"dirichlet", "neumann", "robin"}[static_cast<int>(type)]));
    keys.push_back(
        fmt::format("Boundary {}/Value={}", side, formulas("sin(s - t + {0}) + nx/2", m)));
    if (type == BoundaryType::robin)
      keys.push_back(fmt::format(
          "Boundary {}/Coefficient={}", side,
          formulas(scenario.has_constant_coefficients() ? "1 + {0}" : "1 + {0} + s^2", m)));
  }
  return keys;
}

PhysicsFactory physics_of(const Model model)
{
  if (model == Model::nonlinear)
    return nonlinear_system;
  return model == Model::convective ? convective_system : poisson;
}
} // namespace

std::ostream &operator<<(std::ostream &out, const Scenario &scenario)
{
  const RandomSpaceSettings &space = scenario.space;
  return out << fmt::format("{}D, shapes {}, degrees up to {}, model {}, {}", space.dimension,
                            static_cast<int>(space.shapes), space.highest_degree,
                            static_cast<int>(scenario.model), fmt::join(keys_of(scenario), ", "));
}

std::vector<Scenario> scenarios(const std::array<int, 3> &highest_degrees)
{
  std::mt19937 random(1);
  std::vector<Scenario> all;
  for (int dimension = 1; dimension <= 3; ++dimension)
    for (int shapes = 0; shapes <= static_cast<int>(CellShapes::mixed); ++shapes)
      for (int model = 0; model <= static_cast<int>(Model::convective); ++model)
      {
        if (dimension == 3 && (shapes + model) % 2 == 1)
          continue;
        Scenario &scenario = all.emplace_back();
        scenario.model = static_cast<Model>(model);
        scenario.theta = static_cast<int>(random() % 3) - 1;
        scenario.classical_penalty = random() % 2 == 0;
        scenario.extra_points = std::array{0, 0, 1, 2}[random() % 4];
        scenario.first_boundary_type = random() % 3;

        RandomSpaceSettings &space = scenario.space;
        space.dimension = dimension;
        space.components = physics_of(scenario.model) == poisson ? 1 : 2;
        space.shapes = static_cast<CellShapes>(shapes);
        const bool is_high = (shapes + model) % (dimension == 3 ? 4 : 2) == 0;
        space.highest_degree = is_high ? highest_degrees[dimension - 1] : 2;
        space.refinement_rounds = dimension == 3 ? 1 : 2;
        space.seed = random();
      }
  return all;
}

std::vector<Scenario> scenarios_of_both_splits(const std::array<int, 3> &highest_degrees)
{
  std::vector<Scenario> all = scenarios(highest_degrees);
  for (Scenario scenario : scenarios({1, highest_degrees[1], std::min(highest_degrees[2], 3)}))
    if (scenario.space.dimension > 1)
    {
      scenario.space.splits = Splits::directional;
      ++scenario.space.refinement_rounds;
      all.push_back(scenario);
    }
  return all;
}

std::vector<Scenario> simplex_scenarios()
{
  std::vector<Scenario> all;
  for (Scenario scenario : scenarios({1, 4, 3}))
    if (const int dimension = scenario.space.dimension;
        dimension == 2 || (dimension == 3 && scenario.space.components == 1))
    {
      scenario.space.has_simplices = true;
      scenario.space.refinement_rounds = dimension == 2 ? 2 : 0;
      scenario.extra_points = 9;
      all.push_back(scenario);
    }
  return all;
}

Experiment::Experiment(const Scenario &scenario, MPI_Comm ranks,
                       std::shared_ptr<const Elements> elements)
  : RandomSpace(scenario.space, ranks)
  , problem(
        make_problem(physics_of(scenario.model), *space, keys_of(scenario), std::move(elements)))
  , form(Operator::of_method(*problem, space))
  , u(random_vector(*space, 1))
{
}

Vector Experiment::residual(const Vector &state) const
{
  Vector result;
  form.residual(state, Scenario::time, result);
  return result;
}
} // namespace residua
