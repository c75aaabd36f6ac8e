#include <residua/postprocessor.h>

/// The integral of the square of the first component.
class MyPlugin : public residua::Postprocessor
{
public:
  explicit MyPlugin(residua::Parameters & /*parameters*/) {}

  void evaluate(const residua::Solution &solution, residua::Results &results) const override
  {
    std::vector<double> sums(1);
    solution.sample(1,
                    [&](const residua::Samples &samples)
                    {
                      for (std::size_t i = 0; i < samples.count; ++i)
                        sums[0] += samples.weight[i] * samples.u[i] * samples.u[i];
                    });
    solution.sum_over_ranks(sums);
    results.set({"my-plugin", "square"}, sums[0], "square");
  }
};

RESIDUA_PLUGIN(MyPlugin, "my-plugin", "The integral of the solution's square.")
