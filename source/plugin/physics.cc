#include <residua/physics.h>

#include <algorithm>

namespace residua
{
namespace
{
/// From H(u, u) = F(u) n. The wave speed counts as a constant.
template <typename T>
void lax_friedrichs(const Physics &physics, const PointBatch<T> &inner, const PointBatch<T> &outer,
                    T *flux)
{
  const std::size_t field = physics.components().size() * inner.size;
  std::vector<T> other(field);
  physics.convective_terms(inner, inner, flux);
  physics.convective_terms(outer, outer, other.data());

  std::vector<Pack> state(field);
  std::vector<Pack> speeds(2 * inner.size);
  for (const PointBatch<T> *side : {&inner, &outer})
  {
    for (std::size_t i = 0; i < field; ++i)
      state[i] = Dual(side->u[i]).value;
    physics.wave_speeds(side->template with<Pack>(state.data(), nullptr),
                        &speeds[side == &inner ? 0 : inner.size]);
  }
  for (std::size_t i = 0; i < field; ++i)
  {
    const Pack speed = max(speeds[i % inner.size], speeds[inner.size + i % inner.size]);
    flux[i] = 0.5 * (flux[i] + other[i] + speed * (inner.u[i] - outer.u[i]));
  }
}
} // namespace

Formula spatial_derivative(const Formula &formula, const int direction, const unsigned components)
{
  std::vector<Formula> slopes;
  for (unsigned c = 0; c < components; ++c)
    slopes.push_back(Formula::variable(state_variable((direction + 1) * components + c)));
  return formula.derivative_along(Formula::join(slopes)) +
         formula.derivative(coordinate(direction));
}

std::vector<std::string> with_derivative_names(const std::vector<std::string> &components,
                                               const int dimension)
{
  std::vector<std::string> names = components;
  for (int d = 0; d < dimension; ++d)
    for (const std::string &name : components)
      names.push_back(name + '_' + "xyz"[d]);
  return names;
}

std::vector<std::string> Physics::carried_quantities() const
{
  const std::vector<std::string> names = positive_quantities();
  const auto has = [&](const char *name)
  { return std::find(names.begin(), names.end(), name) != names.end(); };
  if (has("density") && has("pressure"))
    return {"density"};
  return {};
}

void Physics::lax_friedrichs_terms(const PointBatch<Pack> &inner, const PointBatch<Pack> &outer,
                                   Pack *flux) const
{
  lax_friedrichs(*this, inner, outer, flux);
}

void Physics::lax_friedrichs_terms(const PointBatch<Dual> &inner, const PointBatch<Dual> &outer,
                                   Dual *flux) const
{
  lax_friedrichs(*this, inner, outer, flux);
}
} // namespace residua
