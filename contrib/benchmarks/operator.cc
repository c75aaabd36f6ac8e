// Prints the operator's speed for Poisson's equation on a box, as CSV.

#include "base/timers.h"
#include "mesh/forest/runtime.h"
#include "operator/jacobian.h"
#include "simulation/case.h"

#include <fmt/format.h>

#include <cmath>

namespace
{
using namespace residua;

/// Million unknowns a second, from the best of several applications.
template <typename Apply>
double speed(const Space &space, const Apply &apply)
{
  double best = 1e30;
  const Timers all;
  for (int repeat = 0; repeat < 4 || all.total() < 0.3; ++repeat)
  {
    const Timers one;
    apply();
    best = std::min(best, one.total());
  }
  return 1e-6 * static_cast<double>(space.global_size()) / best;
}

template <typename Number>
double jacobian_speed(Jacobian<Number> jacobian)
{
  const BasicVector<Number> x(jacobian.space->size(), 1);
  BasicVector<Number> product;
  return speed(*jacobian.space, [&] { jacobian.apply(x, product); });
}

/// On the uniform mesh with 2^k cells a direction that is nearest to a million unknowns.
void measure(const int dimension, const int degree)
{
  Case input(ParameterFile::from_text("subsection Boundary default\nend\n", "benchmark",
                                      {fmt::format("Dimension={}", dimension)}));
  const std::shared_ptr<const CoarseMesh> coarse =
      input.mesh.load(Communicator(MPI_COMM_SELF), Simplices::split).coarse;
  input.problem.attach(coarse->boundary_groups());
  const auto refinements =
      static_cast<unsigned>(std::lround(20. / dimension - std::log2(degree + 1)));
  const Mesh mesh(coarse, refinements, Communicator(MPI_COMM_SELF));
  const Operator form(
      input.problem,
      std::make_shared<Space>(mesh.local(), std::vector<int>(mesh.local()->owned, degree), 1));

  const Vector u(form.space().size(), 1.);
  Vector r;
  fmt::print("{},{},{},{},{:.1f},{:.1f},{:.1f}\n", Pack::width, dimension, degree, u.size(),
             speed(form.space(), [&] { form.residual(u, 0., r); }),
             jacobian_speed(linearise(form, u, 0.)),
             jacobian_speed(single_precision(linearise(form, u, 0.))));
}
} // namespace

int main()
{
  try
  {
    const Runtime runtime;
    fmt::print("width,dimension,degree,unknowns,residual,jacobian,single\n");
    for (const int dimension : {1, 2, 3})
      for (const int degree : {1, 2, 4, 6, 8})
        measure(dimension, degree);
    return 0;
  }
  catch (const std::exception &error)
  {
    std::fputs(error.what(), stderr);
    return 1;
  }
}
