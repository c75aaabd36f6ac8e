#include "operator/sampler.h"
#include "output/record.h"
#include "output/solution_view.h"
#include "simulation/case.h"
#include "simulation/run_case.h"
#include "support/input_error.h"

#include <residua/deal_ii/state.h>

#include <deal.II/fe/fe_nothing.h>
#include <deal.II/fe/mapping_q.h>
#include <deal.II/numerics/data_out.h>
#include <deal.II/numerics/vector_tools.h>

namespace
{
using namespace residua;
using deal_ii::State;

/// A case's initial condition, on a mesh with hanging faces and degrees from 1 to 3.
struct Scene
{
  Scene(const int dimension, const Settings &settings)
    : input(ParameterFile::from_text("subsection Boundary default\nend", "case.prm",
                                     Settings{"Dimension=" + std::to_string(dimension)} + settings))
    , ranks(dimension == 1 ? MPI_COMM_SELF : MPI_COMM_WORLD)
    , mesh(input.mesh.load(ranks, Simplices::split).coarse, 0, ranks)
  {
    input.problem.attach(mesh.local()->coarse->boundary_groups());
    for (int round = 0; round < 2; ++round)
    {
      std::vector<CellChange> changes(mesh.local()->owned);
      for (unsigned cell = 0; cell < mesh.local()->owned; ++cell)
        if (dice(mesh.local()->cells[cell]) % 5 == 0)
          changes[cell].split = all_directions(mesh.local()->dimension());
      mesh.adapt(changes);
    }
    std::vector<int> degrees(mesh.local()->owned);
    for (unsigned cell = 0; cell < degrees.size(); ++cell)
      degrees[cell] = 1 + dice(mesh.local()->cells[cell]) % 3;
    space.emplace(mesh.local(), degrees, input.problem.components.size());
    u = interpolate(*space, input.initial_condition, 0.);
  }

  static unsigned dice(const Cell &cell)
  {
    return 7 * cell.tree + 3 * cell.position[0] + cell.position[1] + 2 * cell.position[2];
  }

  SolutionView view() const { return {input.problem, *space, u, 0.}; }

