#include <residua/gas.h>
#include <residua/postprocessor.h>

class Entropy : public residua::Postprocessor
{
public:
  explicit Entropy(residua::Parameters &parameters)
    : where(parameters.location("Postprocessors"))
  {
  }

  void check(const residua::Solution &solution) const override
  {
    if (dynamic_cast<const residua::IdealGas *>(&solution.physics()) == nullptr)
      throw residua::InputError(where, "'entropy' needs a flow: euler or navier-stokes.");
  }

  void evaluate(const residua::Solution &solution, residua::Results &results) const override
  {
    const double gamma = dynamic_cast<const residua::IdealGas &>(solution.physics()).gamma;
    const std::vector<double> &ambient = solution.ambient_state();
    std::vector<double> sums(2); // The squared error, and the measure.
    constexpr int extra_points = 2;
    solution.sample(
        extra_points,
        [&](const residua::Samples &at)
        {
          const double *p = at.u + (ambient.size() - 1) * at.count;
          for (std::size_t i = 0; i < at.count; ++i)
          {
            sums[0] +=
                at.weight[i] *
                std::pow(p[i] / ambient.back() * std::pow(ambient[0] / at.u[i], gamma) - 1., 2);
            sums[1] += at.weight[i];
          }
        });
    solution.sum_over_ranks(sums);
    results.set({"errors", "entropy", "L2"}, std::sqrt(sums[0] / sums[1]), "entropy error");
  }

private:
  residua::Location where;
};

RESIDUA_PLUGIN(Entropy, "entropy",
               "The root mean square of the relative change of p / rho^gamma from the free stream.")
