#pragma once

#include "simulation/steady_solve.h"

namespace residua
{
/// How a case is solved. This base takes discontinuous elements through adaptive cycles or time
/// steps.
class Method
{
public:
  virtual ~Method() = default;

  virtual std::shared_ptr<const Elements> elements() const;

  /// Of `Discretization/Degree`.
  virtual int default_degree() const { return 2; }

  /// What `Mesh/Simplices = auto` means.
  virtual Simplices default_cells() const { return Simplices::split; }

  /// If not, it needs little memory; and it cannot iterate, so a boundary type counts as linear
  /// once it has behaved so.
  virtual bool uses_newton() const { return true; }

  /// Once all keys are read: rejects those that it cannot serve.
  virtual void check(Case & /*input*/) const {}

  /// The same for what shows only with the first mesh. Throws InputError.
  virtual void check_mesh(const LocalMesh & /*mesh*/, Case & /*input*/) const {}

  /// Throws InputError if the data allow no solution.
  virtual void check_data(const std::shared_ptr<const Space> &space, Case &input) const;

  /// Whether first_mesh() says which rank has which cell. Only then has 1D several ranks.
  virtual bool partitions_mesh() const { return false; }

  /// Whether its cells may differ in level.
  virtual bool refines_locally() const { return !partitions_mesh(); }

  /// Whether they may differ in level from one direction to another.
  virtual bool splits_directionally() const { return refines_locally() && elements()->has_jumps(); }

  virtual std::unique_ptr<Mesh> first_mesh(std::shared_ptr<const CoarseMesh> coarse,
                                           unsigned refinements, const Communicator &ranks) const;

  /// For the run's introduction, as in "4 cells of degree 2, 36 unknowns".
  virtual std::string describe(const Space &space) const;

  /// For the cycles of run(). All ranks must call it. Throws SharedFailure.
  virtual SolveReport solve_steady(const SteadyTask &task) const;

  /// Solves the case at one resolution, and writes the results. Returns the next attempt if that is
  /// to be repeated from the first mesh. Throws LimitReached, Interruption and SharedFailure.
  virtual std::optional<Attempt> run(const Run &run) const;

protected:
  /// As in "4 cells of degree 2".
  static std::string describe_cells(const Space &space);
};

/// A second base for a Discretization or a TimeScheme that brings its own Method. That of a time
/// scheme replaces that of the discretization.
class MethodPlugin
{
public:
  virtual ~MethodPlugin() = default;

  /// For what the case's discretization and time scheme describe.
  virtual std::unique_ptr<Method> implement(const TrialSpace &space,
                                            const TimeMethod &time) const = 0;

  /// Asked of a time scheme.
  virtual std::string default_discretization() const { return "sipg"; }
};
} // namespace residua
