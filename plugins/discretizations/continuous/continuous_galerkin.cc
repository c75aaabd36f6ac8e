#include "continuous_galerkin.h"

#include "continuous_subspace.h"
#include "streamlines.h"

namespace residua
{
namespace
{
class ContinuousElements : public Elements
{
public:
  explicit ContinuousElements(const ContinuousSpace &settings_)
    : settings(settings_)
  {
  }

  /// Only the faces without Dirichlet values on the boundary have terms.
  Operator form(const Problem &problem, const std::shared_ptr<const Space> &space) const override
  {
    std::vector<bool> has_terms = problem.gives_values;
    has_terms.flip();
    const std::shared_ptr<const Geometry> geometry =
        make_geometry(problem, std::make_shared<Space>(space->with_faces_only_on(has_terms)));
    return {problem, geometry, std::make_shared<ContinuousSubspace>(problem, settings, geometry)};
  }

  bool has_jumps() const override { return false; }

  /// On simplices of low degree, the error of a short rule would show beside that of the method.
  int least_extra_points(const Problem &problem, const CoarseMesh &mesh) const override
  {
    if (mesh.has_simplices() &&
        ((problem.forcing.exists() && !settings.lumps_load) || upwinds(settings, problem)))
      return 2;
    return upwinds(settings, problem) ? 1 : 0;
  }

private:
  ContinuousSpace settings;
};
} // namespace

std::shared_ptr<const Elements> ContinuousGalerkin::elements() const
{
  return std::make_shared<ContinuousElements>(settings);
}

void ContinuousGalerkin::check(Case &input) const
{
  if (!input.problem.positives.empty() || input.problem.traits.has_vectors)
    input.root.subsection("Discretization")
        .reject("Method", "a compressible flow needs a discontinuous method, such as sipg.");
  if (settings.lumps_mass && input.problem.capacity.depends_on_state())
    input.root.subsection("Equation")
        .reject("Capacity", "with a lumped mass, it cannot depend on the solution.");
  if ((settings.lumps_mass || settings.lumps_load) && input.root.is_axisymmetric() &&
      input.study.resolution(input.study.levels() - 1).degree > 1)
    input.root.subsection("Discretization")
        .reject(settings.lumps_mass ? "Mass" : "Load",
                "in axisymmetric coordinates, lumping needs Degree = 1: at higher degrees, the "
                "nodes on the axis have no mass.");
  if ((settings.lumps_mass || settings.lumps_load) && !input.problem.goals.empty())
    input.root.subsection("Discretization")
        .reject(settings.lumps_mass ? "Mass" : "Load",
                "a Goal needs higher degrees, which lumping would spoil. Leave this key out.");
  if (const LinearMethod linear = input.newton.linear.method;
      linear == LinearMethod::block_ilu || linear == LinearMethod::two_level_ilu)
    input.root.subsection("Solver").reject("Linear",
                                           "continuous elements have no blocks for ILU. Use auto.");
}

void ContinuousGalerkin::check_mesh(const LocalMesh &mesh, Case &input) const
{
  if ((settings.lumps_mass || settings.lumps_load) && mesh.coarse->has_simplices() &&
      input.study.resolution(input.study.levels() - 1).degree > 1)
    throw InputError(
        input.root.subsection("Discretization").location(settings.lumps_mass ? "Mass" : "Load"),
        "on simplices, lumping needs Degree = 1: higher degrees have row sums that "
        "are not positive.");
}

std::string ContinuousGalerkin::describe(const Space &space) const
{
  return describe_cells(space) + ", continuous";
}
} // namespace residua
