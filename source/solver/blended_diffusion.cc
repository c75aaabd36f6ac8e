#include "solver/blended_diffusion.h"

#include <algorithm>

namespace residua
{
BlendedDiffusion::BlendedDiffusion(const Physics &original_, const int dimension,
                                   std::vector<double> k_, const double blend_)
  : original(original_)
  , dim(dimension)
  , k(std::move(k_))
  , blend(blend_)
  , is_convective(original.traits().convective)
{
}

Physics::Traits BlendedDiffusion::traits() const
{
  Traits terms = original.traits();
  terms.linear_diffusion = terms.linear_diffusion || blend == 1.;
  // The boundaries may be nonlinear, and the equation may depend on more than it declares.
  terms.linear = terms.uniform = false;
  return terms;
}

template <typename T>
void BlendedDiffusion::mix(T &own, const T &plain) const
{
  own = blend == 1. ? plain : own + blend * (plain - own);
}

/// F comes from H(u, u, n) = F(u) n.
template <typename T>
void BlendedDiffusion::in_cells(const PointBatch<T> &at, T *flux, T *source) const
{
  original.volume_terms(at, flux, source);
  const std::size_t field = k.size() * at.size;
  auto &carried = std::get<std::vector<T>>(convective);
  carried.assign(field, T(0.));
  for (int d = 0; d < dim; ++d)
  {
    if (is_convective)
    {
      axis.assign(std::size_t{at.size} * dim, 0.);
      std::fill_n(&axis[std::size_t{at.size} * d], at.size, 1.);
      PointBatch<T> along = at;
      along.normal = axis.data();
      original.convective_terms(along, along, carried.data());
    }
    for (std::size_t i = 0; i < field; ++i)
      mix<T>(flux[d * field + i], k[i / at.size] * at.grad_u[d * field + i] - carried[i]);
  }
}

template <typename T>
void BlendedDiffusion::diffuse(const PointBatch<T> &at, const T *jump,
                               const ViscousTerms<T> &terms) const
{
  if (blend < 1.)
    original.viscous_terms(at, jump, terms);
  const std::size_t field = k.size() * at.size;
  for (std::size_t i = 0; i < field; ++i)
  {
    const double own = k[i / at.size];
    T slope = 0.;
    for (int d = 0; d < dim; ++d)
    {
      const Pack normal = at.normal[d * at.size + i % at.size];
      slope += normal * at.grad_u[d * field + i];
      mix<T>(terms.jump_flux[d * field + i], own * normal * jump[i]);
    }
    mix<T>(terms.normal_flux[i], own * slope);
    mix<T>(terms.diffusivity[i], own);
  }
}

template class GenericPhysics<BlendedDiffusion>;
} // namespace residua
