#include "quadrature/bisection.h"

namespace residua
{
using formula::Enclosure;

namespace
{
/// Smooth data take the fewest points on few pieces of a high degree.
constexpr unsigned highest_degree = 16;
/// As a share of the region. Thinner pieces would have too few digits to extrapolate from.
constexpr double thinnest = 1e-10;
/// No degree helps across a jump.
constexpr unsigned lowest_degree = 3;
} // namespace

DataSearch::Bisection::Bisection(DataSearch &search_, const unsigned region, const Floors &floors_,
                                 const std::size_t most_pieces)
  : search(search_)
  , floors(floors_)
  , components(search.data.size())
{
  result.region = region;
  parents = {0};
  add(Piece::of(search.regions[region]));
  do
    add_up();
  while (cut_the_worst(most_pieces));
  choose_degrees();
}

double DataSearch::Bisection::size_of(const Enclosure &values, const double offset)
{
  return std::min(std::abs(values.centre), std::abs(values.centre - offset) + values.range.width());
}

void DataSearch::Bisection::add(Piece piece)
{
  const Placement place = search.enter(search.regions[result.region], piece);
  const bool is_first = result.pieces.empty();
  if (is_first)
    finest = 1e-13 * std::max({search.mesh.coarse->diameter(), place.x[0].range.magnitude(),
                               place.x[1].range.magnitude(), place.x[2].range.magnitude()});
  piece.widths = place.widths;
  const std::vector<Enclosure> &all = search.encloser.enclose(highest_degree);
  for (unsigned c = 0; c < components; ++c)
  {
    const Enclosure &values = all[c];
    const double size = size_of(values, is_first ? values.centre : findings[c].centre);
    const double factor = floors.factor(c, thickness(place.widths));
    findings.push_back(
        {search.raised(size) * place.measure,
         values.centre,
         factor * values.range.width(),
         factor * values.remainder,
         values.cut,
         values.is_broken && values.remainder > 0.,
         {values.variation(0) > 0., values.variation(1) > 0., values.variation(2) > 0.}});
  }
  measures.push_back(place.measure);
  result.pieces.push_back(piece);
}

void DataSearch::Bisection::cut(const unsigned number, const Enclosure::Cut where)
{
  Piece lower = result.pieces[number];
  Piece upper = lower;
  const int d = where.direction;
  lower.high[d] = upper.low[d] =
      lower.low[d] + 0.5 * (1. + where.position) * (lower.high[d] - lower.low[d]);
  result.pieces[number].cut = d;
  result.pieces[number].first_part = static_cast<unsigned>(result.pieces.size());
  parents.resize(result.pieces.size() + 2, number);
  add(lower);
  add(upper);
}

bool DataSearch::Bisection::can_cut(const unsigned number, const int direction) const
{
  const Piece &piece = result.pieces[number];
  return piece.widths[direction] > finest &&
         piece.high[direction] - piece.low[direction] > thinnest;
}

/// The remainder is taken to fall geometrically with the degree, from the width of the range.
void DataSearch::Bisection::choose_degrees()
{
  const double leaves = 0.5 * static_cast<double>(result.pieces.size() + 1);
  for (unsigned number = 0; number < result.pieces.size(); ++number)
    for (unsigned c = 0; result.pieces[number].is_leaf() && c < components; ++c)
    {
      const Finding &own = finding(number, c);
      const double wanted = allowed[c] / (leaves * measures[number] * search.raised(own.width));
      double share = 0.5;
      if (own.is_broken || wanted >= 1.)
        share = 0.;
      else if (own.remainder > 0.)
        share =
            std::log(wanted) / std::log(search.raised(std::min(own.remainder / own.width, 0.5)));
      const auto degree =
          static_cast<unsigned>(std::ceil(std::clamp(share, 0., 1.) * highest_degree));
      for (int d = 0; d < 3; ++d)
        if (unsigned &chosen = result.pieces[number].degrees[d]; own.varies[d])
          chosen = std::max(
              {chosen, degree, wanted < 1. && !own.is_broken ? 2 * lowest_degree : lowest_degree});
    }
}

void DataSearch::Bisection::weigh(const unsigned number, const double factor)
{
  Piece &piece = result.pieces[number];
  piece.weight *= factor;
  for (unsigned part = 0; !piece.is_leaf() && part < 2; ++part)
    weigh(piece.first_part + part, factor);
}

/// Towards the plane pole of a power, the pieces hold a geometric series, whose last term can stand
/// for the rest. A twentieth of the integral of x^-0.9 lies within round-off of 0.
void DataSearch::Bisection::extrapolate(const unsigned tail)
{
  std::array<unsigned, 3> terms = {};
  unsigned inner = tail;
  for (unsigned &term : terms)
  {
    if (inner == 0 || std::abs(measures[inner] / measures[parents[inner]] - 0.25) > 0.01)
      return;
    term = 2 * result.pieces[parents[inner]].first_part + 1 - inner;
    inner = parents[inner];
  }
  unsigned worst = 0;
  for (unsigned c = 1; c < components; ++c)
    worst = hidden(tail, c) / allowed[c] > hidden(tail, worst) / allowed[worst] ? c : worst;
  const auto ratio_of = [&](const unsigned c, const std::size_t k)
  {
    return finding(terms[k], c).centre * measures[terms[k]] /
           (finding(terms[k + 1], c).centre * measures[terms[k + 1]]);
  };
  const double ratio = ratio_of(worst, 0);
  if (!(ratio > 0. && ratio < 0.99))
    return;
  weigh(tail, 0.);
  weigh(terms[0], 1. / (1. - ratio));
  for (unsigned c = 0; c < components; ++c)
  {
    const double spread = std::abs(ratio_of(c, 0) - ratio) + std::abs(ratio_of(c, 1) - ratio);
    const double doubt = std::min(1., spread / (1. - ratio));
    findings[tail * components + c].remainder *= doubt;
    if (c == worst)
      result.pieces[terms[0]].doubt = doubt;
  }
}

void DataSearch::Bisection::add_up()
{
  held.assign(components, 0.);
  for (unsigned number = 0; number < result.pieces.size(); ++number)
    for (unsigned c = 0; result.pieces[number].is_leaf() && c < components; ++c)
      held[c] += finding(number, c).size;
  allowed.resize(components);
  for (unsigned c = 0; c < components; ++c)
    allowed[c] = std::max({search.raised(search.scrutiny.of_pieces) * held[c],
                           floors.missed[c] / floors.regions, 1e-290});
}

bool DataSearch::Bisection::cut_the_worst(const std::size_t most_pieces)
{
  struct Candidate
  {
    unsigned number = 0;
    double excess = 0.;
    Enclosure::Cut where = {};
  };
  // Cuts along a plane jump or pole come to an end by themselves.
  const bool only_planes = result.pieces.size() >= 2 * most_pieces;
  std::vector<Candidate> candidates;
  double sum = 0.;
  double worst = 0.;
  for (unsigned number = 0; number < result.pieces.size(); ++number)
  {
    Candidate own = {number};
    for (unsigned c = 0; result.pieces[number].is_leaf() && c < components; ++c)
      if (const double excess = formula::bounded(hidden(number, c) / allowed[c]);
          excess > own.excess && !(only_planes && finding(number, c).cut.position == 0.) &&
          can_cut(number, finding(number, c).cut.direction))
        own = {number, excess, finding(number, c).cut};
    if (own.excess > 0.)
      candidates.push_back(own);
    sum += own.excess;
    worst = std::max(worst, own.excess);
  }
  if (sum <= 1. || result.pieces.size() >= 2 * most_pieces + 200)
    return false;
  for (const Candidate &candidate : candidates)
    if (candidate.excess >= std::max(0.1 * worst, 1. / static_cast<double>(candidates.size())))
      cut(candidate.number, candidate.where);
  return true;
}

Subdivision DataSearch::Bisection::conclude(const std::vector<double> &whole)
{
  for (unsigned number = 0; search.scrutiny.power == 1 && number < result.pieces.size(); ++number)
    if (const Piece &piece = result.pieces[number];
        piece.is_leaf() && number > 0 && !can_cut(number, result.pieces[parents[number]].cut) &&
        measures[number] < 0.3 * measures[parents[number]])
      extrapolate(number);
  for (unsigned c = 0; c < components; ++c)
  {
    formula::Range seen = {findings[c].centre, findings[c].centre};
    for (unsigned number = 0; number < result.pieces.size(); ++number)
      seen = seen.hull({finding(number, c).centre, finding(number, c).centre});
    double at_singularity = 0.;
    double unseen = 0.;
    double left = 0.;
    for (unsigned number = 0; number < result.pieces.size(); ++number)
      if (const Finding &own = finding(number, c); result.pieces[number].is_leaf())
      {
        left += hidden(number, c);
        if (own.remainder > 0. && !can_cut(number, own.cut.direction))
        {
          at_singularity += hidden(number, c);
          // A Gauss rule sees a quarter of x^-0.9.
          if (hidden(number, c) > 0.1 * own.size)
            result.pieces[number].doubt = 3.;
        }
        else if (own.remainder > 10. * std::max(seen.width(), seen.magnitude()))
          unseen += hidden(number, c);
      }
    if (left <= allowed[c])
      continue;
    result.doubt = std::max(result.doubt, std::min(left / held[c], 1.));
    if (unseen > std::max(0.1 * held[c], 1e-3 * whole[c]))
      result.outcome = Subdivision::Outcome::blind;
    else if (at_singularity > 0.5 * left && result.outcome != Subdivision::Outcome::blind)
      result.outcome = Subdivision::Outcome::singular;
  }
  return std::move(result);
}
} // namespace residua
