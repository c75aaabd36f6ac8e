#include "solver/first_stock.h"

#include "operator/sampler.h"
#include "operator/storage.h"
#include "quadrature/piece_points.h"
#include "solver/balance.h"
#include "solver/mass_solver.h"

namespace residua
{
namespace
{
/// Integrates H of a formula. A latent heat makes that jump, so pieces are halved until their parts
/// agree with them.
class Stock
{
public:
  Stock(const Operator &form, const Formula &state_)
    : capacity(form.problem().capacity)
    , state(state_)
    , points(form.space().mesh())
    , totals(form.space().components())
  {
    const Space &space = form.space();
    const unsigned most_halvings = std::array{14U, 6U, 2U}[space.dimension() - 1];
    for (unsigned cell = 0; cell < space.mesh().owned; ++cell)
    {
      region = {cell, Region::whole_cell, space.degree(cell) + 2U};
      const Amounts whole = amounts_in({});
      allowed = 1e-6 * whole.size;
      add({}, whole, most_halvings);
    }
    space.ranks().sum(totals);
  }

  const std::vector<double> &of_components() const { return totals; }

private:
  struct Amounts
  {
    std::vector<double> values;
    /// The integral of |H|, over all components.
    double size = 0.;
  };

  Amounts amounts_in(const Piece &piece)
  {
    points.select_rule(region, piece, region.points);
    const PointBatch<Pack> at = points.at(0.);
    const std::size_t count = std::size_t{at.size} * Pack::width;
    const double *const u = numbers(evaluate(state, at, storage[0]));
    double *const stored = numbers(evaluate(capacity.base, at, storage[1]));
    for (std::size_t i = 0; i < totals.size() * count; ++i)
      stored[i] *= u[i] - capacity.origin[i / count];
    for (const Capacity::Term &term : capacity.terms)
    {
      const double *const factors = numbers(evaluate(term.factors, at, storage[2]));
      for (std::size_t i = term.component * count; i < (term.component + 1) * count; ++i)
        stored[i] += factors[i] != 0. ? factors[i] * (*term.integral)(u[i]) : 0.;
    }
    Amounts amounts = {std::vector<double>(totals.size())};
    for (std::size_t i = 0; i < totals.size() * count; ++i)
    {
      const double amount = numbers(points.weights())[i % count] * stored[i];
      amounts.values[i / count] += amount;
      amounts.size += std::abs(amount);
    }
    return amounts;
  }

  void add(const Piece &piece, const Amounts &whole, const unsigned halvings)
  {
    std::vector<std::pair<Piece, Amounts>> parts;
    std::vector<double> excess = whole.values;
    for (unsigned number = 0; number < corners_per_cell(points.dimension()); ++number)
    {
      const Piece part = piece.part(number, all_directions(points.dimension()));
      parts.emplace_back(part, amounts_in(part));
      add_multiple(excess.data(), -1., parts.back().second.values.data(), excess.size());
    }
    const bool is_rough = std::any_of(excess.begin(), excess.end(),
                                      [&](const double one) { return std::abs(one) > allowed; });
    for (const auto &[part, amounts] : parts)
      if (is_rough && halvings > 1)
        add(part, amounts, halvings - 1);
      else
        add_multiple(totals.data(), 1., amounts.values.data(), totals.size());
  }

  const Capacity &capacity;
  const Formula &state;
  PiecePoints points;
  Region region;
  double allowed = 0.;
  std::array<std::vector<Pack>, 3> storage;
  std::vector<double> totals;
};
} // namespace

void keep_first_stock(const Operator &form, const Formula &initial_condition, Vector &u)
{
  const Problem &problem = form.problem();
  const Subspace &trial = form.trial_space();
  if (!problem.capacity.exists() || initial_condition.is_constant())
    return;
  std::vector<double> totals;
  if (!problem.elements->has_jumps())
  {
    // A node between two materials takes the mean that their capacities weigh.
    Vector lack = project(form.space(), initial_condition, 0., problem.reference).u;
    totals = form.stored_totals(lack);
    if (trial.lumped_mass() == nullptr && !problem.capacity.depends_on_state())
    {
      const Vector capacities = form.storage().capacities(u);
      combine(1., lack, -1., u);
      form.weigh_by_capacity(capacities, lack);
      form.multiply_by_mass(lack);
      return combine(1., u, 1., MassSolver(form).solve(lack, capacities));
    }
  }
  if (problem.capacity.depends_on_state())
    totals = Stock(form, initial_condition).of_components();
  // Fixed values may contradict the initial condition, and their share is not to be made up for.
  if (!totals.empty() && !trial.fixes_values())
    restore_stored(form, totals, u);
}
} // namespace residua
