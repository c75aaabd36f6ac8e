#include "simulation/run_case.h"
#include "simulation/simulation.h"
#include "support/input_error.h"
#include "support/scratch_folder.h"
#include "support/vtk_output.h"

#include <residua/deal_ii.h>
#include <residua/equation.h>

#include <deal.II/grid/grid_generator.h>

namespace
{
using namespace dealii;
using residua::deal_ii::State;

/// A disc whose inner square is another material.
template <int dim>
class Wafer : public residua::deal_ii::MeshGenerator<dim>
{
public:
  static constexpr bool is_implemented = dim == 2;

  void create(Triangulation<dim> &triangulation) const override
  {
    GridGenerator::hyper_ball(triangulation);
    for (const auto &cell : triangulation.active_cell_iterators())
      cell->set_material_id(cell->at_boundary() ? 4 : 7);
  }

  std::map<types::boundary_id, std::string> boundary_names() const override { return {{0, "rim"}}; }
  std::map<types::material_id, std::string> material_names() const override { return {{7, "die"}}; }
};

RESIDUA_DEAL_II_PLUGIN(Wafer, "test-wafer", "For the tests.")

/// The Hessian of the last component, the material, and x.
template <int dim>
class Curvature : public DataPostprocessor<dim>
{
public:
  void declare_parameters(ParameterHandler &handler) { handler.add_parameter("Field", name); }

  std::vector<std::string> get_names() const override
  {
    std::vector<std::string> names(dim * dim, name);
    names.emplace_back("id");
    names.resize(dim * dim + 1 + dim, "place");
    return names;
  }

  std::vector<DataComponentInterpretation::DataComponentInterpretation>
  get_data_component_interpretation() const override
  {
    std::vector kinds(dim * dim, DataComponentInterpretation::component_is_part_of_tensor);
    kinds.push_back(DataComponentInterpretation::component_is_scalar);
    kinds.resize(dim * dim + 1 + dim, DataComponentInterpretation::component_is_part_of_vector);
    return kinds;
  }

  UpdateFlags get_needed_update_flags() const override
  {
    return update_hessians | update_quadrature_points;
  }

  void evaluate_vector_field(const DataPostprocessorInputs::Vector<dim> &inputs,
                             std::vector<Vector<double>> &fields) const override
  {
    for (unsigned q = 0; q < fields.size(); ++q)
    {
      inputs.solution_hessians[q].back().unroll(fields[q].begin(), fields[q].begin() + dim * dim);
      fields[q][dim * dim] = inputs.template get_cell<dim>()->material_id();
      inputs.evaluation_points[q].unroll(fields[q].end() - dim, fields[q].end());
    }
  }

private:
  std::string name = "hessian";
};

RESIDUA_DEAL_II_PLUGIN(Curvature, "test-curvature", "For the tests.")

/// 2 + sin(x / length) + t, without a gradient.
template <int dim>
class Conductivity : public Function<dim>
{
public:
  explicit Conductivity(const double length_)
    : length(length_)
  {
  }

  double value(const Point<dim> &x, unsigned /*component*/) const override
  {
    return 2. + std::sin(x[0] / length) + this->get_time();
  }

private:
  double length;
};

template <int dim>
class Conduction : public residua::Equation<Conduction<dim>, dim, 1>
{
public:
  static constexpr bool linear = true;

  explicit Conduction(residua::Parameters & /*parameters*/)
    : k(this->coefficient(
          residua::deal_ii::as_formula<dim>(std::make_shared<Conductivity<dim>>(1.))))
  {
  }

