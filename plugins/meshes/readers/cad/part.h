#pragma once

#include <residua/errors.h>
#include <residua/mesh.h>

#include <Standard_Failure.hxx>
#include <TopoDS_Shape.hxx>
#include <gp_Pnt.hxx>

#include <map>

namespace residua::cad
{
/// What a CAD file holds. OpenCASCADE's tolerances suit millimetres, so a shape stays in those.
struct Part
{
  std::string path;
  TopoDS_Shape shape;
  /// Of solids, faces and edges, wherever their copies are placed.
  std::map<const TopoDS_TShape *, std::string> names = {};
  /// The case's unit of length, in those of the shape.
  double unit = 1.;
  /// A sentence on that; empty if the file has no unit.
  std::string remark_on_unit = {};

  std::string name_of(const TopoDS_Shape &piece) const
  {
    const auto name = names.find(piece.TShape().get());
    return name != names.end() ? name->second : "";
  }

  Coordinates in_case(const gp_Pnt &x) const { return {x.X() / unit, x.Y() / unit, x.Z() / unit}; }
  gp_Pnt in_shape(const Coordinates &x) const { return {x[0] * unit, x[1] * unit, x[2] * unit}; }
};

/// Turns what OpenCASCADE throws into an InputError.
template <typename Action>
auto with_cad_errors(const std::string &path, const Action &action)
{
  try
  {
    return action();
  }
  catch (const Standard_Failure &failure)
  {
    throw InputError({path}, std::string("OpenCASCADE cannot use the file: ") +
                                 failure.DynamicType()->Name() + " " + failure.GetMessageString());
  }
}
} // namespace residua::cad
