#include "adaptation/jumps.h"

#include "operator/observer.h"

namespace residua
{
namespace
{
class SquaredJumps : public Observer
{
public:
  explicit SquaredJumps(const Operator &form_)
    : Observer(form_)
    , sums(std::size_t{form.space().mesh().owned} * form.space().components())
  {
  }

  void see_faces(const unsigned batch, const Pack *in) override
  {
    const Space &space = form.space();
    const FaceBatch &faces = space.batches<double>().faces[batch];
    const Quadrature &rule = form.face_rule(batch);
    const unsigned m = space.components();
    const Pack *outer = in + side_size(batch);
    for (unsigned c = 0; faces.sides() == 2 && faces.contact == 0 && c < m; ++c)
    {
      Pack integral = 0.;
      for (unsigned q = 0; q < rule.size; ++q)
      {
        const Pack jump = in[c * rule.size + q] - outer[c * rule.size + q];
        integral += form.face_geometry(batch).sides[0].measure(q) * rule.weights[q] * jump * jump;
      }
      for (unsigned lane = 0; lane < faces.lanes; ++lane)
        for (const unsigned side : {0, 1})
          if (const unsigned cell = side_of(space.mesh().faces[faces.index[lane]], side).cell;
              cell < space.mesh().owned)
            sums[cell * m + c] += integral[lane];
    }
  }

  std::vector<double> sums;
};
} // namespace

std::vector<double> squared_jumps(const Operator &form, const Vector &u)
{
  SquaredJumps jumps(form);
  jumps.observe_faces(u);
  return jumps.sums;
}
} // namespace residua
