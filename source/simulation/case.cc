#include "simulation/case.h"

#include "plugin/registry.h"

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

Problem read_problem(Parameters &root)
{
  Parameters equation = root.subsection("Equation");
  auto physics = select_plugin<Physics>(equation, "Name", "poisson", "The equation's plugin.");
  Parameters discretization = root.subsection("Discretization");
  return {root, std::move(physics),
          select_plugin<Discretization>(discretization, "Method", "sipg", "The method's plugin.")};
}

Formula read_initial_condition(Parameters equation, const Problem &problem)
{
  const auto m = static_cast<unsigned>(problem.components.size());
  const std::optional<Formula> given =
      equation.formula_or("exact", "Initial condition", zeros(m),
                          "Where the first solve starts; 'exact' takes Exact solution.", {{m}});
  if (!given && !equation.is_set("Exact solution"))
    equation.reject("Initial condition", "'exact' needs an 'Exact solution'.");
  return given.value_or(problem.exact);
}
} // namespace

OutputSettings::OutputSettings(Parameters section)
  : fields(section.flag("Fields", true, "Whether to write solution.pvd."))
{
  for (const std::string &name :
       section.names("Postprocessors", "errors, integrals, points",
                     "The plugins that derive figures from the solution."))
    postprocessors.push_back(
        make_plugin<Postprocessor>(name, section, section.location("Postprocessors")));
}

Case::Case(ParameterFile file_)
  : file(std::move(file_))
  , root(open(file))
  , mesh(root.subsection("Mesh"))
  , problem(read_problem(root))
  , initial_condition(read_initial_condition(root.subsection("Equation"), problem))
  , degree(root.subsection("Discretization")
               .integer("Degree", 2, 1, Space::highest_degree(root.dimension()),
                        "The polynomial degree on the first mesh."))
  , adaptation(root.subsection("Adaptivity"))
  , newton(root.subsection("Solver"))
  , reports_spectrum(
        root.subsection("Solver").flag("Report spectrum", false,
                                       "Whether to report the extreme eigenvalues and the "
                                       "condition numbers of the mass and stiffness matrices."))
  , output(root.subsection("Output"))
{
  root.subsection("Time").choice("Scheme", {"steady"}, "How time is treated.");
  file.finish();
}
} // namespace residua
