#include <residua/time_scheme.h>

using residua::ExplicitMethod;

class RungeKutta : public residua::TimeScheme
{
public:
  explicit RungeKutta(residua::Parameters &parameters)
    : order(parameters.integer("Order", 3, 3, 4,
                               "3: strong-stability-preserving, in three stages. 4: low-storage, "
                               "in five stages."))
  {
  }

  residua::TimeMethod method(unsigned /*degree*/) const override
  {
    return order == 3 ? shu_osher() : kennedy_carpenter_lewis();
  }

private:
  static ExplicitMethod shu_osher()
  {
    return {{{{1., 0., 1.}}, {{0.25, 0.75, 0.25}}, {{2. / 3., 1. - 2. / 3., 2. / 3.}}}};
  }

  /// RK4(3)5[2R+]C of Kennedy, Carpenter and Lewis, Appl. Numer. Math. 35 (2000).
  static ExplicitMethod kennedy_carpenter_lewis()
  {
    const std::array a = {970286171893. / 4311952581923., 6584761158862. / 12103376702013.,
                          2251764453980. / 15575788980749., 26877169314380. / 34165994151039.};
    const std::array b = {1153189308089. / 22510343858157., 1772645290293. / 4653164025191.,
                          -1672844663538. / 4480602732383., 2114624349019. / 3568978502595.,
                          5198255086312. / 14908931495163.};
    ExplicitMethod method;
    for (std::size_t i = 0; i < a.size(); ++i)
      method.stages.push_back({{0., 1., a[i]}, {0., 1., b[i]}});
    method.stages.push_back({{0., 1., b.back()}});
    return method;
  }

  int order;
};

RESIDUA_PLUGIN(RungeKutta, "runge-kutta", "Explicit, of order 3 or 4.")
