#include "continuous_galerkin.h"
#include "red_black_run.h"
#include "subdomains.h"

#include <cmath>

using namespace residua;

/// A scheme for continuous elements with lumped mass, and without upwinding.
class RedBlackSplitting : public ContinuousGalerkin
{
public:
  /// `space` is null if the case has chosen other elements.
  RedBlackSplitting(const RedBlackMethod &colours_, const ContinuousSpace *const space)
    : ContinuousGalerkin({true, space != nullptr && space->lumps_load, false})
    , colours(colours_)
    , is_continuous(space != nullptr)
  {
  }

  int default_degree() const override { return 1; }
  bool uses_newton() const override { return false; }

  void check(Case &input) const override
  {
    const Problem &problem = input.problem;
    Parameters time = input.root.subsection("Time");
    Parameters discretization = input.root.subsection("Discretization");
    if (input.root.dimension() == 3)
      time.reject("Scheme", "red-black works in 1D and 2D.");
    else if (!problem.traits.linear || !problem.traits.viscous || problem.components.size() > 1)
      time.reject("Scheme", "red-black needs a linear equation of one component, with diffusion.");
    else if (!is_continuous)
      discretization.reject("Method", "red-black needs continuous, which is its default.");
    else if (input.study.resolution(input.study.levels() - 1).degree > 1)
      discretization.reject("Degree", "red-black needs degree 1, which is its default.");
    if (!input.time.step)
      time.reject("Step", "red-black needs a number, since all its steps are equal.");
    if (input.adaptation.adapts())
      input.root.subsection("Adaptivity").reject("Strategy", "red-black keeps its mesh. Use none.");
  }

  void check_mesh(const LocalMesh &mesh, Case &input) const override
  {
    if (!input.problem.traits.linear)
      throw InputError(input.root.subsection("Time").location("Scheme"),
                       "red-black needs a linear problem, but the equation, its flux or a boundary "
                       "type has proved to be nonlinear.");
    ContinuousGalerkin::check_mesh(mesh, input);
  }

  bool partitions_mesh() const override { return true; }

  std::unique_ptr<Mesh> first_mesh(const std::shared_ptr<const CoarseMesh> coarse,
                                   const unsigned refinements,
                                   const Communicator &ranks) const override
  {
    const Subdomains parts(*coarse, colours);
    return std::make_unique<Mesh>(coarse, refinements, ranks,
                                  [&](const Cell &cell)
                                  { return parts.rank(parts.of(cell), ranks.size()); });
  }

  std::optional<Attempt> run(const Run &run) const override
  {
    run_red_black(run, colours);
    return std::nullopt;
  }

private:
  RedBlackMethod colours;
  bool is_continuous;
};

class RedBlack : public TimeScheme, public MethodPlugin
{
public:
  explicit RedBlack(Parameters &parameters)
  {
    const std::vector<double> counts = parameters.per_direction(
        "Subdomains", 4, "How many there are in each direction. '8, 1' gives strips.");
    for (std::size_t d = 0; d < counts.size(); ++d)
      if (counts[d] >= 1 && counts[d] <= 3000 && counts[d] == std::floor(counts[d]))
        colours.subdomains[d] = static_cast<unsigned>(counts[d]);
      else
      {
        parameters.reject("Subdomains", "each count must be a whole number from 1 to 3000.");
        break;
      }
  }

  TimeMethod method(unsigned /*degree*/) const override { return colours; }
  std::string default_discretization() const override { return "continuous"; }

  std::unique_ptr<Method> implement(const TrialSpace &space, const TimeMethod &time) const override
  {
    return std::make_unique<RedBlackSplitting>(std::get<RedBlackMethod>(time),
                                               std::get_if<ContinuousSpace>(&space));
  }

private:
  RedBlackMethod colours;
};

RESIDUA_PLUGIN(
    RedBlack, "red-black",
    "Implicit steps on subdomains of two colours in turn, with no iteration between them.")
