#pragma once

#include "formula/enclosure.h"

#include <deque>

namespace residua
{
/// The integral of a function of one number, to round-off. It is tabulated as far as it is asked
/// for, on pieces that interval arithmetic has cut at each peak, kink and jump.
class Antiderivative
{
public:
  /// `function` depends on the first variable of the state alone.
  Antiderivative(Formula function, double origin);

  /// From the origin to u. It is not finite if the function is not on the way.
  double operator()(double u);

private:
  static constexpr unsigned points = 14;

  /// The integral is `start` plus a Chebyshev series that is 0 at the lower end.
  struct Piece
  {
    formula::Range span;
    std::array<double, points + 1> series = {};
    double start = 0.;

    double at(double u) const;
  };

  Piece fit(formula::Range span) const;
  std::vector<Piece> pieces_of(formula::Range span);
  void extend_to(double u);

  Formula function;
  formula::Encloser encloser;
  double origin;
  double scale;
  std::deque<Piece> pieces;
  /// The piece that served last.
  std::size_t recent = 0;
};
} // namespace residua
