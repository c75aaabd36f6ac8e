#pragma once

#include "operator/problem.h"
#include "space/space.h"

#include <residua/postprocessor.h>

namespace residua
{
/// Shows a function in a space to the postprocessors.
class SolutionView : public Solution
{
public:
  SolutionView(const Problem &problem, const Space &space, const Vector &u, double time);

  int dimension() const override { return space.dimension(); }
  double time() const override { return moment; }
  const std::vector<std::string> &components() const override { return problem.components; }
  const Formula &exact() const override { return problem.exact; }
  void sample(int extra_points, const std::function<void(const Samples &)> &visit) const override;
  void sum_over_ranks(std::vector<double> &values) const override { space.ranks().sum(values); }
  std::optional<std::vector<double>> value_at(const Coordinates &point) const override;

private:
  const Problem &problem;
  const Space &space;
  const Vector &u;
  double moment;
};
} // namespace residua
