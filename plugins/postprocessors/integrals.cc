#include <residua/postprocessor.h>

class Integrals : public residua::Postprocessor
{
public:
  explicit Integrals(residua::Parameters & /*parameters*/) {}

  void evaluate(const residua::Solution &solution, residua::Results &results) const override
  {
    const std::size_t m = solution.components().size();
    std::vector<double> integrals(2 * m); // The variables, then the equation's own components.
    constexpr int for_curved_cells = 1;
    solution.sample(for_curved_cells,
                    [&](const residua::Samples &samples)
                    {
                      for (std::size_t c = 0; c < 2 * m; ++c)
                        integrals[c] += integral(samples, (c < m ? samples.u : samples.conserved) +
                                                              c % m * samples.count);
                    });
    solution.sum_over_ranks(integrals);
    const std::vector<std::string> conserved = solution.physics().components();
    for (std::size_t c = 0; c < m; ++c)
      results.set({"integrals", solution.components()[c]}, integrals[c], "");
    for (std::size_t c = 0; c < m; ++c)
      if (conserved[c] != solution.components()[c])
        results.set({"integrals", conserved[c]}, integrals[m + c], "");
  }

private:
  static double integral(const residua::Samples &samples, const double *values)
  {
    double sum = 0.;
#pragma omp simd reduction(+ : sum)
    for (std::size_t i = 0; i < samples.count; ++i)
      sum += samples.weight[i] * values[i];
    return sum;
  }
};

RESIDUA_PLUGIN(Integrals, "integrals", "The integral of each component over the domain.")
