#pragma once

#include "mesh/coarse/coarse_mesh.h"

#include <string>
#include <vector>

namespace residua
{
/// Whether a `Boundary` section has the type `contact`. It declares no key.
bool is_contact(const Parameters &section);

/// What the `Boundary` sections do to the mesh: `Where` names faces, a contact marks interior
/// faces, and any other condition on those parts the mesh there.
class FaceRules
{
public:
  explicit FaceRules(Parameters root);

  /// Returns what the user should know. Throws InputError.
  std::vector<std::string> apply(CoarseMesh &mesh) const;

private:
  struct Rule
  {
    Parameters keys;
    std::vector<std::string> words;
    Formula where;
    /// From 1, in the order of the sections; 0 for none.
    unsigned contact = 0;
  };

  class Regrouping;

  std::vector<Rule> rules;
};
} // namespace residua
