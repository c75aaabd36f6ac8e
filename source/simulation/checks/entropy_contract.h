#pragma once

#include "simulation/checks/term_probe.h"

namespace residua
{
/// What is untrue of an equation's entropy variables and two-point flux, or nothing. All ranks must
/// call it.
std::string fault_in_entropy(const EntropyTerms &entropy, const Problem &problem,
                             const TermProbe &probe);
} // namespace residua
