#include "solver/scales.h"

#include <algorithm>

namespace residua
{
Scales::Scales(const Operator &form, const bool of_adjoint)
  : ranks(form.space().ranks())
{
  const Space &space = form.space();
  const Problem &problem = form.problem();
  std::vector<double> reference = problem.reference;
  if (problem.mach > 0. && problem.mach < slow_mach)
  {
    const std::vector<double> factors = problem.physics->slow_flow_scales(problem.mach / slow_mach);
    std::transform(reference.begin(), reference.end(), factors.begin(), reference.begin(),
                   std::multiplies());
  }
  all_one =
      std::all_of(reference.begin(), reference.end(), [](const double size) { return size == 1.; });
  for (unsigned cell = 0; !all_one && cell < space.mesh().owned; ++cell)
    for (const double size : reference)
      inverses.insert(inverses.end(), power(space.degree(cell) + 1, space.dimension()),
                      of_adjoint ? size : 1. / size);
}

void Scales::divide(Vector &x) const
{
  for (std::size_t first = 0; !all_one && first < x.size(); first += inverses.size())
    residua::multiply(&x[first], inverses.data(), inverses.size());
}

void Scales::multiply(Vector &x) const
{
  for (std::size_t first = 0; !all_one && first < x.size(); first += inverses.size())
#pragma omp simd
    for (std::size_t i = 0; i < inverses.size(); ++i)
      x[first + i] /= inverses[i];
}

double Scales::norm(const Vector &x) const
{
  if (all_one)
    return residua::norm(ranks, x);
  Vector scaled = x;
  divide(scaled);
  return residua::norm(ranks, scaled);
}
} // namespace residua
