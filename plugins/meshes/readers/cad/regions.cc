#include "regions.h"

#include <BOPAlgo_Builder.hxx>
#include <BOPAlgo_Tools.hxx>
#include <BRepBndLib.hxx>
#include <BRepBuilderAPI_Sewing.hxx>
#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <Bnd_Box.hxx>
#include <ShapeFix_Solid.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <TopTools_IndexedMapOfShape.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Compound.hxx>
#include <TopoDS_Solid.hxx>

#include <cmath>

namespace residua::cad
{
namespace
{
TopTools_IndexedMapOfShape all_of(const TopoDS_Shape &shape, const TopAbs_ShapeEnum type)
{
  TopTools_IndexedMapOfShape pieces;
  TopExp::MapShapes(shape, type, pieces);
  return pieces;
}

void pass_name(Part &part, const TopoDS_Shape &from, const TopoDS_Shape &to)
{
  if (const std::string name = part.name_of(from); !name.empty())
    part.names.emplace(to.TShape().get(), name);
}

/// As IGES files have them.
TopoDS_Shape solids_of_loose_faces(Part &part)
{
  Bnd_Box box;
  BRepBndLib::Add(part.shape, box);
  BRepBuilderAPI_Sewing sewing(1e-6 * std::sqrt(box.SquareExtent()));
  sewing.Add(part.shape);
  sewing.Perform();
  for (TopExp_Explorer face(part.shape, TopAbs_FACE); face.More(); face.Next())
    pass_name(part, face.Current(), sewing.ModifiedSubShape(face.Current()));
  if (sewing.SewedShape().IsNull() || sewing.NbFreeEdges() > 0)
    throw InputError({part.path},
                     "the file has no solid, and its faces enclose none. Export solids; or for "
                     "faces in a plane of constant z, set Dimension = 2.");
  TopoDS_Solid shells;
  BRep_Builder().MakeSolid(shells);
  for (TopExp_Explorer shell(sewing.SewedShape(), TopAbs_SHELL); shell.More(); shell.Next())
    BRep_Builder().Add(shells, shell.Current());
  // That tells cavities from further solids.
  ShapeFix_Solid repair(shells);
  repair.Perform();
  return repair.Shape();
}

/// As a drawing has them. A curve within another is a hole.
TopoDS_Shape faces_of_loose_curves(const Part &part)
{
  TopoDS_Shape wires;
  TopoDS_Shape faces;
  if (BOPAlgo_Tools::EdgesToWires(part.shape, wires) != 0 ||
      !BOPAlgo_Tools::WiresToFaces(wires, faces))
    throw InputError({part.path}, "the file has no face, and its curves enclose none.");
  std::multimap<double, TopoDS_Face, std::greater<>> by_size;
  for (TopExp_Explorer face(faces, TopAbs_FACE); face.More(); face.Next())
  {
    Bnd_Box box;
    BRepBndLib::Add(face.Current(), box);
    by_size.emplace(box.SquareExtent(), TopoDS::Face(face.Current()));
  }
  TopoDS_Compound filled;
  BRep_Builder().MakeCompound(filled);
  TopTools_IndexedMapOfShape around_holes;
  for (const auto &[size, face] : by_size)
  {
    const TopoDS_Wire outline = BRepTools::OuterWire(face);
    if (around_holes.Contains(TopExp_Explorer(outline, TopAbs_EDGE).Current()))
      continue;
    BRep_Builder().Add(filled, face);
    for (TopExp_Explorer wire(face, TopAbs_WIRE); wire.More(); wire.Next())
      if (!wire.Current().IsSame(outline))
        TopExp::MapShapes(wire.Current(), TopAbs_EDGE, around_holes);
  }
  return filled;
}

TopoDS_Shape glued(Part &part, const TopTools_IndexedMapOfShape &regions,
                   const TopAbs_ShapeEnum type)
{
  BOPAlgo_Builder fusion;
  for (int index = 1; index <= regions.Size(); ++index)
    fusion.AddArgument(regions(index));
  fusion.SetNonDestructive(true);
  fusion.Perform();
  if (fusion.HasErrors())
    throw InputError({part.path}, "OpenCASCADE cannot find where its parts touch.");

  TopoDS_Compound all;
  BRep_Builder().MakeCompound(all);
  TopTools_IndexedMapOfShape taken;
  std::vector<int> owners;
  for (int index = 1; index <= regions.Size(); ++index)
  {
    const TopoDS_Shape &region = regions(index);
    TopTools_ListOfShape images = fusion.Modified(region);
    if (images.IsEmpty())
      images.Append(region);
    for (const TopoDS_Shape &image : images)
    {
      if (taken.Contains(image))
        throw InputError({part.path},
                         std::string(type == TopAbs_SOLID ? "the solids " : "the faces ") +
                             std::to_string(owners[taken.FindIndex(image) - 1]) + " and " +
                             std::to_string(index) +
                             " overlap. Cut one out of the other, or unite them.");
      taken.Add(image);
      owners.push_back(index);
      pass_name(part, region, image);
      BRep_Builder().Add(all, image);
    }
    for (TopExp_Explorer wall(region, type == TopAbs_SOLID ? TopAbs_FACE : TopAbs_EDGE);
         wall.More(); wall.Next())
      for (const TopoDS_Shape &image : fusion.Modified(wall.Current()))
        pass_name(part, wall.Current(), image);
  }
  return all;
}
} // namespace

void keep_regions(Part &part, const int dimension, std::vector<std::string> &skipped)
{
  const TopAbs_ShapeEnum type = dimension == 3 ? TopAbs_SOLID : TopAbs_FACE;
  const TopAbs_ShapeEnum of_walls = dimension == 3 ? TopAbs_FACE : TopAbs_EDGE;
  if (dimension < 3 && all_of(part.shape, TopAbs_SOLID).Size() > 0)
    throw InputError({part.path}, "the file holds solids, but Dimension is " +
                                      std::to_string(dimension) + ". Set Dimension = 3.");
  if (dimension == 1)
    throw InputError({part.path}, "a CAD file needs Dimension = 2 or 3.");
  if (all_of(part.shape, type).IsEmpty())
    part.shape = dimension == 3 ? solids_of_loose_faces(part) : faces_of_loose_curves(part);

  int loose = 0;
  for (TopExp_Explorer wall(part.shape, of_walls, type); wall.More(); wall.Next())
    ++loose;
  if (loose > 0)
    skipped.push_back((dimension == 3 ? "faces of no solid (" : "curves of no face (") +
                      std::to_string(loose) + ")");
  const TopTools_IndexedMapOfShape regions = all_of(part.shape, type);
  if (regions.IsEmpty())
    throw InputError({part.path}, "the file holds nothing that can be meshed in this Dimension.");
  part.shape = regions.Size() == 1 ? regions(1) : glued(part, regions, type);
}
} // namespace residua::cad
