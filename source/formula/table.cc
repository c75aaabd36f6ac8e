#include "formula/table.h"

#include "base/ledger.h"
#include "formula/table_bounds.h"
#include "formula/table_breaks.h"

#include <utility>

namespace residua::formula
{
namespace
{
template <std::size_t axes>
double interpolate(const double *const values, const Table::Place *const places,
                   const std::size_t *const strides)
{
  if constexpr (axes == 0)
    return *values;
  else
  {
    const auto at = [&](const std::size_t knot)
    { return interpolate<axes - 1>(values + knot * *strides, places + 1, strides + 1); };
    const auto [cell, share] = *places;
    if (share == 1.)
      return at(cell + 1);
    const double lower = at(cell);
    return share == 0. ? lower : lower + share * (at(cell + 1) - lower);
  }
}
} // namespace

Table::Table(std::vector<std::vector<double>> knots, std::vector<double> values, std::string name)
  : grid(std::move(knots))
  , data(std::move(values))
  , title(std::move(name))
{
  std::size_t count = data.size();
  for (std::size_t axis = 0; axis < axes(); ++axis)
  {
    strides[axis] = count /= grid[axis].size();
    cells_per_length[axis] = static_cast<double>(grid[axis].size() - 1) / span(axis).width();
  }
}

std::shared_ptr<const Table> Table::alternating_at(const std::vector<double> &positions)
{
  std::vector<double> knots;
  std::vector<double> values;
  for (const double position : positions)
  {
    const double before = values.empty() ? -1. : values.back();
    knots.insert(knots.end(), {position, position});
    values.insert(values.end(), {before, -before});
  }
  return std::make_shared<const Table>(std::vector<std::vector<double>>{knots}, values);
}

std::vector<std::size_t> Table::lines_along(const std::size_t axis) const
{
  std::vector<std::size_t> starts;
  for (std::size_t outer = 0; outer < data.size(); outer += grid[axis].size() * strides[axis])
    for (std::size_t inner = 0; inner < strides[axis]; ++inner)
      starts.push_back(outer + inner);
  return starts;
}

Table::Place Table::locate(const std::size_t axis, const double argument) const
{
  const std::vector<double> &x = grid[axis];
  const std::size_t last = x.size() - 2;
  if (argument >= x.back())
    return {last, 1.};
  if (!(argument >= x.front()))
    return {0, std::isnan(argument) ? argument : 0.};
  // Evenly spaced knots need no search.
  auto cell = static_cast<std::size_t>(
      std::min(static_cast<double>(last), (argument - x.front()) * cells_per_length[axis]));
  if (argument < x[cell] || argument >= x[cell + 1])
    cell = std::upper_bound(x.begin(), x.end(), argument) - x.begin() - 1;
  return {cell, (argument - x[cell]) / (x[cell + 1] - x[cell])};
}

double Table::at(const Places &places) const
{
  if (axes() == 1)
    return interpolate<1>(data.data(), places.data(), strides.data());
  return axes() == 2 ? interpolate<2>(data.data(), places.data(), strides.data())
                     : interpolate<3>(data.data(), places.data(), strides.data());
}

double Table::operator()(const Arguments &arguments) const
{
  Places places;
  for (std::size_t axis = 0; axis < axes(); ++axis)
    places[axis] = locate(axis, arguments[axis]);
  return at(places);
}

std::uint32_t Table::checksum() const
{
  const auto bytes = [](const std::vector<double> &numbers)
  {
    return std::string_view(reinterpret_cast<const char *>(numbers.data()),
                            numbers.size() * sizeof(double));
  };
  std::uint32_t sum = residua::checksum(bytes(data));
  for (const std::vector<double> &x : grid)
    sum = residua::checksum(bytes(x), sum);
  return sum;
}

/// The slopes are a table too, which jumps at every knot.
std::shared_ptr<const Table> Table::differentiate(const std::size_t axis) const
{
  const std::vector<double> &x = grid[axis];
  // On a boundary at the table's end, the slope is to be that from within.
  const double round_off = 1e-14 * span(axis).magnitude();
  std::vector<double> edges = {x.front() - round_off};
  for (std::size_t i = 0; i + 1 < x.size(); ++i)
    if (x[i] < x[i + 1])
      edges.insert(edges.end(), {edges.back(), x[i + 1]});
  edges.back() += round_off;
  edges.push_back(edges.back());

  const std::size_t step = strides[axis];
  std::vector<double> slopes(data.size() / x.size() * edges.size());
  for (const std::size_t start : lines_along(axis))
  {
    const std::size_t inner = start % step;
    double *next = &slopes[(start - inner) / x.size() * edges.size() + inner];
    for (std::size_t i = 0; i + 1 < x.size(); ++i)
      if (const double *const value = &data[start + i * step]; x[i] < x[i + 1])
      {
        next[step] = next[2 * step] = bounded((value[step] - value[0]) / (x[i + 1] - x[i]));
        next += 2 * step;
      }
  }
  if (std::all_of(slopes.begin(), slopes.end(), [](const double slope) { return slope == 0.; }))
    return nullptr;
  std::vector<std::vector<double>> knots = grid;
  knots[axis] = std::move(edges);
  return std::make_shared<const Table>(std::move(knots), std::move(slopes));
}

const std::shared_ptr<const Table> &Table::derivative(const std::size_t axis) const
{
  return derivatives[axis].get([&] { return differentiate(axis); });
}

const TableBreaks &Table::breaks(const std::size_t axis) const
{
  return *all_breaks[axis].get([&] { return std::make_shared<const TableBreaks>(*this, axis); });
}

Range Table::range_on(const Box &box) const
{
  return bounds.get([&] { return std::make_shared<const TableBounds>(*this); })->on(box);
}
} // namespace residua::formula
