#pragma once

#include "operator/loads.h"
#include "operator/operator.h"

#include <residua/deal_ii/equation.h>

namespace residua::deal_ii
{
/// Lends a plugin's rule the operator's projections of the data that no Gauss rule integrates. The
/// indicator takes it for granted that the solution has met those.
template <int dim>
class RoughData
{
public:
  /// All ranks must call it.
  RoughData(const State<dim> &state, const Operator &form);

  /// The projected source of one equation in the points; empty where the source is smooth.
  std::vector<double> source(const dealii::FEValues<dim> &values, unsigned row) const;

  /// What the projection adds to one of write_boundary_rows(); 0 where the data are smooth.
  std::vector<double> boundary_shift(const dealii::FEFaceValues<dim> &values, unsigned row) const;

private:
  /// In each direction. For a Gauss rule, its own if the projections reach so far.
  unsigned nodes_for(unsigned cell, int dimension, unsigned points) const;

  const Operator &form;
  std::shared_ptr<const Loads::Table> table;
  /// Ours, by the index of deal.II's active cell, and by that and the number of its face.
  std::map<unsigned, unsigned> cells;
  std::map<std::pair<unsigned, unsigned>, unsigned> faces;
};
} // namespace residua::deal_ii
