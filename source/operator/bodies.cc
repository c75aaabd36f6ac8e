#include "operator/bodies.h"

#include "mesh/coarse/boundary_groups.h"
#include "operator/boundary_fluxes.h"

#include <algorithm>
#include <numeric>

namespace residua
{
std::vector<Body> bodies_of(const Problem &problem, const CoarseMesh &mesh)
{
  std::vector<Body> bodies;
  for (unsigned boundary = 0; boundary < mesh.boundaries().size(); ++boundary)
  {
    Boundary &condition = problem.changing_condition(boundary);
    if (condition.body_key().empty())
      continue;
    Body body = {&condition, {}, problem.boundary_keys(boundary).location(condition.body_key())};
    std::vector<unsigned> &members = body.faces.boundaries;
    for (const std::string &name : condition.body())
      for (const unsigned member : find_group(mesh.boundary_groups(), name, body.where).boundaries)
        members.push_back(member);
    std::sort(members.begin(), members.end());
    if (body.faces.holds(boundary))
      throw InputError(body.where, "a boundary cannot follow its own fluxes. Name the walls.");
    if (std::none_of(bodies.begin(), bodies.end(),
                     [&](const Body &other) { return other.follower == &condition; }))
      bodies.push_back(std::move(body));
  }
  return bodies;
}

void follow(const Body &body, const Operator &form, const Vector &u, const double time)
{
  const unsigned m = form.space().components();
  const int dim = form.space().dimension();
  // The fluxes, the moments of the area, and the area.
  std::vector<double> sums(m + dim + 1);
  sample_boundary(form, u, time, body.faces,
                  [&](const BoundaryFluxes &faces)
                  {
                    const std::size_t count = std::size_t{faces.at.size} * Pack::width;
                    const double *const weights = numbers(faces.weights);
                    const auto integral = [&](const Pack *rows, const std::size_t row) {
                      return std::inner_product(weights, weights + count,
                                                numbers(rows) + row * count, 0.);
                    };
                    for (unsigned c = 0; c < m; ++c)
                      sums[c] += integral(faces.convective, c) + integral(faces.viscous, c);
                    for (int d = 0; d < dim; ++d)
                      sums[m + d] += integral(faces.at.x, d);
                    sums.back() += std::accumulate(weights, weights + count, 0.);
                  });
  form.space().ranks().sum(sums);
  Coordinates centre = {};
  for (int d = 0; d < dim; ++d)
    centre[d] = sums[m + d] / sums.back();
  sums.resize(m);
  body.follower->see_body(centre, sums);
}
} // namespace residua
