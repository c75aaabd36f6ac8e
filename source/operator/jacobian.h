#pragma once

#include "operator/point_matrix.h"
#include "operator/subface_matrix.h"
#include "operator/subspace.h"
#include "operator/viscosity_matrix.h"

#include <optional>

namespace residua
{
class Operator;

/// The derivative of c(u,v) with respect to u, kept as matrices at the quadrature points.
template <typename Number>
class Jacobian : public Integrand<Number>
{
public:
  using P = BasicPack<Number>;

  void apply(const BasicVector<Number> &x, BasicVector<Number> &product)
  {
    loop->run(x, *this, product);
    if constexpr (std::is_same_v<Number, double>)
      if (trial_space)
        trial_space->reduce(product);
  }

  void apply(const BasicVector<Number> &x, const typename Loop<Number>::Sink &sink)
  {
    loop->run(x, *this, sink);
  }

  bool tests_values(const unsigned batch) const final
  {
    return cells[batch].is_full || upwinds_mass();
  }
  bool needs_tangents(const unsigned batch) const final { return faces[batch].is_full; }
  void cell(unsigned batch, const P *in, P *out) final;
  void face(const unsigned batch, const P *in, P *out) final { faces[batch].apply(in, out); }

  const P *streamlines(const unsigned batch) const final
  {
    if constexpr (std::is_same_v<Number, double>)
      return upwinding ? upwinding->directions[batch].data() : nullptr;
    return nullptr;
  }

  bool is_transposed() const final { return has_swapped_indices; }

  bool integrate_directly(unsigned batch, const P *values, P *result) final;
  void add_nodal_terms(const unsigned batch, const P *values, P *result) final
  {
    if (shift && !upwinds_mass())
      shift->mass.add_product(batch, values, result);
    if constexpr (std::is_same_v<Number, double>)
    {
      if (viscosity)
        viscosity->add_product(batch, has_swapped_indices, values, result);
      if (subcells && subfaces[batch].faces)
        subfaces[batch].add_product(space->components(), has_swapped_indices, values, result);
    }
  }

  TraceRule *trace_rule() final { return subcells.get(); }

  /// Makes it its own transpose, as a product and for every matrix that is assembled from it. The
  /// added mass is symmetric; an upwinded mass cannot be transposed.
  void transpose();

  /// Adds the mass matrix of `form`, times a factor for each owned cell and any `capacities`.
  void add_mass(const Operator &form, const std::vector<double> &factors,
                const Vector &capacities = {});

  /// The sum of one component's entries of that term.
  P added_mass(const unsigned batch, const unsigned component) const
  {
    return shift ? shift->mass.total(batch, component) : P(0);
  }

  struct Shift
  {
    std::vector<double> factors;
    Mass<Number> mass;
    /// As [cell][component]; empty for 1.
    std::vector<double> mean_capacities = {};
  };

  std::optional<Shift> shift;
  /// Of shock capturing; single precision leaves them out.
  std::optional<ViscosityMatrix> viscosity;
  std::shared_ptr<SubcellShares> subcells;
  std::vector<SubfaceMatrix> subfaces;
  /// Only in double precision.
  std::shared_ptr<const Subspace> trial_space;
  std::shared_ptr<const Upwinding> upwinding;
  /// The factor of Subspace::lumped_mass().
  double lumped_shift = 0.;

  std::shared_ptr<const Space> space;
  Integration integration;
  std::shared_ptr<Loop<Number>> loop;
  MatrixList<Number> cells;
  MatrixList<Number> faces;

  // These hold for all ranks together.
  bool is_symmetric = false;
  /// Whether a constant can be added to the one component without any effect.
  bool is_floating = false;

private:
  /// Then the added mass is taken in the quadrature points, as part of the strong form.
  bool upwinds_mass() const { return shift && upwinding; }

  bool has_swapped_indices = false;
  std::vector<P> line_matrix;
};

/// By forward-mode differentiation of the pointwise terms at the state u.
Jacobian<double> linearise(const Operator &form, const Vector &u, double time);

/// Of another form on the same mesh, with the added mass of `model`, and transposed if that is.
Jacobian<double> linearise_like(const Jacobian<double> &model, const Operator &form,
                                const Vector &u, double time);

/// For equations with viscous terms.
Jacobian<float> single_precision(const Jacobian<double> &jacobian);
} // namespace residua
