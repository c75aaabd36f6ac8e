#include "formula/enclosure.h"

#include "formula/kernels.h"
#include "formula/program.h"
#include "formula/table_breaks.h"

#include <initializer_list>
#include <limits>

namespace residua::formula
{
namespace
{
/// A break within this share of the box from its side is taken to lie on the side.
constexpr double margin = 1e-9;

/// 1 / (c + exp(a)) = (1 - tanh((a - log c) / 2)) / 2c, whose poles are not so near as they seem
/// from the range of the sum.
NodeId inverse_of(Graph &graph, const NodeId id)
{
  const Node sum = graph[id];
  const double c =
      sum.operation == Operation::add ? graph.constant_value(sum.operands[0]).value_or(0.) : 0.;
  if (c <= 0. || graph[sum.operands[1]].operation != Operation::exp)
    return graph.apply(Operation::power, id, graph.constant(-1.));
  const auto affine = [&](const double offset, const double factor, const NodeId x)
  {
    return graph.apply(Operation::add, graph.constant(offset),
                       graph.apply(Operation::multiply, graph.constant(factor), x));
  };
  return affine(0.5 / c, -0.5 / c,
                graph.apply(Operation::tanh,
                            affine(-0.5 * std::log(c), 0.5, graph[sum.operands[1]].operands[0])));
}

/// The same function in fewer kinds of operation. Conditions compare their first operand with 0.
NodeId reduced(Graph &graph, const Operation operation, const Operands &operands)
{
  const NodeId a = operands[0];
  const NodeId b = operands[1];
  const auto product = [&](const NodeId x, const NodeId y)
  { return graph.apply(Operation::multiply, x, y); };
  const auto inverse = [&](const NodeId x) { return inverse_of(graph, x); };
  const auto compared = [&](const Operation how, const NodeId x, const NodeId y)
  { return graph.apply(how, graph.apply(Operation::subtract, x, y), graph.constant(0.)); };
  const auto truth = [&](const NodeId x)
  {
    return is_condition(graph[x].operation) ? x
                                            : compared(Operation::not_equal, x, graph.constant(0.));
  };
  switch (operation)
  {
  case Operation::chain:
    return product(a, b);
  case Operation::divide:
    return product(a, inverse(b));
  case Operation::tan:
    return product(graph.apply(Operation::sin, a), inverse(graph.apply(Operation::cos, a)));
  case Operation::power:
    if (const double base = graph.constant_value(a).value_or(0.);
        base < 0. && !graph.constant_value(b))
      return product(graph.apply(Operation::cos, product(graph.constant(M_PI), b)),
                     graph.apply(Operation::exp, product(graph.constant(std::log(-base)), b)));
    return graph.constant_value(b)
               ? graph.apply(operation, a, b)
               : graph.apply(Operation::exp, product(b, graph.apply(Operation::log, a)));
  case Operation::less:
  case Operation::less_or_equal:
  case Operation::equal:
  case Operation::not_equal:
    return compared(operation, a, b);
  case Operation::logical_and:
    return graph.apply(Operation::select, truth(a), truth(b), graph.constant(0.));
  case Operation::logical_or:
    return graph.apply(Operation::select, truth(a), graph.constant(1.), truth(b));
  case Operation::select:
    return graph.apply(operation, truth(a), b, operands[2]);
  case Operation::min:
  case Operation::max:
    return graph.apply(operation, a, b, compared(Operation::less, a, b));
  default:
    return graph.apply(operation, a, b, operands[2]);
  }
}

double total_variation(const Enclosure &a)
{
  return a.variation(0) + a.variation(1) + a.variation(2) + a.variation(Enclosure::parameters);
}

/// An operand, with the range of the derivative by it.
struct Operand
{
  const Enclosure &values;
  Range slopes;
};

/// The chain rule.
Enclosure composed(const double centre, const Range range,
                   const std::initializer_list<Operand> operands)
{
  Enclosure f = {std::clamp(bounded(centre), range.low, range.high), range};
  double largest = 0.;
  for (const auto &[a, slopes] : operands)
  {
    const double middle = slopes.middle();
    for (std::size_t i = 0; i < f.slopes.size(); ++i)
    {
      f.slopes[i] = bounded(f.slopes[i] + middle * a.slopes[i]);
      f.spreads[i] = bounded(f.spreads[i] + std::abs(middle) * a.spreads[i] +
                             0.5 * slopes.width() * a.variation(static_cast<int>(i)));
    }
    const double inherited = slopes.magnitude() * a.remainder;
    f.remainder += inherited;
    f.noise += slopes.magnitude() * a.noise;
    if (inherited > largest)
    {
      largest = inherited;
      f.cut = a.cut;
    }
    if (slopes.magnitude() > 0.)
    {
      f.roughness = std::max(f.roughness, a.roughness);
      f.is_broken = f.is_broken || a.is_broken;
    }
  }
  if (const double reach = total_variation(f); !f.is_broken)
    f.range = {std::max(range.low, f.centre - reach), std::min(range.high, f.centre + reach)};
  f.remainder = std::min(f.remainder, f.range.width());
  return f;
}

/// Whether `a` rises or falls steadily along that direction, and changes along no other.
bool is_plane(const Enclosure &a, const int i)
{
  return total_variation(a) <= (1. + margin) * a.variation(i) &&
         a.spreads[i] < 0.3 * std::abs(a.slopes[i]);
}

/// Where `a` passes a level, if that is a plane across one direction; else through the middle.
Enclosure::Cut cut_at(const Enclosure &a, const double level)
{
  if (a.roughness > 0.1 && a.remainder > 0.)
    return a.cut;
  const int i = a.steepest();
  const double position = (level - a.centre) / a.slopes[i];
  return {i, is_plane(a, i) && std::abs(position) < 1. - 0.5 * margin ? position : 0.};
}

void add_roughness(Enclosure &f, const double share, const Enclosure::Cut cut)
{
  const double own = share * f.range.width();
  if (own >= f.remainder)
    f.cut = cut;
  f.remainder = std::min(f.remainder + own, f.range.width());
  f.roughness = std::max(f.roughness, share);
}

/// rho^-degree, for the ellipse about the box that touches a singularity at this distance beyond
/// its end, and so far from the real axis. Both are in half widths.
double share_of_pole(const double distance, const double lift, const unsigned degree)
{
  const double along = distance > 0. ? 1. + distance : 0.;
  const double axis = 0.5 * (std::hypot(along - 1., lift) + std::hypot(along + 1., lift));
  return std::pow(axis + std::sqrt(std::max(axis * axis - 1., 0.)), -1. * degree);
}

/// The last Chebyshev coefficient of exp(phase s), by Stirling's formula.
double share_of_wave(const double phase, const unsigned degree)
{
  return std::pow(std::min(1., M_E * phase / (2. * degree)), degree);
}

/// Without the values that a continuous function takes only at the sides of the box, or only where
/// it touches 0.
Range core_of(const Enclosure &a)
{
  if (a.is_broken || a.range.width() == 0.)
    return a.range;
  double inset = std::numeric_limits<double>::min() + std::min(a.noise, 1e-3 * a.range.width());
  for (std::size_t i = 0; i < a.slopes.size(); ++i)
    inset += 2. * margin * std::max(std::abs(a.slopes[i]) - a.spreads[i], 0.);
  return {a.range.low + inset, a.range.high - inset};
}

/// One of two functions.
Enclosure either(const Enclosure &choice, const Enclosure &b, const Enclosure &c)
{
  if (choice.range.width() == 0.)
    return choice.centre != 0. ? b : c;
  Enclosure f = b.remainder > c.remainder ? b : c;
  f.centre = choice.centre != 0. ? b.centre : c.centre;
  f.range = b.range.hull(c.range);
  f.roughness = std::max(b.roughness, c.roughness);
  f.is_broken = true;
  for (int i = 0; i <= Enclosure::parameters; ++i)
  {
    f.slopes[i] = 0.;
    f.spreads[i] =
        std::max({b.variation(i), c.variation(i), choice.variation(i) > 0. ? f.range.width() : 0.});
  }
  if (choice.remainder > 0.)
    add_roughness(f, 1., choice.cut);
  return f;
}

Enclosure smooth(const Operation operation, const Enclosure &a, const double exponent,
                 const unsigned degree)
{
  const double variation = a.variation(a.steepest());
  // At a tenth of the box from a pole, x^-0.9 has about its mean.
  const double gap = 0.1 * std::min(variation > 0. ? variation : INFINITY, a.range.width());
  Range range = a.range;
  for (double *end : {&range.low, &range.high})
    *end = std::abs(*end) <= std::min(a.noise, 1e-3 * a.range.width()) ? 0. : *end;
  const Behaviour function = behaviour_of(operation, range, exponent, gap);
  Enclosure f =
      composed(compute(operation, {a.centre, exponent}), function.values, {{a, function.slopes}});
  if (variation == 0. || f.range.width() == 0.)
    return f;
  const double distance = range.distance(function.pole);
  double share = function.rate > 0. ? share_of_wave(function.rate * variation, degree) : 0.;
  const bool holds_pole = distance == 0. && function.lift == 0.;
  if (std::isfinite(distance))
    share = std::max(share, share_of_pole(distance / variation, function.lift / variation, degree));
  Enclosure::Cut cut = cut_at(
      a, holds_pole && range.low < function.pole && range.high > function.pole ? function.pole
                                                                               : a.centre);
  // Towards a pole on a side of the box, pieces may shrink by four.
  if (const int i = cut.direction;
      function.lift == 0. && distance <= margin * variation && cut.position == 0. && is_plane(a, i))
    cut.position = std::copysign(0.5, (function.pole - a.centre) * a.slopes[i]);
  add_roughness(f, share, cut);
  return f;
}

/// A condition, a sign or a rounding.
Enclosure stepped(const Operation operation, const Enclosure &a)
{
  const Range core = core_of(a);
  const auto at = [&](const double value) { return compute(operation, {value, 0.}); };
  Enclosure f = {at(a.centre), Range::between(at(core.low), at(core.high))};
  const bool rounds = operation > Operation::sign;
  if (!rounds && core.distance(0.) == 0.)
    f.range = f.range.hull({at(0.), at(0.)});
  if (f.range.width() == 0.)
    return Enclosure::constant(f.range.low);

  const double offset = operation == Operation::round ? 0.5 : 0.;
  const double level = rounds
                           ? std::clamp(std::round(a.centre + offset), std::ceil(core.low + offset),
                                        std::floor(core.high + offset)) -
                                 offset
                           : 0.;
  f.is_broken = true;
  for (int i = 0; i <= Enclosure::parameters; ++i)
    f.spreads[i] = a.variation(i) > 0. ? f.range.width() : 0.;
  if (a.variation(a.steepest()) > 0.)
    add_roughness(f, 1., cut_at(a, level));
  return f;
}

Enclosure angle(const Enclosure &y, const Enclosure &x, const unsigned degree)
{
  const Enclosure &steeper = x.variation(x.steepest()) > y.variation(y.steepest()) ? x : y;
  const double variation = steeper.variation(steeper.steepest());
  const double distance = std::hypot(x.range.distance(0.), y.range.distance(0.));
  const Range heights = core_of(y);
  const bool jumps = heights.low < 0. && heights.high >= 0. && core_of(x).low < 0.;
  Range range = {-M_PI, M_PI};
  if (!jumps)
    range = Range::between(std::atan2(heights.low, core_of(x).low),
                           std::atan2(heights.low, core_of(x).high))
                .hull(Range::between(std::atan2(heights.high, core_of(x).low),
                                     std::atan2(heights.high, core_of(x).high)));
  const Range inverse_square = behaviour_of(Operation::power, x.range.squared() + y.range.squared(),
                                            -1., 0.1 * variation * variation)
                                   .values;
  Enclosure f = composed(std::atan2(y.centre, x.centre), range,
                         {{y, x.range * inverse_square}, {x, -y.range * inverse_square}});
  if (jumps)
    return either(stepped(Operation::less, y), {f.centre, range}, {f.centre, range});
  if (variation > 0.)
    add_roughness(f, share_of_pole(0., distance / variation, degree), {steeper.steepest(), 0.});
  return f;
}

/// Adds what the kinks and jumps along one axis of a table do to its values `f`.
void add_breaks(Enclosure &f, const TableBreaks &breaks, const Operand &argument,
                const unsigned degree)
{
  const Enclosure &a = argument.values;
  const Range core = core_of(a);
  const double variation = a.variation(a.steepest());
  if (const std::optional<double> corner = breaks.corner_in(core))
  {
    f.is_broken = true;
    if (variation == 0.)
      return;
    const double from_a_line = 0.5 * argument.slopes.width() * variation;
    add_roughness(f, breaks.jumps_in(core) ? 1. : std::min(1., from_a_line / f.range.width()),
                  cut_at(a, *corner));
    f.roughness = 1.;
  }
  // A curve makes less than a wave between its corners.
  else if (const std::optional<double> length = breaks.length_of_curve(core.middle());
           length && variation > 0.)
    add_roughness(f, share_of_wave(2. * M_PI * variation / *length, degree), cut_at(a, a.centre));
}

Enclosure tabulated(const Table &table, const std::array<const Enclosure *, 3> &arguments,
                    const unsigned degree)
{
  Table::Box box;
  Table::Arguments centre = {};
  for (std::size_t axis = 0; axis < table.axes(); ++axis)
  {
    box[axis] = core_of(*arguments[axis]);
    centre[axis] = arguments[axis]->centre;
  }
  const Range range = table.range_on(box);
  if (range.width() == 0.)
    return Enclosure::constant(range.low);

  std::array<Range, 3> slopes;
  for (std::size_t axis = 0; axis < table.axes(); ++axis)
  {
    if (box[axis].width() > 0. && table.derivative(axis))
      slopes[axis] = table.derivative(axis)->range_on(box);
    // As steep as it takes to reach all values from the centre.
    if (table.breaks(axis).jumps_in(box[axis]))
      slopes[axis] = slopes[axis] + Range{-2., 2.} * (range.width() / box[axis].width());
  }
  const std::array<Operand, 3> operands = {
      {{*arguments[0], slopes[0]}, {*arguments[1], slopes[1]}, {*arguments[2], slopes[2]}}};
  Enclosure f = composed(table(centre), range, {operands[0], operands[1], operands[2]});
  for (std::size_t axis = 0; axis < table.axes(); ++axis)
    add_breaks(f, table.breaks(axis), operands[axis], degree);
  return f;
}
} // namespace

int Enclosure::steepest() const
{
  int best = 0;
  for (int i = 1; i < parameters; ++i)
    best = variation(i) > (1. + 1e-6) * variation(best) ? i : best;
  return best;
}

Encloser::Encloser(const Formula &formula)
{
  if (formula.size() == 0)
    return;
  Graph rewritten;
  roots = rewritten.copy(formula.compiled()->graph, formula.compiled()->components,
                         [&](const Operation operation, const Operands &operands)
                         { return reduced(rewritten, operation, operands); });
  Graph graph;
  roots = graph.copy(rewritten, roots);
  for (NodeId id = 0; id < graph.size(); ++id)
  {
    const Node &node = nodes.emplace_back(graph[id]);
    values.push_back(Enclosure::constant(bounded(node.value)));
    if (node.operation == Operation::power)
    {
      const Behaviour power =
          behaviour_of(node.operation, {1., 2.}, nodes[node.operands[1]].value, 0.);
      has_features = has_features || power.rate > 0. || power.pole == 0.;
    }
    else if (node.operation > Operation::power)
      has_features = true;
  }
}

void Encloser::set(const Variable variable, const Enclosure &given)
{
  if (variable <= Variable::t)
    middle[index_of(variable)] = given.centre;
  for (NodeId id = 0; id < nodes.size(); ++id)
    if (nodes[id].operation == Operation::variable && nodes[id].variable == variable)
      values[id] = given;
}

const std::vector<Enclosure> &Encloser::enclose(const unsigned degree)
{
  for (NodeId id = 0; id < nodes.size(); ++id)
    if (nodes[id].operands[0] != no_node)
      values[id] = enclose(nodes[id], degree);
    else if (nodes[id].external)
      values[id] = Enclosure::constant(
          bounded(nodes[id].external->value({middle[0], middle[1], middle[2]}, middle[3])));
  results.clear();
  for (const NodeId root : roots)
    results.push_back(values[root]);
  return results;
}

Enclosure Encloser::enclose(const Node &node, const unsigned degree) const
{
  const auto operand = [&](const std::size_t k) -> const Enclosure &
  { return values[node.operands[node.operands[k] == no_node ? 0 : k]]; };
  const Enclosure &a = operand(0);
  const Enclosure &b = operand(1);
  constexpr Range one = {1., 1.};
  switch (node.operation)
  {
  case Operation::negate:
    return composed(-a.centre, -a.range, {{a, -one}});
  case Operation::add:
    return composed(a.centre + b.centre, a.range + b.range, {{a, one}, {b, one}});
  case Operation::subtract:
    return composed(a.centre - b.centre, a.range + -b.range, {{a, one}, {b, -one}});
  case Operation::multiply:
    return composed(a.centre * b.centre, a.range * b.range, {{a, b.range}, {b, a.range}});
  case Operation::first_argument:
    return b;
  case Operation::look_up:
    return tabulated(*node.table, {&a, &b, &operand(2)}, degree);
  case Operation::select:
    return either(a, b, operand(2));
  case Operation::min:
  case Operation::max:
  {
    const bool is_min = node.operation == Operation::min;
    Enclosure f = either(operand(2), is_min ? a : b, is_min ? b : a);
    f.range = {compute(node.operation, {a.range.low, b.range.low}),
               compute(node.operation, {a.range.high, b.range.high})};
    f.remainder = std::min(f.remainder, f.range.width());
    return f;
  }
  case Operation::abs:
  {
    Enclosure f =
        either(stepped(Operation::less, a), composed(-a.centre, -a.range, {{a, -one}}), a);
    f.range = {a.range.distance(0.), a.range.magnitude()};
    f.remainder = std::min(f.remainder, f.range.width());
    return f;
  }
  case Operation::atan2:
    return angle(a, b, degree);
  default:
    return node.operation == Operation::power || node.operation >= Operation::sqrt
               ? smooth(node.operation, a, b.centre, degree)
               : stepped(node.operation, a);
  }
}

const std::vector<Enclosure> &Encloser::enclose_along(const Variable variable, const Range span,
                                                      const unsigned degree)
{
  set(variable, {span.middle(), span, {0.5 * span.width()}});
  return enclose(degree);
}

std::vector<Range> Encloser::ranges_at(const Variable variable,
                                       const std::initializer_list<double> places)
{
  std::vector<Range> ranges;
  for (const double place : places)
  {
    enclose_along(variable, {place, place}, 1);
    for (std::size_t i = 0; i < results.size(); ++i)
      if (ranges.size() == i)
        ranges.push_back(results[i].range);
      else
        ranges[i] = ranges[i].hull(results[i].range);
  }
  return ranges;
}
} // namespace residua::formula
