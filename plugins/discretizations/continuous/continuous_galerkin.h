#pragma once

#include <residua/method.h>

namespace residua
{
/// The core's cycles and steps, with continuous elements.
class ContinuousGalerkin : public Method
{
public:
  explicit ContinuousGalerkin(const ContinuousSpace &settings_)
    : settings(settings_)
  {
  }

  std::shared_ptr<const Elements> elements() const override;
  Simplices default_cells() const override { return Simplices::native_if_all; }
  void check(Case &input) const override;
  void check_mesh(const LocalMesh &mesh, Case &input) const override;
  std::string describe(const Space &space) const override;

private:
  ContinuousSpace settings;
};
} // namespace residua
