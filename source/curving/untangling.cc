#include "curving/untangling.h"

#include "mesh/coarse/multilinear_map.h"
#include "mesh/coarse/vectors.h"

#include <algorithm>
#include <set>

namespace residua::curving
{
namespace
{
using Axes = std::array<Coordinates, 3>;

// Jacobian determinants, as shares of those before curving.
constexpr double squeezed = 0.25;
constexpr double wanted = 0.4;

/// The derivatives of a form's nodal functions and hats, in points that all but reach its rim.
struct Probe
{
  Probe(const Form &form, const MeshDescription::NodeLayout &layout)
  {
    constexpr double step = 1e-4;
    constexpr double inset = 2e-3;
    const Coordinates middle = lobatto_nodes(form, 4, Extent::inside).positions[0];
    for (const Coordinates &node : lobatto_nodes(form, form.dimension == 3 ? 5 : 10).positions)
      points.add(form, moved(node, inset, difference(middle, node)));
    for (int d = 0; d < form.dimension; ++d)
      for (const double side : {-step, step})
      {
        ReferencePoints beside;
        for (Coordinates position : points.positions)
        {
          position[d] += side;
          beside.add(form, position);
        }
        add(slopes[d], 0.5 / side, shape_rows(form, layout, beside.positions));
        add(hat_slopes[d], 0.5 / side, beside.hats);
      }
  }

  using Rows = std::vector<std::vector<double>>;

  static void add(Rows &sum, const double factor, const Rows &rows)
  {
    sum.resize(rows.size(), std::vector<double>(rows[0].size()));
    for (std::size_t i = 0; i < rows.size(); ++i)
      for (std::size_t k = 0; k < rows[i].size(); ++k)
        sum[i][k] += factor * rows[i][k];
  }

  static std::vector<Axes> axes(const std::array<Rows, 3> &by, const std::vector<Coordinates> &x)
  {
    std::vector<Axes> all(by[0].size());
    for (std::size_t d = 0; d < by.size(); ++d)
      for (std::size_t point = 0; point < by[d].size(); ++point)
        for (std::size_t k = 1; k < x.size(); ++k)
          all[point][d] = moved(all[point][d], by[d][point][k], difference(x[k], x[0]));
    return all;
  }

  ReferencePoints points;
  /// [direction][point][function]
  std::array<Rows, 3> slopes;
  std::array<Rows, 3> hat_slopes;
};

/// A move is the product of the hats of a corner or of an edge's ends, times a vector. Each
/// determinant is affine in that vector, so a move can minimise the convex sum of
/// (wanted - determinant)^2 over the points where that falls short.
class Untangler
{
public:
  Untangler(const Walls &walls_, const bool keeps_planes_, CurvedCells &cells_)
    : walls(walls_)
    , keeps_planes(keeps_planes_)
    , mesh(walls.mesh)
    , cells(cells_)
    , dim(mesh.description.dimension)
  {
  }

  std::optional<std::size_t> run()
  {
    for (const auto &[cell, nodes] : cells.nodes)
      if (least(measured(cell)) < squeezed)
        state_of(cell);
    for (int sweep = 0; sweep < 40; ++sweep)
    {
      std::set<Nodes> free;
      for (const auto &[cell, state] : states)
        if (least(state) < squeezed)
          for (const Part &face : mesh.faces(cell))
            collect_free(face, free);
      for (const Nodes &part : free)
        relax(part);
    }
    apply_moves();
    for (const auto &[cell, state] : states)
      if (!(least(state) > 0.))
        return cell;
    return std::nullopt;
  }

private:
  struct State
  {
    std::vector<Axes> axes;
    /// The inverses of the determinants of the straight cell.
    std::vector<double> scales;
  };

  /// A scaled determinant is value + slope . vector.
  struct Sample
  {
    double value;
    Coordinates slope;
  };

  const Probe &probe_of(const std::size_t cell)
  {
    const Form form = mesh.form(cell);
    if (const auto known = probes.find(form.shape); known != probes.end())
      return known->second;
    return probes.try_emplace(form.shape, form, cells.layout(form)).first->second;
  }

  State measured(const std::size_t cell)
  {
    const Probe &probe = probe_of(cell);
    State state = {Probe::axes(probe.slopes, cells.nodes_of(cell)), {}};
    for (const Axes &before :
         mesh.description.cells[cell].layout
             ? Probe::axes(probe.slopes, mesh.points(cell, cells.reference(cell)))
             : Probe::axes(probe.hat_slopes, mesh.positions(mesh.corners[cell])))
      state.scales.push_back(1. / signed_measure(before, dim));
    return state;
  }

  State &state_of(const std::size_t cell)
  {
    const auto known = states.find(cell);
    return known != states.end() ? known->second : states[cell] = measured(cell);
  }

  double least(const State &state) const
  {
    double value = INFINITY;
    for (std::size_t i = 0; i < state.axes.size(); ++i)
      value = std::min(value, state.scales[i] * signed_measure(state.axes[i], dim));
    return value;
  }

  void collect_free(const Part &part, std::set<Nodes> &free) const
  {
    const Walls::Piece *const piece = walls.find(part.nodes);
    if (part.nodes.size() <= 2 &&
        (piece == nullptr || (!keeps_planes && piece->patches.size() == 1 &&
                              walls.patches[piece->patches[0]].is_plane)))
      free.insert(key_of(part.nodes));
    for (const Part &side : part.sides())
      collect_free(side, free);
  }

