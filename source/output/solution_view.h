#pragma once

#include "operator/error_samples.h"
#include "problem/discrete_state.h"

#include <residua/postprocessor.h>

namespace residua
{
/// Shows a function in a space to the postprocessors.
class SolutionView : public Solution, public StateView
{
public:
  SolutionView(const Problem &problem, const Space &space, const Vector &u, double time);
  SolutionView(const Operator &form, const Vector &u, double time);

  DiscreteState state() const override { return {problem, space, u, moment}; }
  int dimension() const override { return space.dimension(); }
  double time() const override { return moment; }
  const std::vector<std::string> &components() const override { return problem.variables.names; }
  const Physics &physics() const override { return *problem.physics; }
  const std::vector<double> &ambient_state() const override { return problem.ambient_means; }
  const Formula &exact() const override { return problem.exact; }
  void sample(int extra_points, const std::function<void(const Samples &)> &visit) const override;
  void sample_errors(const std::function<void(const Samples &)> &visit) const override;
  void sample_boundary(const std::string &name, const Location &where,
                       const std::function<void(const BoundarySamples &)> &visit) const override;
  void sum_over_ranks(std::vector<double> &values) const override { space.ranks().sum(values); }
  std::optional<std::vector<double>> value_at(const Coordinates &point) const override;

  /// The fluxes through the boundary are those of this state, of which the one shown is a limited
  /// copy.
  void take_fluxes_from(const Vector &state) { solved = &state; }

  /// The first call of sample_errors() shows its points to `*visit` too, and then empties that.
  void share_error_samples(ErrorVisitor *visit) { sharer = visit; }

private:
  class Converter;

  /// The variables, [component][i], at `count` points. The result is `state` or lives in `storage`.
  const double *variables_of(const double *state, std::size_t count,
                             std::vector<double> &storage) const;

  /// Null if none is at hand.
  const Operator *form = nullptr;
  const Problem &problem;
  const Space &space;
  const Vector &u;
  const Vector *solved = &u;
  double moment;
  ErrorVisitor *sharer = nullptr;
};
} // namespace residua
