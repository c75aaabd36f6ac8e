#pragma once

#include "accuracy/cycle_estimator.h"
#include "goals/goal_history.h"
#include "goals/goal_shares.h"

namespace residua
{
struct GoalSettings
{
  /// Empty on a fixed mesh.
  std::optional<Tolerance> tolerance;
  const LinearSettings &linear;
  bool serves_sensitivities;
  /// The adjoints, which the run carries from mesh to mesh, and how many degrees higher than the
  /// solution's their own are.
  Vector &companion;
  int &companion_degrees;
};

/// Judges a steady solution by its goals. The cells' shares are the roots of their errors, so that
/// they add up and fall as those of the energy norm do.
class GoalEstimator : public CycleEstimator
{
public:
  GoalEstimator(const Problem &problem, const GoalSettings &settings);

  Assessment assess(const Indicated &solution) override;
  void keep(Ledger &ledger) override;

  /// Of the last assessment; null before the first.
  const EnrichedSolution *enriched() const { return last.get(); }

  /// For sensitivities: the one of a degree less, if that assessment has taken two looks.
  const EnrichedSolution *less_enriched() const { return before_last.get(); }

private:
  /// One goal, seen from higher degrees.
  struct Look
  {
    double value = 0.;
    /// From the uncorrected value.
    double change = 0.;
    GoalShares shares;
  };

  /// What is claimed of one goal.
  struct Claim
  {
    Accuracy accuracy;
    double allowed = 0.;
    /// The part of the error that refinement lowers.
    double reducible = 0.;
    std::string obstacle = {};
  };

  /// From one degree higher; or from two, after a `first` look.
  std::vector<Look> look(const Indicated &solution, const UnseenData &data,
                         const std::vector<double> &uncorrected, const std::vector<Look> &first);
  /// `closer` is null, or of one degree more.
  Claim claim_of(std::size_t goal, const Look &first, const Look *closer, const Space &space) const;
  std::string obstacle_to(std::size_t goal, const Look &seen, Claim &claim,
                          const Space &space) const;
  static void share_out(const std::vector<Look> &looks, const std::vector<Claim> &claims,
                        const Communicator &ranks, Assessment &assessment);

  const Problem &problem;
  GoalSettings settings;
  std::vector<GoalHistory> histories;
  std::unique_ptr<EnrichedSolution> last;
  std::unique_ptr<EnrichedSolution> before_last;
};
} // namespace residua
