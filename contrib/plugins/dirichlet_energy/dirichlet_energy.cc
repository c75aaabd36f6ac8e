#include <residua/postprocessor.h>

/// Half the integral of |grad u|^2, for each component.
class DirichletEnergy : public residua::Postprocessor
{
public:
  explicit DirichletEnergy(residua::Parameters & /*parameters*/) {}

  void evaluate(const residua::Solution &solution, residua::Results &results) const override
  {
    const std::size_t m = solution.components().size();
    std::vector<double> energies(m);
    solution.sample(1,
                    [&](const residua::Samples &samples)
                    {
                      for (std::size_t row = 0; row < solution.dimension() * m; ++row)
                        for (std::size_t i = 0; i < samples.count; ++i)
                        {
                          const double slope = samples.grad_u[row * samples.count + i];
                          energies[row % m] += 0.5 * samples.weight[i] * slope * slope;
                        }
                    });
    solution.sum_over_ranks(energies);
    for (std::size_t c = 0; c < m; ++c)
      results.set({"energy", solution.components()[c]}, energies[c], c == 0 ? "energy" : "");
  }
};

RESIDUA_PLUGIN(DirichletEnergy, "dirichlet-energy", "Half the integral of the squared gradient.")