  template <typename At>
  auto viscous_flux(const At &at) const
  {
    return at(k) * at.grad_u;
  }

private:
  residua::Coefficient k;
};

RESIDUA_EQUATION(Conduction, "test-conduction", "For the tests.")

const Settings wafer = {"Mesh/Generator=test-wafer", "Boundary rim/Value=0", "Equation/Source=4",
                        "Equation/Exact solution=1 - x^2 - y^2", "Adaptivity/Strategy=hp"};

TEST(DealIIGenerator, GivesNamesAndFollowsItsManifolds)
{
  const Summary run =
      run_settings(wafer + Settings{"Mesh/Geometry order=12", "Adaptivity/Tolerance=1e-7",
                                    "Equation/Diffusivity=material(die) + material(4)"});
  EXPECT_EQ(run.status, "done");
  EXPECT_NEAR(run["/measure"], M_PI, 1e-10);
  EXPECT_LT(run["/errors/u/H1"], 1e-7);
  EXPECT_TRUE(contains(input_error_of(
                           [] {
                             run_settings({"Dimension=3", "Mesh/Generator=test-wafer"});
                           }),
                       "the plugin 'test-wafer' does not work in 3D."));
}

TEST(DealIIGenerator, CountsWhatItsPolynomialsMiss)
{
  const Summary run =
      run_settings(wafer + Settings{"Mesh/Geometry order=3", "Adaptivity/Tolerance=1e-5"});
  EXPECT_EQ(run.status, "stopped");
  EXPECT_GT(run["/accuracy/geometry"], run["/accuracy/true_error"]);
  EXPECT_LT(run["/accuracy/geometry"], 10. * run["/accuracy/true_error"]);
}

const Settings two_parabolas = {"Equation/Name=formula",
                                "Equation/Components=a, b",
                                "Equation/Viscous flux x=a_x; b_x",
                                "Equation/Viscous flux y=a_y; b_y",
                                "Equation/Exact solution=x; x^2 + 3*x*y",
                                "Equation/Source=manufactured",
                                "Boundary default/Value=exact",
                                "Mesh/Cells=3",
                                "Output/Postprocessors=test-curvature"};

TEST(DataPostprocessor, AddsItsFieldsForParaView)
{
#ifdef RESIDUA_WITH_VTK
  const ScratchFolder scratch;
  const residua::Communicator ranks(MPI_COMM_SELF);
  residua::Timers timers;
  residua::Case input(residua::ParameterFile::from_text("", "case.prm", two_parabolas));
  residua::OutputFolder folder(scratch.path(), ranks, true);
  residua::Simulation(input, ranks, timers).run(folder);

  const VtkOutput output(read_series(scratch.path() / "solution.pvd").back().file);
  for (const auto &[field, expected] : std::map<std::string, std::vector<double>>{
           {"hessian", {2, 3, 0, 3, 0, 0, 0, 0, 0}}, {"id", {0}}, {"place", {0.8, 0.1, 0}}})
  {
    const std::vector<double> found = output.probe(field, {0.8, 0.1, 0.});
    ASSERT_EQ(found.size(), expected.size());
    for (std::size_t i = 0; i < found.size(); ++i)
      EXPECT_NEAR(found[i], expected[i], 1e-5) << field << i;
  }
#else
  GTEST_SKIP() << "It needs VTK.";
#endif
}

TEST(DataPostprocessor, IsRefusedForATakenNameAndOnNativeSimplices)
{
  EXPECT_TRUE(
      contains(input_error_of([] { run_settings(two_parabolas + Settings{"Output/Field=b"}); }),
               "adds the field 'b', but that name is taken."));
  EXPECT_TRUE(contains(
      input_error_of([] { run_settings(two_parabolas + Settings{"Mesh/Simplices=native"}); }),
      "Set Mesh/Simplices = split."));
}

TEST(PlainPlugin, GetsIsotropicCellsIfItBuildsAState)
{
  const Summary run = run_settings(
      manufactured(2, "exp(-30*x)",
                   {"Plugin libraries=" MIRRORED_CELLS, "Output/Postprocessors=mirrored-cells",
                    "Adaptivity/Strategy=h", "Adaptivity/Relative tolerance=0.1"}));
  EXPECT_GT(run["/cells"], 4);
  EXPECT_EQ(run["/mirrored_cells"], run["/cells"]);
}

TEST(FunctionAsCoefficient, GivesWhatItsFormulaDoes)
{
  const Settings settings =
      manufactured(2, "sin(2*x + t) * y", {"Mesh/Cells=3", "Time/Scheme=dg", "Time/Step=0.25"});
  const Summary compiled = run_settings(settings + Settings{"Equation/Name=test-conduction"});
  const Summary typed = run_settings(
      settings + Settings{"Equation/Name=heat", "Equation/Diffusivity=2 + sin(x) + t"});
  EXPECT_LT(typed["/errors/u/L2"], 1e-2);
  EXPECT_NEAR(compiled["/errors/u/L2"], typed["/errors/u/L2"], 1e-9);
}

TEST(FunctionAsCoefficient, HasItsDerivativesAtAnyScale)
{
  using residua::Variable;
  for (const double length : {1e-5, 1e-2, 1., 1e4})
    for (const double phase : {0., 0.7, M_PI_2, 20.})
    {
      const residua::Formula k =
          residua::deal_ii::as_formula<1>(std::make_shared<Conductivity<1>>(length));
      const double x = phase * length;
      std::array<double, 2> slopes = {};
      residua::Formula::join({k.derivative(Variable::x), k.derivative(Variable::t)})
          .evaluate({1, &x, 3.}, slopes.data());
      EXPECT_NEAR(slopes[0] * length, std::cos(phase), 1e-8) << length;
      EXPECT_NEAR(slopes[1], 1., 1e-8);
    }
}
} // namespace
