#include "gas_state.h"

class Entropy : public residua::Postprocessor
{
public:
  explicit Entropy(residua::Parameters &parameters)
    : where(parameters.location("Postprocessors"))
  {
  }

  void check(const residua::Solution &solution) const override
  {
    demand_gas(solution, where, "entropy");
  }

  void evaluate(const residua::Solution &solution, residua::Results &results) const override
  {
    const double gamma = gamma_of(solution);
    const GasState ambient = ambient_gas(solution);
    std::vector<double> sums(2); // The squared error, and the measure.
    constexpr int extra_points = 2;
    solution.sample(
        extra_points,
        [&](const residua::Samples &at)
        {
          for (std::size_t i = 0; i < at.count; ++i)
          {
            const GasState gas(solution, gamma, at.conserved + i, at.count);
            sums[0] += at.weight[i] *
                       std::pow(gas.p / ambient.p * std::pow(ambient.rho / gas.rho, gamma) - 1., 2);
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
