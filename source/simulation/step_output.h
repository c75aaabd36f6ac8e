#pragma once

#include "output/progress.h"
#include "output/vtu_writer.h"
#include "simulation/run.h"
#include "simulation/time_means.h"
#include "time/stepper.h"

namespace residua
{
/// All that an unsteady run writes as it goes.
class StepOutput
{
public:
  explicit StepOutput(const Run &run);

  /// The next time after this one that a step must hit.
  double next_stop(double time) const;

  /// Whether the fields are to be written at the end of a step.
  bool is_due(double time) const { return time >= next_output(); }

  /// `estimate` is null for a scheme that has none, here and below.
  void write_fields(const Space &space, const Vector &u, double time, const StepEstimate *estimate,
                    double length);

  /// What has left through this rank's boundary faces, before the steps are added.
  void add_outflow(std::vector<double> amounts);

  /// For a problem that balances: notes what the state from which the next steps start stores.
  void take_stock(const Operator &form, const Vector &u);
  const std::vector<double> &stored() const { return stock; }

  /// Each component's lumped L2 norm of the error in the nodes, before the steps are added.
  void add_nodal_errors(const std::vector<double> &errors);

  /// Adds a step's share of the error in the indicator's norm to the run's figures, after the step.
  /// That needs an exact solution, one component, and weights that are the same everywhere.
  void add_error_in_norm(const NormWeights &weights, double length);

  /// Accounts for steps on one mesh that have been accepted, and led to u. The estimate is of the
  /// last, and stands for all.
  void add_steps(const std::vector<Interval> &steps, const Operator &form, const Vector &u,
                 const StepEstimate *estimate, const Counts &counts,
                 const std::optional<Accuracy> &accuracy = std::nullopt);

  /// Adds the counts of the whole run to its figures, after the steps.
  void add_effort(std::size_t rejected_steps, const Effort &effort) const;

  /// Adds the errors within the last step, which started from u, to the run's figures.
  void add_errors_within(const Stepper &stepper, const Operator &form, const Vector &u,
                         Interval step, unsigned degree) const;

  /// Says how many cells got viscosity, if any did.
  void tell_of_shock_capturing() const;

  /// Removes the fields and the rows that were written, before the run is repeated.
  void discard();

  /// `time` is the one that the run has reached.
  void keep(Ledger &ledger, double time);

  /// Add each stride to them, before its steps.
  TimeMeans means;

private:
  double next_output() const;
  void pass_outputs_until(double time);

  const Run &run;
  double end;
  SolutionSeries series;
  Progress progress;
  /// The output times that have passed.
  std::size_t outputs = 0;
  std::optional<double> last_written;
  /// Of eta_S, eta_T and eta_ST.
  std::vector<double> squares = {0., 0., 0.};
  /// The integral of the unknowns over time.
  double work = 0.;
  std::vector<double> outflow;
  std::vector<double> stock;
  /// By how much that has grown since the start.
  std::vector<double> gained;
  /// The largest so far.
  std::vector<double> nodal_errors;
  double squared_error = 0.;
  double greatest_viscous_share = 0.;
};
} // namespace residua
