#include <residua/deal_ii/mesh_generator.h>

#include <deal.II/grid/grid_generator.h>

template <int dim>
class GridGenerator : public residua::deal_ii::MeshGenerator<dim>
{
public:
  explicit GridGenerator(residua::Parameters &parameters)
    : function(parameters.text("Function", "hyper_cube", "Its name in deal.II's GridGenerator."))
    , arguments(parameters.text("Arguments", "0 : 1 : true",
                                "All but the triangulation, separated by ':'; a point as 'x, y'."))
    , where(parameters.location("Function"))
  {
  }

  void create(dealii::Triangulation<dim> &triangulation) const override
  {
    try
    {
      dealii::GridGenerator::generate_from_name_and_arguments(triangulation, function, arguments);
    }
    catch (const dealii::ExceptionBase &error)
    {
      throw residua::InputError(where, "deal.II cannot make '" + function + "' from '" + arguments +
                                           "' in " + std::to_string(dim) +
                                           "D: " + residua::deal_ii::cause_of(error));
    }
  }

private:
  std::string function;
  std::string arguments;
  residua::Location where;
};

RESIDUA_DEAL_II_PLUGIN(GridGenerator, "deal-ii",
                       "A function of deal.II's GridGenerator; boundaries go by their ids.")
