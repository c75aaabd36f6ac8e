#pragma once

#include "operator/operator.h"

#include <residua/entropy.h>

namespace residua
{
/// The entropy-conserving convective terms on Gauss nodes, after Chan, Del Rey Fernández and
/// Carpenter (2019), with the mortars of Chan, Bencomo and Del Rey Fernández (2021).
///
/// Two-point fluxes pass between the nodes of each line, between those and the line's ends, and
/// between a face's nodes and its quadrature points where these differ. Ends and points take the
/// state of the interpolated entropy variables, and hand what they get back by the transpose of
/// that interpolation. All that is left for the entropy to change by is then the flux on the faces.
class FluxDifferencing : public TraceRule
{
public:
  explicit FluxDifferencing(const Operator &form);

  void amend_traces(unsigned batch, const Pack *values, const Faces &traces) override;
  void amend_lift(unsigned batch, const Faces &integrals, Pack *result) override;
  void amend_points(unsigned batch, const Mortar &mortar, Pack *values) override;
  void amend_integrals(const Mortar &mortar) override;

  /// Adds the terms of the owned batch whose traces were amended last.
  void add_cell_terms(unsigned batch, Pack *result);

private:
  /// Points are numbered by the nodes, and then by each face's.
  struct Lines
  {
    Lines(int dimension, unsigned n);

    unsigned nodes;
    unsigned face_nodes;
    PointCoupling coupling;
    /// For each direction and line: its nodes, then its two ends.
    std::vector<unsigned> members;
    /// For the lower and the upper ends, by direction and line: the nearest node, then the end.
    std::array<std::vector<unsigned>, 2> outermost;
  };

  const Lines &lines_of(unsigned n) const;
  Faces faces_in(std::vector<Pack> &storage, const Lines &lines) const;
  void take_states(unsigned size, Pack *projected, Pack *traces);
  void set_vectors(unsigned batch, int direction, Pack share);

  const Operator &form;
  const EntropyTerms &entropy;
  SubcellShares *subcells;
  int dim;
  unsigned m;
  std::size_t entries;
  std::vector<Pack> prepared;
  std::vector<Pack> variables;
  std::vector<Pack> on_faces;
  std::vector<Pack> vectors;
  std::vector<Pack> sums;
  std::vector<Pack> scratch;
  PointCoupling mortar_coupling;
  std::vector<unsigned> mortar_members;
  /// For each side of the present batch of faces.
  std::array<std::vector<Pack>, 2> mortar_terms;
};

/// The rule by which the form takes its traces, or null. It may live in `storage`.
TraceRule *traces_of(const Operator &form, std::optional<FluxDifferencing> &storage);
} // namespace residua
