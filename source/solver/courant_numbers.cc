#include "solver/courant_numbers.h"

#include <algorithm>

namespace residua
{
namespace
{
/// A uniform stream first meets the walls as a wave, which long steps would take to vacuum.
constexpr double from_afar = 10.;
constexpr double from_nearby = 1e3;
constexpr double explicit_limit = 1.;
/// Beyond this all steps are alike, so a cut starts from here.
constexpr double before_cut = 1e5;
/// While some cells cannot follow, longer steps only lead the others astray.
constexpr double beside_cut_cells = 1e3;
/// In a closed domain, only the mass term keeps the matrix regular. It must stay above round-off.
constexpr double longest_if_closed = 1e10;
} // namespace

CourantNumbers::CourantNumbers(const unsigned cells, const bool is_far, const bool is_closed)
  : courant(is_far ? from_afar : from_nearby)
  , longest(is_closed ? longest_if_closed : 1e15)
  , cautions(cells)
{
}

void CourantNumbers::set_mach_number(const double mach_)
{
  mach = std::clamp(mach_, 1e-6, 1.);
}

double CourantNumbers::inverse(const unsigned cell) const
{
  return std::max(inverse(), cautions[cell]);
}

/// Steps grow as the residual falls (switched evolution relaxation). They at least double, since a
/// transient may raise it, and a much damped one is cut.
void CourantNumbers::adapt(const double damping, const double ratio, const bool was_cut)
{
  if (damping == 1. && was_cut)
    courant = std::min(courant, beside_cut_cells) * (ratio < 1.2 ? 2. : 0.7);
  else if (damping == 1.)
    courant =
        std::min(longest, courant * std::clamp(2. / ratio, 2., 10.) * (ratio < 1. ? 1.5 : 1.));
  else if (damping < 0.3)
    cut(damping > 0. ? 0.3 : 0.1);
}

void CourantNumbers::adapt_cell(const unsigned cell, const double share)
{
  if (share < 0.5)
    cautions[cell] = std::clamp(4. * inverse(cell), 1e-2, 10.);
  else if (share == 1.)
    cautions[cell] = cautions[cell] > 1e-3 ? 0.3 * cautions[cell] : 0.;
}

bool CourantNumbers::shorten()
{
  if (courant < explicit_limit)
    return false;
  cut(0.1);
  return true;
}

void CourantNumbers::restart()
{
  courant = explicit_limit;
}

void CourantNumbers::cut(const double factor)
{
  courant = factor * std::min(courant, before_cut / mach);
}
} // namespace residua
