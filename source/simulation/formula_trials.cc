#include "simulation/formula_trials.h"

#include "formula/material.h"
#include "parameters/faults.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

namespace residua
{
namespace
{
/// Each array has a list for each row.
struct Points
{
  std::array<std::vector<double>, 3> x;
  std::array<std::vector<double>, 3> normal;
  std::array<std::vector<double>, 2> material;

  void add(const CoarseMesh &mesh, const Cell &cell, const Coordinates &place,
           const Coordinates &outward)
  {
    for (int d = 0; d < 3; ++d)
    {
      x[d].push_back(place[d]);
      normal[d].push_back(outward[d]);
    }
    material[0].push_back(mesh.material(cell.tree).id);
    material[1].push_back(material_tag(mesh.material(cell.tree).name));
  }

  /// As [component][point].
  std::vector<double> values_of(const Formula &formula, const double time) const
  {
    const auto joined = [](const auto &rows)
    {
      std::vector<double> all;
      for (const std::vector<double> &row : rows)
        all.insert(all.end(), row.begin(), row.end());
      return all;
    };
    std::vector<double> values(formula.size() * x[0].size());
    formula.evaluate(
        {x[0].size(), joined(x).data(), time, joined(normal).data(), joined(material).data()},
        values.data());
    return values;
  }
};

/// The points avoid the cells' sides and middles, where singularities are usually put.
std::vector<double> line_of(const LocalMesh &mesh)
{
  constexpr double wanted_points = 3000.;
  const auto cells = static_cast<double>(mesh.communicator.count(mesh.owned));
  std::vector<double> line(
      std::clamp(static_cast<int>(std::pow(wanted_points / cells, 1. / mesh.dimension())), 1, 64));
  for (std::size_t i = 0; i < line.size(); ++i)
    line[i] = (static_cast<double>(i) + 0.38196601125) / static_cast<double>(line.size());
  return line;
}

Points inner_points(const LocalMesh &mesh, const std::vector<double> &line)
{
  constexpr unsigned most_cells = 50'000;
  Points points;
  std::vector<MappedPoint> mapped;
  for (unsigned cell = 0; cell < mesh.owned; cell += mesh.owned / most_cells * 2 + 1)
  {
    mesh.coarse->map(mesh.cells[cell], {line, line, line}, mapped);
    for (const MappedPoint &point : mapped)
      points.add(*mesh.coarse, mesh.cells[cell], point.x, {});
  }
  return points;
}

Points boundary_points(const LocalMesh &mesh, const unsigned boundary,
                       const std::vector<double> &line)
{
  Points points;
  for (const Face &face : mesh.faces)
    for (std::size_t i = 0;
         face.kind == Face::Kind::boundary && face.boundary == boundary && i < line.size(); ++i)
    {
      const Cell &cell = mesh.cells[face.inner.cell];
      Coordinates reference = {line[i], line[(3 * i + 1) % line.size()], line[line.size() - 1 - i]};
      reference[face.inner.face / 2] = face.inner.face % 2;
      points.add(*mesh.coarse, cell, mesh.coarse->map(cell, reference).x,
                 mesh.coarse->outward_normal(cell, face.inner.face, reference));
    }
  return points;
}

/// What is wrong at both times in some point of this rank, or nothing.
std::string fault_of(const FormulaTrial &trial, const Points &points, const int dimension,
                     const double later)
{
  const auto is_bad = [&](const double value)
  { return trial.quantity.empty() ? !std::isfinite(value) : value < 0.; };
  const std::vector<double> values = points.values_of(trial.formula, 0.);
  if (std::none_of(values.begin(), values.end(), is_bad))
    return "";
  const std::vector<double> later_values = points.values_of(trial.formula, later);
  for (std::size_t i = 0; i < values.size(); ++i)
    if (is_bad(values[i]) && is_bad(later_values[i]))
    {
      std::vector<double> x(dimension);
      for (int d = 0; d < dimension; ++d)
        x[d] = points.x[d][i % points.x[d].size()];
      const std::string place = fmt::format("at ({:.6g})", fmt::join(x, ", "));
      if (!trial.quantity.empty())
        return fmt::format("{} is {:.3g} {}, but it cannot be negative.", trial.quantity, values[i],
                           place);
      return fmt::format("the value is not finite {}: it is {}{}.", place,
                         std::isnan(values[i]) ? "NaN" : "infinity",
                         trial.state_names.empty() ? "" : " for the Initial condition");
    }
  return "";
}
} // namespace

void try_formulas(Case &input, const LocalMesh &mesh)
{
  const Problem &problem = input.problem;
  const int dimension = mesh.dimension();
  std::vector<std::string> faults;
  std::vector<std::string> faulty_keys;
  const auto attempt = [&](const FormulaTrial &trial, const Points &points, const double later)
  {
    const std::string fault =
        mesh.communicator.first_text(fault_of(trial, points, dimension, later));
    if (!fault.empty() && std::count(faulty_keys.begin(), faulty_keys.end(), trial.key) == 0)
    {
      faults.push_back(fmt::format("{}: {}: {}", trial.where.text(), trial.key, fault));
      faulty_keys.push_back(trial.key);
    }
  };

  // Data may be singular at t = 0 itself.
  const double soon = input.time.regime() == Regime::unsteady ? 1e-6 * input.time.end : 0.;
  const std::vector<double> line = line_of(mesh);
  const Points inside = inner_points(mesh, line);
  const Parameters equation = input.root.subsection("Equation");
  std::vector<FormulaTrial> of_state;
  for (const Parameters &section : {equation, input.root.subsection("Discretization")})
    for (const FormulaTrial &trial : ParameterFile::trials(section))
      if (trial.formula.depends_on(Variable::state))
        of_state.push_back(trial);
      else
        attempt(trial, inside, soon);
  if (faults.empty() && problem.positives.empty())
    attempt({equation.location("Initial condition"), "Equation/Initial condition",
             input.initial_condition},
            inside, 0.);

  const bool has_state = faults.empty();
  for (FormulaTrial &trial : of_state)
    if (has_state && (!trial.quantity.empty() ||
                      trial.state_names == with_derivative_names(problem.components, dimension)))
    {
      trial.formula = trial.formula.of(with_gradient(input.initial_condition, dimension));
      attempt(trial, inside, soon);
    }

  for (unsigned boundary = 0; boundary < mesh.coarse->boundaries().size(); ++boundary)
    for (const FormulaTrial &trial : ParameterFile::trials(problem.boundary_keys(boundary)))
      if (!trial.formula.depends_on(Variable::state))
        attempt(trial, boundary_points(mesh, boundary, line), soon);
  if (!faults.empty())
    throw_faults(faults);
}
} // namespace residua
