#include "adaptation/indicators.h"

#include "base/shared_failure.h"
#include "operator/sampler.h"
#include "plugin/registry.h"
#include "problem/discrete_state.h"

#include <fmt/format.h>

namespace residua
{
namespace
{
class MeshView : public AdaptiveMesh, public StateView
{
public:
  MeshView(CellView &cells_, const Operator &form_, const Vector &u_, const double time)
    : cells(cells_)
    , form(form_)
    , u(u_)
    , moment(time)
  {
  }

  DiscreteState state() const override { return {form.problem(), form.space(), u, moment}; }
  unsigned size() const override { return form.space().mesh().owned; }
  double time() const override { return moment; }
  const std::vector<std::string> &components() const override { return form.problem().components; }
  const AdaptiveCell &cell(const unsigned index) override { return cells.at(index); }

  void sample(const std::function<void(unsigned, const Samples &)> &visit) const override
  {
    const Space &space = form.space();
    const std::size_t dim = space.dimension();
    const std::size_t m = space.components();
    std::array<std::vector<double>, 5> storage;
    sample_cells(space, u, moment, 0,
                 [&](const CellSamples &packed)
                 {
                   const CellBatch &batch = space.batches<double>().cells[packed.batch];
                   const PointBatch<Pack> &at = packed.at;
                   for (unsigned lane = 0; lane < batch.lanes; ++lane)
                   {
                     auto *next = storage.begin();
                     const auto own = [&](const Pack *packs, const std::size_t rows)
                     {
                       next->resize(rows * at.size);
                       for (std::size_t i = 0; i < next->size(); ++i)
                         (*next)[i] = packs[i][lane];
                       return next++->data();
                     };
                     const double *const values = own(at.u, m);
                     visit(batch.index[lane],
                           {at.size, own(at.x, dim), own(packed.weights, 1), values,
                            own(at.grad_u, dim * m), own(at.material, 2), values});
                   }
                 });
  }

private:
  CellView &cells;
  const Operator &form;
  const Vector &u;
  double moment;
};

std::string fault_in(const std::vector<double> &values, const unsigned cells)
{
  if (values.size() != cells)
    return fmt::format("{} values for {} cells", values.size(), cells);
  for (const double value : values)
    if (!std::isfinite(value) || value < 0.)
      return fmt::format("the value {:.3g}, but each must be finite and not negative", value);
  return "";
}

/// Scaled by the largest, since a plugin's values may be of any size.
double total_of(const Communicator &ranks, std::vector<double> values)
{
  const double largest =
      ranks.max(values.empty() ? 0. : *std::max_element(values.begin(), values.end()));
  if (largest == 0.)
    return 0.;
  for (double &value : values)
    value = std::pow(value / largest, 2);
  return largest * root_of_sum(ranks, values);
}
} // namespace

Indicators::Indicators(Parameters section, const Elements &elements)
  : where(section.location("Indicator"))
{
  for (const std::string &name :
       section.names("Indicator", "residual",
                     "The plugins that say which cells to refine first; the greatest counts. The "
                     "claimed error always rests on the residual."))
  {
    plugins.emplace_back(name, make_plugin<RefinementIndicator>(name, section, where, "residual"));
    if (plugins.back().second->needs_jumps() && !elements.has_jumps())
      section.reject("Indicator",
                     "'" + name + "' needs jumps, but this Method has none. Use residual.");
  }
  if (plugins.empty())
    section.reject("Indicator", "it needs at least one name, such as residual.");
}

void Indicators::check(const Solution &solution) const
{
  for (const auto &[name, plugin] : plugins)
    plugin->check(solution);
}

bool Indicators::need_isotropic_cells() const
{
  return std::any_of(plugins.begin(), plugins.end(),
                     [](const auto &named) { return uses_deal_ii(*named.second); });
}

std::vector<double> Indicators::evaluate(CellView &cells, const Operator &form, const Vector &u,
                                         const double time, const Estimate &estimate) const
{
  const Communicator &ranks = form.space().ranks();
  MeshView mesh(cells, form, u, time);
  const double wanted = total_of(ranks, estimate.cells);
  std::vector<double> greatest(mesh.size());
  for (const auto &[name, plugin] : plugins)
  {
    const std::vector<double> values = plugin->evaluate(mesh);
    if (const std::string fault = ranks.first_text(fault_in(values, mesh.size())); !fault.empty())
      throw SharedFailure(
          fmt::format("{}: the indicator '{}' gave {}.", where.text(), name, fault));
    const double total = total_of(ranks, values);
    for (unsigned cell = 0; total > 0. && cell < greatest.size(); ++cell)
      greatest[cell] = std::max(greatest[cell], wanted / total * values[cell]);
  }
  return greatest;
}
} // namespace residua
