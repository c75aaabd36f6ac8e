#include "simulation/checks/case_on_mesh.h"

#include "base/text.h"
#include "mesh/coarse/face_nodes.h"
#include "operator/bodies.h"
#include "operator/cell_means.h"
#include "operator/sampler.h"
#include "output/fields.h"
#include "output/solution_view.h"
#include "problem/physics_lists.h"
#include "quantities/quantities.h"
#include "shocks/positivity.h"
#include "simulation/checks/data_bounds.h"
#include "simulation/checks/expected_mach_number.h"
#include "simulation/checks/formula_trials.h"
#include "simulation/checks/plugin_contracts.h"
#include "simulation/method.h"

#include "simulation/checks/source_paths.h"
#include "simulation/field_means.h"
#include "simulation/goal_report.h"
#include <algorithm>
#include <set>

namespace residua
{
namespace
{
/// A seam that is no translation has faces whose corners lie apart by different vectors.
void refuse_turned_seams(const CoarseMesh &mesh, const Location &where)
{
  for (std::uint32_t tree = 0; tree < mesh.size(); ++tree)
    for (unsigned number = 0; number < faces_per_cell(mesh.dimension()); ++number)
      if (const CoarseFace &face = mesh.face(tree, number); face.periodic)
      {
        const auto shift = [&](const unsigned corner, const int d)
        {
          return mesh.corners(face.neighbor->cell)[corner_of_side(*face.neighbor, corner)][d] -
                 mesh.corners(tree)[corner_of_face(number, corner)][d];
        };
        for (unsigned corner = 1; corner < corners_per_face(mesh.dimension()); ++corner)
          for (int d = 0; d < mesh.dimension(); ++d)
            if (std::abs(shift(corner, d) - shift(0, d)) > 1e-6 * mesh.diameter())
              throw InputError(
                  where,
                  "these boundaries are turned against each other, but velocities can only cross a "
                  "seam that is a translation. Mesh the whole circle, or use slip walls.");
      }
}

/// Checks what must be positive, and takes the sizes of the components from the first state.
void calibrate(Problem &problem, const State &state, const Location &where)
{
  const Space &space = *state.space;
  check_boundary_data(problem, space);
  if (const auto violation = find_violation(problem, space, state.u, false))
    throw InputError(where, "in the initial condition, " + violation->text(space.dimension()) +
                                ", but it must be positive.");
  const std::vector<double> means = domain_means(space, state.u);
  problem.reference = problem.physics->reference_values_near(means);
  if (const std::string fault = fault_in_reference(problem.reference, means.size()); !fault.empty())
    throw InputError(where, "the equation's plugin cannot scale this initial condition: " + fault);
  problem.capacity.set_origin(means);
  problem.ambient_means = means;
  if (const Formula ambient = problem.ambient_state(); ambient.size() > 0)
    problem.ambient_means = domain_means(space, interpolate(space, ambient, 0.));
  else
    problem.variables.from_components.evaluate({1, nullptr, 0., nullptr, nullptr, means.data()},
                                               problem.ambient_means.data());
}

void check_bodies(const Case &input, const CoarseMesh &mesh)
{
  for (const Body &body : bodies_of(input.problem, mesh))
    if (input.problem.regime == Regime::unsteady)
      throw InputError(body.where, "this holds only for a steady flow.");
    else if (input.sensitivities.exist())
      throw InputError(body.where, "Adaptivity/Sensitivities would miss how this boundary follows "
                                   "the flow. Leave out one of the two.");
}

void check_field_names(Case &input)
{
  std::set<std::string> taken = {"degree",    "level",           "material",      "rank",
                                 "indicator", "indicator_space", "indicator_time"};
  for (const std::string &name : goal_field_names(input.problem))
    taken.insert(name);
  const Parameters output = input.root.subsection("Output");
  const std::vector<OutputField> fields = output_fields(input.problem);
  for (std::size_t i = 0; i < fields.size(); ++i)
    if (const std::string &name = fields[i].name;
        !taken.insert(name).second && i + input.problem.extra_fields.size() >= fields.size())
      throw InputError(output.location("Extra fields"), "the name '" + name + "' is taken.");
  if (input.output.average_from)
    for (const OutputField &field : fields)
      if (!taken.insert(name_of_mean(field.name)).second)
        throw InputError(output.location("Average from"), "this adds the field '" +
                                                              name_of_mean(field.name) +
                                                              "', but that name is taken.");
  for (const FieldSource *const source : input.output.field_sources())
    for (const std::string &name : source->field_names())
      if (!taken.insert(name).second)
        throw InputError(output.location("Postprocessors"),
                         "a postprocessor adds the field '" + name + "', but that name is taken.");
}
} // namespace

void check_materials(const ParameterFile &file, const CoarseMesh &mesh)
{
  std::vector<std::string> known;
  for (const auto &[id, name] : mesh.materials())
  {
    known.push_back(name);
    if (name != std::to_string(id))
      known.push_back(std::to_string(id));
  }
  for (const auto &[material, where] : file.named_materials())
    if (std::find(known.begin(), known.end(), material) == known.end())
      throw InputError(where, "the mesh has no material '" + material + "'." +
                                  suggestion(material, known));
}

void fit_case_to(const State &state, Case &input)
{
  input.problem.integrate_profiles(*state.space->mesh().coarse);
  follow_point_sources(input, *state.space->mesh().coarse);
  try_formulas(input, state.space->mesh());
  check_contracts(input, state.space->mesh());
  input.method->check_mesh(state.space->mesh(), input);
  if (input.problem.traits.has_vectors)
    refuse_turned_seams(*state.space->mesh().coarse,
                        input.root.subsection("Mesh").location("Periodic"));
  calibrate(input.problem, state, input.root.subsection("Equation").location("Initial condition"));
  if (const std::optional<double> mach =
          expected_mach_number(input.problem, *state.space, state.u, input.adaptation.is_explicit))
    input.problem.expect_mach_number(*mach);
  check_bodies(input, *state.space->mesh().coarse);
  const SolutionView view(input.problem, *state.space, state.u, 0.);
  for (const auto &postprocessor : input.output.postprocessors)
    postprocessor->check(view);
  attach_quantities(input.problem, state.space->mesh(), view);
  check_field_names(input);
  if (input.adaptation.adapts())
    input.adaptation.indicators.check(view);
  input.method->check_data(state.space, input);
  if (input.problem.bounds)
    input.problem.bounds = bounds_of_data(input, state.space);
}
} // namespace residua
