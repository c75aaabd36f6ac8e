#include "simulation/nearby_case.h"

#include "formula/jumps.h"
#include "formula/material.h"
#include "mesh/coarse/vectors.h"
#include "operator/sampler.h"
#include "simulation/checks/case_on_mesh.h"
#include "simulation/definitions.h"
#include "simulation/first_mesh.h"

#include <boost/algorithm/string/predicate.hpp>
#include <fmt/format.h>

namespace residua
{
namespace
{
constexpr std::size_t points_a_direction = 5;

bool may_move_mesh(const Case &input)
{
  const std::vector<std::string> names = DefinitionList(input.root).names();
  for (const ParameterFile::Value &value : input.file.values())
    for (const std::string &name : names)
      if (value.is_set && boost::starts_with(value.key, "Mesh/") && value.key != "Mesh/File" &&
          boost::contains(value.text, name))
        return true;
  return input.adaptation.cuts_at_jumps && input.problem.data.switches.size() > 0;
}

bool has_same_cells(const CoarseMesh &one, const CoarseMesh &other)
{
  const int dim = one.dimension();
  if (one.size() != other.size() || one.has_simplices() != other.has_simplices())
    return false;
  for (std::uint32_t tree = 0; tree < one.size(); ++tree)
  {
    for (unsigned number = 0; number < faces_per_cell(dim); ++number)
    {
      const auto key = [&](const CoarseMesh &mesh)
      {
        const CoarseFace &face = mesh.face(tree, number);
        const FaceSide behind = face.neighbor.value_or(FaceSide());
        return std::tuple(face.boundary, behind.cell, behind.face);
      };
      if (key(one) != key(other))
        return false;
    }
    for (unsigned corner = 0; corner < power(2, dim); ++corner)
      if (distance(one.corners(tree)[corner], other.corners(tree)[corner]) > 1e-2 * one.diameter())
        return false;
  }
  return true;
}

/// The original may have had no need of a cut.
std::shared_ptr<const CoarseMesh> moved_mesh(const Case &input, const LocalMesh &original)
{
  for (const bool cuts : {input.adaptation.cuts_at_jumps, false})
    if (std::shared_ptr<const CoarseMesh> coarse =
            load_mesh(input, cuts, original.communicator, [](std::size_t /*cells*/) {}).coarse;
        has_same_cells(*original.coarse, *coarse))
      return coarse;
  throw InputError("the mesh has other cells, but only its nodes may move.");
}

Formula formulas_of(const Problem &problem, const NearbyCase::Data kind)
{
  const bool is_sampled = kind == NearbyCase::Data::sampled;
  std::vector<Formula> all = {is_sampled ? problem.data.coefficients : problem.data.source};
  for (const DataFormulas::OnBoundary &boundary : problem.data.boundaries)
    if (is_sampled != (boundary.is_load && problem.traits.linear))
      all.push_back(boundary.all);
  for (std::size_t i = 0; !is_sampled && i < problem.goals.size(); ++i)
    all.push_back(problem.quantities[problem.goals[i]].plugin->formula());
  return with_state(Formula::join(all), 0);
}
} // namespace

NearbyCase::NearbyCase(const Case &original, const std::string &name, const double value,
                       const Space &cells)
  : input(ParameterFile::from_text(
        original.file.print(ParameterFile::Format::prm), "parameters.prm",
        {DefinitionList(original.root).override_of(name, fmt::format("{}", value))}))
  , mesh(std::make_shared<LocalMesh>(cells.mesh()))
{
  mesh->mirror.reset();
  if (may_move_mesh(original))
    mesh->coarse = moved_mesh(input, cells.mesh());
  if (input.initial_condition.size() == 0)
    input.initial_condition = original.initial_condition;
  input.problem.attach(mesh->coarse->boundary_groups());
  fit_case_to(first_state(cells), input);
}

State NearbyCase::first_state(const Space &cells) const
{
  std::vector<int> degrees(mesh->owned);
  for (unsigned cell = 0; cell < mesh->owned; ++cell)
    degrees[cell] = cells.degree(cell);
  const auto space = std::make_shared<const Space>(mesh, std::move(degrees), cells.components());
  return {space, interpolate(*space, input.initial_condition, 0.), {}};
}

std::vector<double> NearbyCase::goals_of(const EnrichedSolution &solution) const
{
  const State first = first_state(solution.form.space());
  return solution.corrected_values(input.problem, first.space, first.u);
}

std::vector<std::vector<double>> NearbyCase::switches(const Data kind) const
{
  const Formula data = formulas_of(input.problem, kind);
  const Formula functions = data.size() > 0 ? switching_functions(data) : data;
  ReferenceGrid grid;
  grid.fill({1e-8, 0.25, 0.5, 0.75, 1. - 1e-8});
  std::vector<MappedPoint> mapped;
  std::vector<std::vector<double>> values(functions.size() > 0 ? mesh->owned : 0);
  for (unsigned cell = 0; cell < values.size(); ++cell)
  {
    mesh->coarse->map(mesh->cells[cell], grid, mapped);
    const std::size_t count = mapped.size();
    const MeshDescription::Group &material = mesh->coarse->material(mesh->cells[cell].tree);
    // The positions, normals of 0, and the material.
    std::vector<double> rows(6 * count);
    for (std::size_t i = 0; i < 3 * count; ++i)
      rows[i] = mapped[i % count].x[i / count];
    rows.resize(7 * count, material.id);
    rows.resize(8 * count, material_tag(material.name));
    values[cell].resize(functions.size() * count);
    functions.evaluate({count, rows.data(), 0., &rows[3 * count], &rows[6 * count]},
                       values[cell].data());
  }
  return values;
}

bool NearbyCase::moves_jump(const NearbyCase &other, const Data kind) const
{
  const std::vector<std::vector<double>> own = switches(kind);
  const std::vector<std::vector<double>> others = other.switches(kind);
  const std::size_t count = power(points_a_direction, mesh->dimension());
  bool moves = false;
  for (std::size_t cell = 0; cell < std::min(own.size(), others.size()); ++cell)
    for (std::size_t first = 0; first < std::min(own[cell].size(), others[cell].size());
         first += count)
    {
      formula::Range range = {own[cell][first], own[cell][first]};
      double change = 0.;
      for (std::size_t i = first; i < first + count; ++i)
      {
        range = range.hull({own[cell][i], own[cell][i]}).hull({others[cell][i], others[cell][i]});
        change = std::max(change, std::abs(own[cell][i] - others[cell][i]));
      }
      moves = moves || (range.low < 0. && range.high > 0. && change > 1e-10 * range.width());
    }
  return mesh->communicator.any(moves);
}
} // namespace residua
