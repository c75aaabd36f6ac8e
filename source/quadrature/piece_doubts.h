#pragma once

#include "quadrature/piece_points.h"

#include <functional>

namespace residua
{
/// What the rules on pieces may miss of an integral, by comparison with longer rules.
class PieceDoubts
{
public:
  /// Gives the integrand at the selected points, as [q].
  using Function = std::function<const Pack *(PiecePoints &)>;

  explicit PieceDoubts(const LocalMesh &mesh);

  /// The integrand is the region's data times a polynomial of that degree.
  void add(const Region &region, const Subdivision &subdivision, unsigned degree,
           const Function &integrand);

  /// Each owned cell's part. All ranks must call it.
  std::vector<double> by_cells() const;

private:
  Communicator ranks;
  PiecePoints points;
  /// Of the pieces' changes: the sum over all, and that of their sizes in each cell.
  double sum = 0.;
  double squares = 0.;
  std::vector<double> sizes;
};
} // namespace residua
