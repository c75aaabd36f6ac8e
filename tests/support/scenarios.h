#pragma once

#include "operator/operator.h"
#include "random_space.h"
#include "test_problem.h"

#include <ostream>

namespace residua
{
enum class Model
{
  constant_diffusivity,
  constant_tensor,
  variable_diffusivity,
  variable_tensor,
  nonlinear,
  convective
};

enum class BoundaryType
{
  dirichlet,
  neumann,
  robin
};

/// A problem with data on a random space. plain_model.h has its terms in plain numbers.
struct Scenario
{
  static constexpr double time = 0.3;
  static constexpr double penalty = 2.5;

  Model model = Model::constant_diffusivity;
  RandomSpaceSettings space;
  int theta = 1;
  bool classical_penalty = false;
  int extra_points = 0;
  /// The types follow each other on the sides of the box.
  unsigned first_boundary_type = 0;

  BoundaryType boundary_type(const unsigned side) const
  {
    return static_cast<BoundaryType>((first_boundary_type + side) % 3);
  }

  bool has_constant_coefficients() const
  {
    return model == Model::constant_diffusivity || model == Model::constant_tensor;
  }
};

std::ostream &operator<<(std::ostream &out, const Scenario &scenario);

/// Each model on each shape of cells (on every other in 3D), with the other settings drawn at
/// random. Half have degrees 1 and 2 only, which fills the packs; the others go up to
/// `highest_degrees`, which has an entry for each dimension.
std::vector<Scenario> scenarios(const std::array<int, 3> &highest_degrees);

/// Those, and their like on boxes that are split in random directions.
std::vector<Scenario> scenarios_of_both_splits(const std::array<int, 3> &highest_degrees);

/// The same on triangles and tetrahedra, with rules so long that it does not matter where their
/// points lie. The systems' fluxes have kinks, so those are in 2D, where all faces have one rule.
std::vector<Scenario> simplex_scenarios();

/// A scenario, ready to run at the random state u.
struct Experiment : RandomSpace
{
  explicit Experiment(
      const Scenario &scenario, MPI_Comm ranks = MPI_COMM_WORLD,
      std::shared_ptr<const Elements> elements = std::make_shared<DiscontinuousElements>());

  Vector residual(const Vector &state) const;

  const std::unique_ptr<const Problem> problem;
  const Operator form;
  const Vector u;
};
} // namespace residua