  Case input;
  Communicator ranks;
  Mesh mesh;
  std::optional<Space> space;
  Vector u;
};

const Settings ring = {"Mesh/Generator=annulus", "Mesh/Inner radius=1", "Mesh/Outer radius=2"};

template <int dim>
void expect_the_same_errors(const Settings &settings)
{
  const Scene scene(dim, settings + Settings{"Equation/Name=formula", "Equation/Components=a, b",
                                             "Equation/Exact solution=x^2 + 1; x^3",
                                             "Equation/Initial condition=sin(3*x); cos(x) * x",
                                             "Output/Postprocessors=errors"});
  Record ours;
  scene.input.output.postprocessors[0]->evaluate(scene.view(), ours);
  const State<dim> state(scene.view());
  ASSERT_TRUE(dim == 1 || scene.ranks.any(state.triangulation().has_hanging_nodes()));
  ASSERT_EQ(state.dof_handler().get_fe_collection().size(), 3U);
  ASSERT_EQ(state.dof_handler().n_dofs(), scene.space->global_size());
  for (unsigned c = 0; c < 2; ++c)
    for (const auto &[name, norm] :
         {std::pair("L2", dealii::VectorTools::L2_norm), {"H1", dealii::VectorTools::H1_seminorm}})
    {
      const dealii::ComponentSelectFunction<dim> one(c, 2);
      dealii::Vector<double> cells;
      dealii::VectorTools::integrate_difference(state.mappings(), state.dof_handler(),
                                                state.solution(), state.exact_solution().value(),
                                                cells, state.quadratures(2), norm, &one);
      const double expected = std::get<double>(*ours.find({"errors", state.components()[c], name}));
      EXPECT_GT(expected, 0.1);
      EXPECT_NEAR(dealii::VectorTools::compute_global_error(state.triangulation(), cells, norm),
                  expected, 1e-10);
    }
}

TEST(Mirror, GivesOurErrorsOnCurvedHangingMixedMeshes)
{
  expect_the_same_errors<1>({"Mesh/Cells=7", "Mesh/Grading=3"});
  expect_the_same_errors<2>(ring);
  expect_the_same_errors<2>({"Mesh/Cells=3", "Mesh/Cell shape=simplex", "Mesh/Distortion=0.2"});
  expect_the_same_errors<3>(ring);
}

TEST(Mirror, HasTheBoundariesAndFollowsTheCurveWithAPluginsOwnMapping)
{
  const Scene scene(2, ring);
  const State<2> state(scene.view());
  const dealii::MappingQ<2> mapping(8);
  const dealii::FE_Nothing<2> no_element;
  dealii::FEFaceValues<2> values(mapping, no_element, dealii::QGauss<1>(8),
                                 dealii::update_JxW_values);
  double length = 0.;
  for (const auto &cell : state.triangulation().active_cell_iterators())
    for (const unsigned face : cell->face_indices())
      if (cell->is_locally_owned())
      {
        const bool is_inner = cell->face(face)->boundary_id() == state.boundary_id("inner");
        EXPECT_EQ(state.is_on("inner", cell, face), is_inner);
        EXPECT_EQ(cell->material_id(), state.material_id("0"));
        if (!is_inner)
          continue;
        EXPECT_NEAR(cell->face(face)->vertex(0).norm(), 1., 1e-13);
        values.reinit(cell, face);
        for (const double weight : values.get_JxW_values())
          length += weight;
      }
  EXPECT_NEAR(scene.ranks.sum(length), 2. * M_PI, 1e-9);
  EXPECT_TRUE(
      contains(input_error_of([&] { state.boundary_id("iner"); }), "Did you mean 'inner'?"));
}

TEST(Mirror, JoinsPeriodicFaces)
{
  const Scene scene(3, {"Mesh/Cells=3, 2, 1", "Mesh/Periodic=left:right, back:front"});
  const State<3> state(scene.view());
  for (const auto &cell : state.triangulation().active_cell_iterators())
    for (const unsigned face : cell->face_indices())
      if (cell->is_locally_owned() && cell->at_boundary(face))
      {
        EXPECT_EQ(cell->has_periodic_neighbor(face), face / 2 != 1);
      }
}

TEST(Mirror, HasTheValuesOfGhostCells)
{
  const Scene scene(2, {"Mesh/Cells=5", "Equation/Initial condition=1 + x * y"});
  const State<2> state(scene.view());
  dealii::hp::FEValues<2> values =
      state.fe_values(dealii::update_values | dealii::update_quadrature_points);
  for (const auto &cell : state.dof_handler().active_cell_iterators())
    if (!cell->is_artificial())
    {
      values.reinit(cell);
      const dealii::FEValues<2> &present = values.get_present_fe_values();
      std::vector<double> u(present.n_quadrature_points);
      present.get_function_values(state.solution(), u);
      EXPECT_NEAR(u[0], 1. + present.quadrature_point(0)[0] * present.quadrature_point(0)[1],
                  1e-13);
    }
}

TEST(Mirror, ServesDataOut)
{
  const Scene scene(2, ring + Settings{"Equation/Initial condition=5"});
  const State<2> state(scene.view());
  dealii::DataOut<2> output;
  output.add_data_vector(state.dof_handler(), state.solution(), "u");
  output.build_patches(state.mappings(), 3, dealii::DataOut<2>::curved_inner_cells);
  ASSERT_EQ(output.get_patches().size(), scene.mesh.local()->owned);
  for (const auto &patch : output.get_patches())
    EXPECT_FLOAT_EQ(patch.data(0, 5), 5.F);
}

TEST(Mirror, IsMadeOnRequestAndKeptUntilTheMeshChanges)
{
  Scene scene(2, ring);
  EXPECT_EQ(scene.mesh.local()->mirror, nullptr);
  const State<2> first(scene.view());
  EXPECT_EQ(&State<2>(scene.view()).dof_handler(), &first.dof_handler());

  scene.space = scene.space->with_degrees([](const int p) { return p + 1; });
  scene.u.assign(scene.space->size(), 0.);
  const State<2> raised(scene.view());
  EXPECT_EQ(&raised.triangulation(), &first.triangulation());
  EXPECT_EQ(raised.dof_handler().n_dofs(), scene.space->global_size());

  scene.mesh.adapt(std::vector<CellChange>(scene.mesh.local()->owned,
                                           {all_directions(scene.mesh.local()->dimension())}));
  EXPECT_EQ(scene.mesh.local()->mirror, nullptr);
}
} // namespace
