#include "quantities/boundary_flux.h"

#include "operator/boundary_fluxes.h"

#include <numeric>

namespace residua
{
BoundaryFlux::BoundaryFlux(const Snapshot &solution_)
  : solution(solution_)
{
}

void BoundaryFlux::prepare()
{
  const auto &[form, u, time, storing, shown] = solution;
  whole = &with_all_faces(form, storage);
  defects = flux_defects(form, *whole, u, time, storing);
  if (defects.empty())
    return;
  const std::size_t m = form.space().components();
  std::vector<double> areas(defects.size() / m);
  const std::vector<FaceBatch> &batches = whole->space().batches<double>().faces;
  for (unsigned b = 0; b < batches.size(); ++b)
    for (unsigned q = 0; batches[b].sides() == 1 && q < whole->face_rule(b).size; ++q)
    {
      const Pack weight =
          whole->face_geometry(b).sides[0].measure(q) * whole->face_rule(b).weights[q];
      areas[batches[b].boundary] +=
          std::accumulate(numbers(&weight), numbers(&weight) + batches[b].lanes, 0.);
    }
  form.space().ranks().sum(areas);
  for (std::size_t i = 0; i < defects.size(); ++i)
    defects[i] /= areas[i / m];
}

void BoundaryFlux::visit(const BoundaryGroup &group, const Visitor &see)
{
  if (whole == nullptr)
    prepare();
  const unsigned m = solution.form.space().components();
  std::vector<Pack> flux;
  sample_boundary(*whole, solution.u, solution.time, group,
                  [&](const BoundaryFluxes &faces)
                  {
                    flux.resize(m * faces.at.size);
                    for (unsigned i = 0; i < flux.size(); ++i)
                      flux[i] =
                          faces.convective[i] + faces.viscous[i] +
                          (defects.empty() ? 0. : defects[faces.boundary * m + i / faces.at.size]);
                    see(faces.at, flux.data(), faces.weights);
                  });
}
} // namespace residua