  /// Calls visit(cell, corners) for each cell that has a part, with its corners in that cell.
  template <typename Visit>
  void for_cells_at(const Nodes &part, const Visit &visit) const
  {
    for (const std::size_t cell : mesh.cells_at[part[0]])
    {
      const Nodes &all = mesh.corners[cell];
      std::vector<std::size_t> corners;
      for (const std::size_t node : part)
        corners.push_back(std::find(all.begin(), all.end(), node) - all.begin());
      if (corners.back() < all.size())
        visit(cell, corners);
    }
  }

  /// Adds the move's derivatives at a point.
  Axes moved_axes(Axes axes, const Probe &probe, const std::size_t point,
                  const std::vector<std::size_t> &corners, const Coordinates &vector) const
  {
    for (int d = 0; d < dim; ++d)
      for (std::size_t k = 0; k < corners.size(); ++k)
        axes[d] = moved(axes[d],
                        probe.hat_slopes[d][point][corners[k]] *
                            (corners.size() == 2 ? probe.points.hats[point][corners[1 - k]] : 1.),
                        vector);
    return axes;
  }

  void relax(const Nodes &part)
  {
    std::vector<Sample> samples;
    const Nodes &near = mesh.corners[mesh.cells_at[part[0]][0]];
    const double size = distance(mesh.description.nodes[near[0]], mesh.description.nodes[near[1]]);
    for_cells_at(part,
                 [&](const std::size_t cell, const std::vector<std::size_t> &corners)
                 {
                   const State &state = state_of(cell);
                   for (std::size_t i = 0; i < state.axes.size(); ++i)
                   {
                     Sample &sample = samples.emplace_back();
                     sample.value = state.scales[i] * signed_measure(state.axes[i], dim);
                     for (int d = 0; d < dim; ++d)
                     {
                       Coordinates vector = {};
                       vector[d] = size;
                       const Axes axes =
                           moved_axes(state.axes[i], probe_of(cell), i, corners, vector);
                       sample.slope[d] =
                           (state.scales[i] * signed_measure(axes, dim) - sample.value) / size;
                     }
                   }
                 });
    const Walls::Piece *const piece = walls.find(part);
    const Coordinates vector = best_vector(
        samples, piece != nullptr ? walls.patches[piece->patches[0]].normal : Coordinates());
    moves[part] = moved(moves[part], 1., vector);
    for_cells_at(part,
                 [&](const std::size_t cell, const std::vector<std::size_t> &corners)
                 {
                   std::vector<Axes> &axes = state_of(cell).axes;
                   for (std::size_t i = 0; i < axes.size(); ++i)
                     axes[i] = moved_axes(axes[i], probe_of(cell), i, corners, vector);
                 });
  }

  /// By Newton's method. The other points count a little, so that the step stays short. It has no
  /// part along `normal`.
  Coordinates best_vector(std::vector<Sample> samples, const Coordinates &normal) const
  {
    for (Sample &sample : samples)
      sample.slope = moved(sample.slope, -dot(sample.slope, normal), normal);
    const auto shortfall = [&](const Sample &sample, const Coordinates &vector)
    { return std::max(wanted - sample.value - dot(sample.slope, vector), 0.); };
    // What is tangled counts far more than what is only squeezed.
    const auto cost = [&](const Coordinates &vector)
    {
      double sum = 0.;
      for (const Sample &sample : samples)
        sum += std::pow(shortfall(sample, vector), 4);
      return sum;
    };
    Coordinates vector = {};
    for (int iteration = 0; iteration < 6 && cost(vector) > 0.; ++iteration)
    {
      Axes hessian = {};
      Coordinates descent = {};
      const double floor = 1e-4 * std::sqrt(cost(vector));
      for (const Sample &sample : samples)
      {
        const double lack = shortfall(sample, vector);
        descent = moved(descent, lack * lack * lack, sample.slope);
        for (int d = 0; d < dim; ++d)
          hessian[d] =
              moved(hessian[d], (3. * lack * lack + floor) * sample.slope[d], sample.slope);
      }
      const double trace = hessian[0][0] + hessian[1][1] + hessian[2][2];
      for (int d = 0; d < dim; ++d)
        hessian[d] = moved(hessian[d], trace * normal[d], normal);
      Coordinates step = {};
      for (int d = 0; d < dim; ++d)
        for (int e = 0; e < dim; ++e)
          step[d] += inverse_entry(hessian, d, e, dim) * descent[e];
      for (double share = 1.; share > 0.01; share *= 0.5)
        if (cost(moved(vector, share, step)) < cost(vector))
        {
          vector = moved(vector, share, step);
          break;
        }
    }
    return vector;
  }

  void apply_moves()
  {
    for (const auto &[part, vector] : moves)
      for_cells_at(
          part,
          [&, &by = vector](const std::size_t cell, const std::vector<std::size_t> &corners)
          {
            std::vector<Coordinates> nodes = cells.nodes_of(cell);
            for (std::size_t i = 0; i < nodes.size(); ++i)
            {
              double share = 1.;
              for (const std::size_t corner : corners)
                share *= cells.reference(cell).hats[i][corner];
              nodes[i] = moved(nodes[i], share, by);
            }
            cells.nodes[cell] = std::move(nodes);
          });
  }

  const Walls &walls;
  bool keeps_planes;
  const GivenMesh &mesh;
  CurvedCells &cells;
  int dim;
  std::map<MeshDescription::Shape, Probe> probes;
  /// Of the cells that are squeezed, or beside a move.
  std::map<std::size_t, State> states;
  std::map<Nodes, Coordinates> moves;
};
} // namespace

std::optional<std::size_t> untangle(const Walls &walls, const bool keeps_planes, CurvedCells &cells)
{
  return Untangler(walls, keeps_planes, cells).run();
}
} // namespace residua::curving
