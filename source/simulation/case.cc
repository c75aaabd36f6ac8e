#include "simulation/case.h"

#include "output/fields.h"
#include "plugin/registry.h"
#include "simulation/checks/expected_mach_number.h"
#include "simulation/checks/idle_keys.h"
#include "simulation/method.h"
#include "simulation/method_choice.h"

namespace residua
{
namespace
{
Parameters open(const ParameterFile &file)
{
  Parameters root = file.root();
  load_plugin_libraries(root);
  return root;
}

std::unique_ptr<Physics> select_physics(Parameters equation)
{
  return select_plugin<Physics>(equation, "Name", "poisson", "The equation's plugin.");
}

RunKind kind_of_run(Parameters &root, const Physics &physics, const TimeSettings &time,
                    const MeshSource &mesh)
{
  RunKind run(time.regime());
  run.is_explicit = std::holds_alternative<ExplicitMethod>(time.method);
  run.has_simplices = mesh.asks_for_simplices();
  run.needs_adjoint_at_shocks =
      adapts_to_goal(root.subsection("Adaptivity")) && !has_slow_stream(physics, root.dimension());
  return run;
}
} // namespace

OutputSettings::OutputSettings(Parameters section, const TimeSettings &time)
  : fields(section.flag("Fields", true, "Whether to write solution.pvd."))
  , report(section.flag("Report", true, "Whether to write report.html."))
  , interval(section.positive_or_auto(
        "Interval", "The time between outputs of the fields, which the steps hit exactly. auto: "
                    "after the first step that reaches each tenth of the run."))
{
  if (interval && *interval < 1e-5 * time.end && time.regime() == Regime::unsteady)
    section.reject("Interval", "this would make more than 100,000 outputs.");
  const std::string key = "Average from";
  const double from = section.number(
      key, 0.,
      "The time from which the quantities are averaged. If it is set, the fields are too.");
  if (section.is_set(key) && time.regime() == Regime::unsteady)
    average_from = from;
  if (average_from && (from < 0. || from >= time.end))
    section.reject(key, "it must be at least 0, and before End time.");
  for (const std::string &name :
       section.names("Postprocessors", "errors, integrals, points, line, forces",
                     "The plugins that derive figures from the solution."))
    postprocessors.push_back(
        make_plugin<Postprocessor>(name, section, section.location("Postprocessors"), "integrals"));
}

std::vector<const FieldSource *> OutputSettings::field_sources() const
{
  std::vector<const FieldSource *> sources;
  for (const auto &postprocessor : postprocessors)
    if (const auto *const source = dynamic_cast<const FieldSource *>(postprocessor.get()))
      sources.push_back(source);
  return sources;
}

Case::Case(ParameterFile file_)
  : file(std::move(file_))
  , root(open(file))
  , mesh(root.subsection("Mesh"))
  , time(root.subsection("Time"))
  , physics(select_physics(root.subsection("Equation")))
  , discretization(select_discretization(root, time))
  , method(select_method(root, *discretization, time))
  , problem(root, physics, discretization, method->elements(),
            kind_of_run(root, *physics, time, mesh))
  , initial(root.subsection("Equation"), problem)
  , initial_condition(initial.variables.size() > 0
                          ? problem.variables.components_of(initial.variables)
                          : Formula())
  , degree(root.subsection("Discretization")
               .integer("Degree", method->default_degree(), 1,
                        Space::highest_degree(root.dimension()),
                        "The polynomial degree on the first mesh."))
  , adaptation(root.subsection("Adaptivity"), time, problem, mesh.refinements())
  , sensitivities(root, problem)
  , study(root.subsection("Study"), {mesh.refinements(), degree, time.step}, time, adaptation)
  , variation(root.subsection("Study"))
  , newton(root.subsection("Solver"), adaptation.adapts() && time.regime() == Regime::unsteady)
  , reports_spectrum(
        root.subsection("Solver").flag("Report spectrum", false,
                                       "Whether to report the extreme eigenvalues and the "
                                       "condition numbers of the mass and stiffness matrices."))
  , output(root.subsection("Output"), time)
  , checkpoint(root.subsection("Checkpoint"))
{
  problem.data.end_time = time.regime() == Regime::unsteady ? time.end : 0.;
  problem.data.mesh_adapts = adaptation.adapts();
  method->check(*this);
  set_aside_keys_of_other_plugins(root);
  warn_of_idle_keys(*this);
  file.finish();
}
} // namespace residua
