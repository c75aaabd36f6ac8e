#include "simulation/checks/entropy_contract.h"

#include <residua/entropy.h>

#include <algorithm>

namespace residua
{
std::string fault_in_entropy(const EntropyTerms &entropy, const Problem &problem,
                             const TermProbe &probe)
{
  using Batch = PointBatch<Pack>;
  const std::size_t m = problem.components.size();
  const auto variables = [&](const Batch &at, const Pack *u)
  {
    std::vector<Pack> prepared(std::size_t{entropy.prepared_size()} * at.size);
    std::vector<Pack> w(m * at.size);
    entropy.prepare_points(at.size, u, prepared.data(), w.data());
    return w;
  };
  const auto flux = [&](const Batch &at, const Pack *a, const Pack *b, Pack *result)
  { entropy.central_terms(at.with(a, at.grad_u), at.with(b, at.grad_u), result); };

  if (probe.first_difference([&](const Batch &at, const Pack * /*other*/, Pack *result)
                             { std::copy_n(at.u, m * at.size, result); },
                             [&](const Batch &at, const Pack * /*other*/, Pack *result)
                             { entropy.states_of(at.size, variables(at, at.u).data(), result); }))
    return "state_of() is not the inverse of entropy_variables().";
  if (probe.first_difference([&](const Batch &at, const Pack * /*other*/, Pack *result)
                             { problem.physics->convective_terms(at, at, result); },
                             [&](const Batch &at, const Pack * /*other*/, Pack *result)
                             { flux(at, at.u, at.u, result); }))
    return "between equal states, its two-point flux is not its flux.";
  if (probe.first_difference(
          [&](const Batch &at, const Pack *other, Pack *result) { flux(at, at.u, other, result); },
          [&](const Batch &at, const Pack *other, Pack *result) { flux(at, other, at.u, result); }))
    return "its two-point flux changes if the states are exchanged.";

  // The potential cancels round a triangle of states a, b, c. So (w_b - w_a) . (F_ab - F_ac) is the
  // same with a and c exchanged.
  const auto side = [&](const bool is_exchanged)
  {
    return [&, is_exchanged](const Batch &at, const Pack *b, Pack *result)
    {
      const std::size_t field = m * at.size;
      const Pack *const a = is_exchanged ? b + field : at.u;
      std::vector<Pack> fluxes(2 * field);
      flux(at, a, b, fluxes.data());
      flux(at, at.u, b + field, &fluxes[field]);
      const std::array w = {variables(at, a), variables(at, b)};
      std::fill_n(result, at.size, 0.);
      for (std::size_t i = 0; i < field; ++i)
        result[i % at.size] += (w[1][i] - w[0][i]) * (fluxes[i] - fluxes[field + i]);
    };
  };
  return probe.first_difference(side(false), side(true))
             ? "its two-point flux does not conserve the entropy of its entropy variables."
             : "";
}
} // namespace residua
