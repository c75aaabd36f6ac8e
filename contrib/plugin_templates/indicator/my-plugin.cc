#include <residua/indicator.h>

/// Refines first where the first component is steep.
class MyPlugin : public residua::RefinementIndicator
{
public:
  explicit MyPlugin(residua::Parameters &parameters)
    : power(parameters.positive("Power", 1., "Of the cell's diameter, which weighs the gradient."))
  {
  }

  std::vector<double> evaluate(residua::AdaptiveMesh &mesh) const override
  {
    std::vector<double> values(mesh.size());
    const std::size_t components = mesh.components().size();
    mesh.sample(
        [&](const unsigned index, const residua::Samples &samples)
        {
          const residua::AdaptiveCell &cell = mesh.cell(index);
          double integral = 0.;
          for (int d = 0; d < cell.dimension(); ++d)
            for (std::size_t i = 0; i < samples.count; ++i)
              integral += samples.weight[i] *
                          std::pow(samples.grad_u[d * components * samples.count + i], 2);
          values[index] = std::pow(cell.diameter(), power) * std::sqrt(integral);
        });
    return values;
  }

private:
  double power;
};

RESIDUA_PLUGIN(MyPlugin, "my-plugin", "The gradient, times a power of the cell's diameter.")
