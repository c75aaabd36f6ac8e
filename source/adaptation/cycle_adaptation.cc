#include "adaptation/cycle_adaptation.h"

#include "adaptation/refinement_plan.h"
#include "base/ledger.h"
#include "shocks/shock_limits.h"

#include <fmt/format.h>

namespace residua
{
CycleAdaptation::CycleAdaptation(const Adaptation &adaptation_, Mesh &mesh_, State &state_)
  : adaptation(adaptation_)
  , mesh(mesh_)
  , state(state_)
{
}

bool CycleAdaptation::see(const Assessment &assessment)
{
  constexpr double some_gain = 0.95;
  const double total = assessment.shares.total;
  idle_cycles = total < some_gain * least ? 0 : idle_cycles + 1;
  least = idle_cycles == 0 ? total : least;
  advice = idle_cycles < 2
               ? ""
               : fmt::format(
                     "The estimate has not fallen in {} cycles, and is largest {}. That passes "
                     "once a thin layer is resolved, but not at a jump in the solution or in the "
                     "boundary data: smooth the data there, or set Adaptivity/Max level.",
                     idle_cycles, assessment.accuracy.source);
  return idle_cycles == patience;
}

/// Cells that cannot improve are set aside, and the rest is brought to the tolerance. At shocks
/// that would be in vain.
void CycleAdaptation::refine(const int cycle, const Indicated &solution,
                             const Assessment &assessment)
{
  const Operator &form = solution.form;
  const double target = assessment.target;
  RefinementPlan plan(adaptation, form, state.u, assessment.shares, state.memories, 0.);
  const bool is_stuck = plan.stuck() >= target;
  const bool serves_rest = !plan.stalls() && target > 0.;
  const double enough = !is_stuck ? 0.02 * target : serves_rest ? target : plan.stuck() / 7.;
  if (plan.reducible() <= enough)
    throw LimitReached(
        has_singularities(form)
            ? "the error lies in cells at the boundary that are finer than the gas's mean free "
              "path. Where a wall's velocity jumps, as in the corner of a driven cavity, the "
              "pressure has a pole: smooth the data there, or set a Goal"
            : adaptation.limits(form.space().mesh(), 0.));
  plan.follow_indicators();
  // A layer stagnates only until it is resolved, so the rest waits while the limits are far.
  const bool nears_limit = 30. * static_cast<double>(form.unknowns()) > adaptation.max_unknowns ||
                           cycle + 15 > adaptation.max_cycles;
  if (serves_rest && (is_stuck || (nears_limit && stagnates())))
    plan.refine_everywhere(solution.weights, target);
  else
    plan.refine(solution.weights, target);
  plan.apply(mesh, state);
}

void CycleAdaptation::keep(Ledger &ledger)
{
  ledger.keep("stagnation/cycles", idle_cycles);
  ledger.keep("stagnation/least", least);
}
} // namespace residua
