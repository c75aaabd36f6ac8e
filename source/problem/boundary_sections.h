#pragma once

#include "mesh/coarse/coarse_faces.h"

#include <residua/state_formula.h>

namespace residua
{
struct BoundarySection
{
  std::string names;
  Parameters keys;
  std::shared_ptr<Boundary> condition;
};

/// A `Boundary` section of the type `contact`.
struct Contact
{
  Parameters keys;
  /// Of each component, at the mean of the two sides' states.
  Formula formula;
  StateFormula conductance;
};

/// The `Boundary NAMES` sections.
class BoundarySections
{
public:
  BoundarySections(Parameters &root, const Physics &physics, const Formula &exact);

  /// The section of each boundary of a mesh with these groups. Throws InputError unless each has
  /// exactly one condition and every name exists.
  std::vector<const BoundarySection *> assign(const std::vector<BoundaryGroup> &groups) const;

  /// The first that any section gives; empty if none does.
  Formula ambient_state() const;

  /// In the order in which FaceRules numbers them.
  std::vector<Contact> contacts;

private:
  void add_contact(Parameters &keys, const Physics &physics);
  void give_axis_its_own(const BoundaryGroup &group,
                         std::vector<const BoundarySection *> &conditions) const;

  std::vector<BoundarySection> sections;
  BoundarySection axis;
  Location mesh_section;
};

} // namespace residua
