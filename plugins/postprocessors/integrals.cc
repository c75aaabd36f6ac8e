#include <residua/postprocessor.h>

#include <numeric>

class Integrals : public residua::Postprocessor
{
public:
  explicit Integrals(residua::Parameters & /*parameters*/) {}

  void evaluate(const residua::Solution &solution, residua::Results &results) const override
  {
    std::vector<double> integrals(solution.components().size());
    constexpr int for_curved_cells = 1;
    solution.sample(for_curved_cells,
                    [&](const residua::Samples &samples)
                    {
                      for (std::size_t c = 0; c < integrals.size(); ++c)
                        integrals[c] +=
                            std::inner_product(samples.weight, samples.weight + samples.count,
                                               samples.u + c * samples.count, 0.);
                    });
    solution.sum_over_ranks(integrals);
    for (std::size_t c = 0; c < integrals.size(); ++c)
      results.set({"integrals", solution.components()[c]}, integrals[c], "");
  }
};

RESIDUA_PLUGIN(Integrals, "integrals", "The integral of each component over the domain.")
