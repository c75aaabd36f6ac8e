#include <residua/deal_ii/indicator.h>

#include <deal.II/numerics/error_estimator.h>

#include <numeric>

using namespace dealii;

/// Kelly, Gago, Zienkiewicz and Babuska (1983): eta_K^2 is the integral of h / 2p [du/dn]^2 over
/// the cell's interior faces.
template <int dim>
class Kelly : public residua::deal_ii::Indicator<dim>
{
public:
  void evaluate(const residua::deal_ii::State<dim> &state, Vector<float> &values) const override
  {
    // The values are single precision, so the solution's units must not reach them.
    const double largest =
        Utilities::MPI::max(std::transform_reduce(
                                state.solution().begin(), state.solution().end(), 0.,
                                [](const double a, const double b) { return std::max(a, b); },
                                [](const double entry) { return std::abs(entry); }),
                            state.communicator());
    std::vector<double> weights = state.reference_values();
    const double greatest = *std::max_element(weights.begin(), weights.end());
    for (double &weight : weights)
      weight = largest > 0. ? greatest / (weight * largest) : 0.;
    const Functions::ConstantFunction<dim> coefficient(weights);

    using Estimator = KellyErrorEstimator<dim>;
    if constexpr (dim == 1)
      Estimator::estimate(state.mapping(), state.dof_handler(), state.face_quadratures()[0], {},
                          state.solution(), values, ComponentMask(), &coefficient);
    else
      Estimator::estimate(state.mapping(), state.dof_handler(), state.face_quadratures(), {},
                          state.solution(), values, ComponentMask(), &coefficient, 1,
                          numbers::invalid_subdomain_id, numbers::invalid_material_id,
                          Estimator::face_diameter_over_twice_max_degree);
  }
};

RESIDUA_DEAL_II_PLUGIN(
    Kelly, "kelly", "deal.II's KellyErrorEstimator: the jumps of the gradient between the cells.")
