#include <residua/gas.h>

using namespace residua;

/// Toro, Spruce and Speares' solver with two outer waves and a contact, and Davis' wave speeds.
template <int dim>
class Hllc : public GasFlux<Hllc<dim>, dim>
{
public:
  explicit Hllc(Parameters & /*parameters*/) {}

  template <typename T>
  Tensor<T, dim + 2> flux(const Tensor<T, dim + 2> &inner, const Tensor<T, dim + 2> &outer,
                          const Tensor<Pack, dim> &normal) const
  {
    const Gas<T, dim> a(inner, this->gamma);
    const Gas<T, dim> b(outer, this->gamma);
    const T speed_a = dot(a.v, normal);
    const T speed_b = dot(b.v, normal);
    const T left = min(speed_a - a.sound(), speed_b - b.sound());
    const T right = max(speed_a + a.sound(), speed_b + b.sound());
    const T swept_a = a.rho * (left - speed_a);
    const T swept_b = b.rho * (right - speed_b);
    const T contact = (b.p - a.p + swept_a * speed_a - swept_b * speed_b) / (swept_a - swept_b);

    // The side of the contact on which the face lies.
    const Pack::Mask is_inner = contact >= 0.;
    const auto pick = [&](const T &of_a, const T &of_b) { return select(is_inner, of_a, of_b); };
    const auto w = make_tensor<dim + 2>([&](const int c) { return pick(inner[c], outer[c]); });
    const Gas<T, dim> side(w, this->gamma);
    const T wave = pick(left, right);
    const T swept = pick(swept_a, swept_b);
    const T gain = contact - pick(speed_a, speed_b);
    const auto star =
        swept / (wave - contact) *
        gas_vector<T, dim>(1., side.v + gain * normal,
                           side.energy * side.volume + gain * (contact + side.p / swept));
    return side.flux(normal) + pick(min(left, T(0.)), max(right, T(0.))) * (star - w);
  }
};

RESIDUA_GAS_FLUX(Hllc, "hllc", "The HLLC Riemann solver.")
