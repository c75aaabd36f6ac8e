#include "operator/boundary_values.h"

#include "operator/observer.h"

namespace residua
{
namespace
{
class ValueObserver : public Observer
{
public:
  using Observer::Observer;

  BoundaryValues values;

private:
  void see_faces(const unsigned batch, const Pack *in) override
  {
    const FaceBatch &faces = form.space().batches<double>().faces[batch];
    if (faces.sides() == 1 && form.problem().gives_values[faces.boundary])
      values[batch].assign(in, in + form.space().components() * form.face_rule(batch).size);
  }
};
} // namespace

BoundaryValues values_where_given(const Operator &form, const Vector &u)
{
  ValueObserver observer(form);
  observer.observe_faces(u);
  return std::move(observer.values);
}
} // namespace residua
