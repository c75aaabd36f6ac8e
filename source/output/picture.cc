#include "output/picture.h"

#include "base/collectives.h"
#include "output/slice.h"
#include "output/vtu_encoding.h"
#include "space/tensor_product.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace residua
{
namespace
{
/// A cell that shows in the picture, and its bounds there.
struct Shown
{
  unsigned cell = 0;
  std::array<double, 2> lower = {};
  std::array<double, 2> upper = {};
  /// The side of a square of that area.
  double size = 0.;
};

std::vector<Shown> shown_cells(const LocalMesh &mesh, const double height)
{
  const int dim = mesh.coarse->dimension();
  const std::vector<double> ends =
      mesh.coarse->highest_order() > 1 ? std::vector{0., 0.5, 1.} : std::vector{0., 1.};
  const ReferenceGrid grid = {ends, ends, ends};
  std::vector<Shown> shown;
  std::vector<MappedPoint> points;
  for (unsigned cell = 0; cell < mesh.owned; ++cell)
  {
    mesh.coarse->map(mesh.cells[cell], grid, points);
    Coordinates lower = points[0].x;
    Coordinates upper = lower;
    for (const MappedPoint &point : points)
      for (int d = 0; d < 3; ++d)
      {
        lower[d] = std::min(lower[d], point.x[d]);
        upper[d] = std::max(upper[d], point.x[d]);
      }
    const double width = upper[0] - lower[0];
    if (dim < 3 || (lower[2] < height && height <= upper[2]))
      shown.push_back({cell,
                       {lower[0], lower[1]},
                       {upper[0], upper[1]},
                       dim == 1 ? width : std::sqrt(width * (upper[1] - lower[1]))});
  }
  return shown;
}

/// Squares of one side, each of which stands for the smaller cells in it.
struct Squares
{
  /// Returns false if the squares and the larger cells are more than `most`.
  bool cover(const std::vector<Shown> &shown, const std::size_t most)
  {
    cells.clear();
    std::size_t large = 0;
    for (const Shown &cell : shown)
    {
      const auto index = [&](const double x)
      { return static_cast<std::int64_t>(std::floor(x / side)); };
      const auto last = [&](const int d)
      { return index(std::max(cell.upper[d] - 0.5 * side, cell.lower[d])); };
      if (cell.size >= side)
        ++large;
      else
        for (std::int64_t i = index(cell.lower[0]); i <= last(0) && cells.size() <= most; ++i)
          for (std::int64_t j = index(cell.lower[1]); j <= last(1) && cells.size() <= most; ++j)
            cells.try_emplace({i, j}, cell.cell);
      if (large + cells.size() > most)
        return false;
    }
    return true;
  }

  double side = 0.;
  std::map<std::array<std::int64_t, 2>, unsigned> cells;
};

/// Leaves at most `most` cells and squares.
Squares merge_small_cells(std::vector<Shown> &shown, const std::size_t most)
{
  Squares squares;
  if (shown.size() <= most)
    return squares;
  std::vector<double> sizes(shown.size());
  std::transform(shown.begin(), shown.end(), sizes.begin(),
                 [](const Shown &cell) { return cell.size; });
  std::nth_element(sizes.begin(), sizes.end() - most, sizes.end());
  for (squares.side = std::max(2. * *(sizes.end() - most),
                               1e-6 * *std::max_element(sizes.begin(), sizes.end()) + 1e-300);
       !squares.cover(shown, most);)
    squares.side *= 1.5;
  shown.erase(std::remove_if(shown.begin(), shown.end(),
                             [&](const Shown &cell) { return cell.size < squares.side; }),
              shown.end());
  return squares;
}

class PatchMaker
{
public:
  PatchMaker(const Space &space_, const Vector &u_, const Formula &fields_, const double height_)
    : space(space_)
    , u(u_)
    , fields(fields_)
    , height(height_)
    , dim(space.dimension())
  {
  }

  /// At most.
  std::size_t bytes(const unsigned cell, const int highest_order) const
  {
    const int order = std::min(space.degree(cell), highest_order);
    if (dim == 3)
      return power(order, 2) * (order > 1 ? 3 : 2) * bytes_of_patch(1, 1);
    return bytes_of_patch(order, shape_order(cell, highest_order));
  }

  std::size_t bytes_of_patch(const int value_order, const int shape_order) const
  {
    return 4 + 8 * power(shape_order + 1, std::min(dim, 2)) +
           2 * fields.size() * power(value_order + 1, std::min(dim, 2));
  }

  void add_cell(const unsigned cell, const int highest_order)
  {
    const int order = std::min(space.degree(cell), highest_order);
    const int shape = dim == 3 ? order : shape_order(cell, highest_order);
    const auto degree = static_cast<std::uint8_t>(space.degree(cell));
    space.mesh().coarse->map(space.mesh().cells[cell], even_grid(shape), points);
    if (dim == 3)
      return add_slice(order, points, sample(cell, order), height, degree, patches);
    patches.push_back({degree,
                       static_cast<std::uint8_t>(order),
                       static_cast<std::uint8_t>(shape),
                       15,
                       {},
                       sample(cell, order)});
    patches.back().points.reserve(points.size());
    for (const MappedPoint &point : points)
      patches.back().points.push_back(
          {static_cast<float>(point.x[0]), static_cast<float>(point.x[1])});
  }

  void add_squares(const Squares &squares)
  {
    for (const auto &[place, cell] : squares.cells)
    {
      patches.push_back(
          {static_cast<std::uint8_t>(space.degree(cell)), 0, 1, 0, {}, sample(cell, 0)});
      for (int corner = 0; corner < (dim == 1 ? 2 : 4); ++corner)
        patches.back().points.push_back(
            {static_cast<float>(squares.side * static_cast<double>(place[0] + corner % 2)),
             static_cast<float>(squares.side * static_cast<double>(place[1] + (corner >> 1)))});
    }
  }

  std::vector<Patch> patches;

private:
  int shape_order(const unsigned cell, const int highest_order) const
  {
    return std::min({space.mesh().coarse->order(space.mesh().cells[cell].tree), highest_order, 3});
  }

  const ReferenceGrid &even_grid(const int order)
  {
    ReferenceGrid &grid = grids[order];
    for (int i = static_cast<int>(grid[0].size()); i <= order; ++i)
      for (std::vector<double> &line : grid)
        line.push_back(order > 0 ? 1. * i / order : 0.5);
    return grid;
  }

  std::vector<double> sample(const unsigned cell, const int order)
  {
    Matrix1D &matrix = matrices[{space.degree(cell), order}];
    if (matrix.rows() == 0)
      matrix = values_at(space.degree(cell) + 1, even_grid(order)[0]);
    const std::vector<double> state =
        apply_to_cell({&matrix, &matrix, &matrix}, dim, space.components(), &u[space.offset(cell)]);
    const std::size_t count = power(order + 1, dim);
    std::vector<double> values(fields.size() * count);
    fields.evaluate({count, nullptr, 0., nullptr, nullptr, state.data()}, values.data());
    return values;
  }

  const Space &space;
  const Vector &u;
  const Formula &fields;
  double height;
  int dim;
  std::map<int, ReferenceGrid> grids;
  std::map<std::array<int, 2>, Matrix1D> matrices;
  std::vector<MappedPoint> points;
};

std::vector<Patch> own_patches(const Space &space, const Vector &u, const Formula &fields,
                               const double height)
{
  PatchMaker maker(space, u, fields, height);
  std::vector<Shown> shown = shown_cells(space.mesh(), height);
  const std::size_t allowed = Picture::most_bytes * shown.size() /
                              std::max<std::size_t>(space.ranks().count(shown.size()), 1);
  const std::size_t of_one = maker.bytes_of_patch(1, 1) * (space.dimension() == 3 ? 2 : 1);
  maker.add_squares(merge_small_cells(shown, allowed / of_one + 4));

  const auto bytes = [&](const int order)
  {
    std::size_t sum = maker.patches.size() * maker.bytes_of_patch(0, 1);
    for (const Shown &cell : shown)
      sum += maker.bytes(cell.cell, order);
    return sum;
  };
  int order = space.dimension() == 3 ? 4 : Space::highest_degree(2);
  while (order > 1 && bytes(order) > allowed)
    --order;
  for (const Shown &cell : shown)
    maker.add_cell(cell.cell, order);
  return std::move(maker.patches);
}
} // namespace

Picture::Picture(const Space &space, const Vector &u, const Formula &fields)
  : ranges(fields.size(), {INFINITY, -INFINITY})
{
  // Just off the middle, where cells often have faces.
  const auto [lower, upper] = space.mesh().coarse->bounds();
  height = lower[2] + (0.5 - 1e-9) * (upper[2] - lower[2]);
  const std::vector<Patch> patches = own_patches(space, u, fields, height);

  for (unsigned field = 0; field < ranges.size(); ++field)
  {
    auto &[least, greatest] = ranges[field];
    for (const Patch &patch : patches)
      for (std::size_t count = patch.values.size() / ranges.size(), i = field * count;
           i < (field + 1) * count; ++i)
        if (std::isfinite(patch.values[i]))
        {
          least = std::min(least, patch.values[i]);
          greatest = std::max(greatest, patch.values[i]);
        }
    ranges[field] = {space.ranks().min(least), space.ranks().max(greatest)};
  }

  std::vector<std::uint16_t> steps;
  for (const Patch &patch : patches)
  {
    steps.clear();
    const double *value = patch.values.data();
    for (const auto &[least, greatest] : ranges)
      for (const double *end = value + patch.values.size() / ranges.size(); value != end; ++value)
      {
        const double share = (*value - least) / (greatest > least ? greatest - least : 1.);
        steps.push_back(std::isfinite(share)
                            ? static_cast<std::uint16_t>(std::nearbyint(65534. * share))
                            : 65535);
      }
    bytes.insert(bytes.end(),
                 {static_cast<char>(patch.degree), static_cast<char>(patch.value_order),
                  static_cast<char>(patch.shape_order), static_cast<char>(patch.outline)});
    for (const std::string_view part : {bytes_of(patch.points), bytes_of(steps)})
      bytes.insert(bytes.end(), part.begin(), part.end());
  }
  bytes = gather_on_first(space.ranks(), bytes);
}
} // namespace residua
