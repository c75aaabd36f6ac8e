#include <residua/postprocessor.h>

#include <cmath>

class Errors : public residua::Postprocessor
{
public:
  explicit Errors(residua::Parameters & /*parameters*/) {}

  void evaluate(const residua::Solution &solution, residua::Results &results) const override
  {
    if (solution.exact().size() == 0)
      return;
    std::vector<residua::Formula> parts = {solution.exact()};
    for (int d = 0; d < solution.dimension(); ++d)
      parts.push_back(solution.exact().derivative(residua::coordinate(d)));
    const residua::Formula with_gradient = residua::Formula::join(parts);

    const std::size_t m = solution.components().size();
    std::vector<double> squares(2 * m); // L2, then H1
    std::vector<double> exact;
    solution.sample_errors(
        [&](const residua::Samples &samples)
        {
          const std::size_t count = samples.count;
          exact.resize(with_gradient.size() * count);
          with_gradient.evaluate({count, samples.x, solution.time(), nullptr, samples.material},
                                 exact.data());
          for (std::size_t row = 0; row < with_gradient.size(); ++row)
          {
            const double *ours =
                row < m ? samples.u + row * count : samples.grad_u + (row - m) * count;
            squares[row < m ? row : m + row % m] +=
                squared_distance(samples, ours, &exact[row * count]);
          }
        });
    solution.sum_over_ranks(squares);

    for (std::size_t c = 0; c < m; ++c)
    {
      const std::string &name = solution.components()[c];
      results.set({"errors", name, "L2"}, std::sqrt(squares[c]), c == 0 ? "L2 error" : "");
      results.set({"errors", name, "H1"}, std::sqrt(squares[m + c]), c == 0 ? "H1 error" : "");
    }
  }

private:
  static double squared_distance(const residua::Samples &samples, const double *a, const double *b)
  {
    double sum = 0.;
#pragma omp simd reduction(+ : sum)
    for (std::size_t i = 0; i < samples.count; ++i)
      sum += samples.weight[i] > 0. ? samples.weight[i] * (a[i] - b[i]) * (a[i] - b[i]) : 0.;
    return sum;
  }
};

RESIDUA_PLUGIN(Errors, "errors",
               "The L2 norm and the broken H1 seminorm of the error against Exact solution.")
