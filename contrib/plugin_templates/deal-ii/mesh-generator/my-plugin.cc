#include <residua/deal_ii.h>

#include <deal.II/grid/grid_generator.h>

using namespace dealii;

/// A ring or a hollow sphere. GridGenerator attaches the manifold.
template <int dim>
class MyPlugin : public residua::deal_ii::MeshGenerator<dim>
{
public:
  static constexpr bool is_implemented = dim > 1;

  static void declare_parameters(ParameterHandler &handler)
  {
    handler.declare_entry("Bore", "0.5", Patterns::Double(0.1, 0.9),
                          "The inner radius; the outer one is 1.");
  }

  void parse_parameters(ParameterHandler &handler) { bore = handler.get_double("Bore"); }

  void create(Triangulation<dim> &triangulation) const override
  {
    GridGenerator::hyper_shell(triangulation, Point<dim>(), bore, 1., dim == 2 ? 8 : 96, true);
  }

  std::map<types::boundary_id, std::string> boundary_names() const override
  {
    return {{0, "inner"}, {1, "outer"}};
  }

private:
  double bore = 0.;
};

RESIDUA_DEAL_II_PLUGIN(MyPlugin, "my-plugin", "A shell, with the boundaries inner and outer.")
