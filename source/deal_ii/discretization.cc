#include "base/shared_failure.h"
#include "deal_ii/mirror.h"
#include "deal_ii/rough_data.h"
#include "deal_ii/selected.h"
#include "elements/discontinuous_elements.h"
#include "simulation/method.h"
#include "solver/free_constant.h"

#include <residua/deal_ii/discretization.h>

namespace residua::deal_ii::detail
{
namespace
{
class ElementsWithoutShocks : public DiscontinuousElements
{
public:
  bool captures_shocks() const override { return false; }
};

/// Newton's method takes any source that uses the state for nonlinear.
bool is_linear(const Problem &problem)
{
  const Formula &reaction = problem.forcing.reaction_formula();
  if (!reaction.depends_on(Variable::state))
    return problem.traits.linear;
  for (unsigned boundary = 0; boundary < problem.gives_values.size(); ++boundary)
    if (!problem.condition(boundary).traits().linear)
      return false;
  return problem.physics->traits().linear && reaction.is_affine_in_state();
}

/// The core's cycles, with a plugin in place of Newton's method.
template <int dim>
class AssembledMethod : public Method
{
public:
  AssembledMethod(Selected selected_, std::shared_ptr<const Discretization<dim>> object_)
    : selected(std::move(selected_))
    , object(std::move(object_))
  {
  }

  std::shared_ptr<const Elements> elements() const override
  {
    return std::make_shared<ElementsWithoutShocks>();
  }

  void check(Case &input) const override
  {
    Parameters discretization = input.root.subsection("Discretization");
    if (input.time.regime() != Regime::steady)
      discretization.reject("Method", "it solves only steady equations. Use sipg.");
    else if (input.problem.components.size() > 1 && !object->solves_systems())
      discretization.reject("Method", "it solves only equations of one component. Use sipg.");
    else if (std::any_of(input.problem.quantities.begin(), input.problem.quantities.end(),
                         [](const QuantitySection &quantity) { return quantity.traits.uses_flux; }))
      discretization.reject("Method", "its own flux is not known to a quantity. Take the integral "
                                      "of nx*heat_flux_x + ..., or use sipg.");
    else if (input.root.is_axisymmetric() || !input.problem.point_sources.empty())
      discretization.reject("Method",
                            "it has no axisymmetric coordinates and no point sources. Use sipg.");
    Parameters solver = input.root.subsection("Solver");
    if (input.reports_spectrum)
      solver.reject("Report spectrum", "this Method keeps its matrix to itself.");
    ParameterFile::warn_if_changed(solver, ParameterFile::declared_keys(solver),
                                   "it has no effect, since this Method has its own solver.");
    ParameterFile::warn_if_changed(discretization, {"Flux"},
                                   "only the indicator uses it, since this Method has its own.");
  }

  bool splits_directionally() const override { return false; }

  void check_mesh(const LocalMesh &mesh, Case &input) const override
  {
    selected.demand_mirror(mesh);
    if (!is_linear(input.problem))
      selected.refuse("it needs a linear equation with linear boundary conditions. Use sipg.");
    if (mesh.coarse->has_interior_conditions())
      selected.refuse("it has no conditions on interior faces. Use sipg.");
    if (!has_plain_seams<dim>(*mesh.coarse))
      selected.refuse("deal.II cannot join periodic faces that are turned against each other. Use "
                      "sipg, or a mesh of boxes.");
  }

  SolveReport solve_steady(const SteadyTask &task) const override
  {
    const Operator &form = task.form;
    SolveReport report;
    const std::vector<bool> &held = form.problem().gives_values;
    report.is_floating =
        std::count(held.begin(), held.end(), true) == 0 && is_floating(form, steady_time);
    selected.run(
        [&]
        {
          const State<dim> state(DiscreteState{form.problem(), form.space(), task.u, steady_time});
          Vector solution = state.parts().space->to_deal_ii(task.u);
          const RoughData<dim> rough(state, form);
          report.linear_iterations =
              object->solve({state, rough, report.is_floating}, state, solution);
          task.u = state.parts().space->from_deal_ii(solution);
        });
    if (!std::isfinite(norm(form.space().ranks(), task.u)))
      throw SharedFailure(selected.failure("its solution is not finite."));
    if (report.is_floating)
      FreeConstant(form).remove_mean(task.u);
    report.newton_steps = 1;
    return report;
  }

private:
  Selected selected;
  std::shared_ptr<const Discretization<dim>> object;
};

/// The indicator is the residual of the symmetric interior penalty form, which the exact solution
/// meets whatever method has found u.
template <int dim>
class DiscretizationAdapter : public residua::Discretization, public MethodPlugin
{
public:
  DiscretizationAdapter(const Selection &selection,
                        std::shared_ptr<const deal_ii::Discretization<dim>> object_)
    : selected(selection, kind)
    , object(std::move(object_))
  {
  }

  double theta() const override { return 1.; }

  double penalty(const FaceSize &face) const override
  {
    return 2. * (face.degree + 1) * (face.degree + 1) / face.height;
  }

  std::unique_ptr<Method> implement(const TrialSpace & /*space*/,
                                    const TimeMethod & /*time*/) const override
  {
    return std::make_unique<AssembledMethod<dim>>(selected, object);
  }

private:
  Selected selected;
  std::shared_ptr<const deal_ii::Discretization<dim>> object;
};
} // namespace

template <int dim>
std::unique_ptr<Plugin> adapt_discretization(const Selection &selection,
                                             std::shared_ptr<const Discretization<dim>> object)
{
  return std::make_unique<DiscretizationAdapter<dim>>(selection, std::move(object));
}

template std::unique_ptr<Plugin> adapt_discretization(const Selection &,
                                                      std::shared_ptr<const Discretization<1>>);
template std::unique_ptr<Plugin> adapt_discretization(const Selection &,
                                                      std::shared_ptr<const Discretization<2>>);
template std::unique_ptr<Plugin> adapt_discretization(const Selection &,
                                                      std::shared_ptr<const Discretization<3>>);
} // namespace residua::deal_ii::detail
