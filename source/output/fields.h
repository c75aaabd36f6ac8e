#pragma once

#include "output/vtu_writer.h"
#include "problem/discrete_state.h"

namespace residua
{
/// The equation's own, or else one for each variable; and then the extra ones.
std::vector<OutputField> output_fields(const Problem &problem);

/// As in adjoint_drag_rho_u, for the number of a quantity and a component.
std::string name_of_adjoint(const Problem &problem, unsigned quantity, unsigned component);

bool uses_gradient(const Formula &formula, unsigned components);

/// The fields of u on Lagrange cells of each cell's own degree or geometry, with the data of each
/// cell.
LagrangePiece make_piece(const Space &space, const Vector &u, double time,
                         const std::vector<OutputField> &fields,
                         const std::vector<Field> &indicators);

/// A second base for a Postprocessor that adds fields to the files for ParaView.
class FieldSource
{
public:
  virtual ~FieldSource() = default;
  virtual std::vector<std::string> field_names() const = 0;

  /// In the points of a piece of that state. All ranks must call it.
  virtual std::vector<Field> point_fields(const DiscreteState &state,
                                          const LagrangePiece &piece) const = 0;
};
} // namespace residua
