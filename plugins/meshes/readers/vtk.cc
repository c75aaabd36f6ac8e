#include "file_types.h"
#include "numbered_elements.h"
#include "vtk_cell_types.h"
#include "vtk_file.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkDataSetReader.h>
#include <vtkGenericCell.h>
#include <vtkIdList.h>
#include <vtkLogger.h>
#include <vtkObjectFactory.h>
#include <vtkPointData.h>
#include <vtkStringOutputWindow.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLUnstructuredGridReader.h>

namespace
{
using namespace residua;
using namespace residua::readers;

/// Collects what VTK would print.
class Complaints
{
public:
  Complaints()
  {
    vtkLogger::SetStderrVerbosity(vtkLogger::VERBOSITY_OFF);
    vtkOutputWindow::SetInstance(window);
  }

  Complaints(const Complaints &) = delete;
  Complaints &operator=(const Complaints &) = delete;

  ~Complaints() { vtkOutputWindow::SetInstance(nullptr); }

  /// Throws the first. It has VTK's source line, then perhaps an object's address, then the cause.
  void check(const std::string &path) const
  {
    std::string text = window->GetOutput();
    if (text.empty())
      return;
    text.erase(0, text.find('\n') + 1);
    text = text.substr(0, text.find('\n'));
    if (const std::size_t address_end = text.find("): "); address_end != std::string::npos)
      text.erase(0, address_end + 3);
    throw InputError({path}, "the file is cut off or malformed. VTK says: " + printable(text));
  }

private:
  vtkNew<vtkStringOutputWindow> window;
};

/// VTK 9.1 crashes while it reports a cell array that is too short.
class VtuReader : public vtkXMLUnstructuredGridReader
{
public:
  static VtuReader *New() { VTK_STANDARD_NEW_BODY(VtuReader); }

protected:
  int ReadArrayForCells(vtkXMLDataElement *element, vtkAbstractArray *array) override
  {
    if (vtkXMLUnstructuredGridReader::ReadArrayForCells(element, array) == 0)
      vtkGenericWarningMacro("A cell array does not have a value for each cell.");
    return 1;
  }
};

vtkSmartPointer<vtkDataSet> load(const VtkFile &file)
{
  if (file.is_legacy())
  {
    const vtkNew<vtkDataSetReader> reader;
    reader->ReadFromInputStringOn();
    reader->SetInputString(file.content());
    reader->ReadAllScalarsOn();
    reader->ReadAllVectorsOn();
    reader->ReadAllNormalsOn();
    reader->ReadAllTensorsOn();
    reader->ReadAllFieldsOn();
    reader->Update();
    return reader->GetOutput();
  }
  const vtkNew<VtuReader> reader;
  reader->ReadFromInputStringOn();
  reader->SetInputString(file.content());
  reader->Update();
  return reader->GetOutput();
}

bool holds_whole_numbers(vtkDataArray &array)
{
  for (vtkIdType cell = 0; cell < array.GetNumberOfTuples(); ++cell)
    if (const double value = array.GetComponent(cell, 0); value > std::floor(value))
      return false;
  return true;
}

/// The first cell array of ids with one of these names, compared by their letters in lower case.
vtkDataArray *find_array(vtkDataSet &data, const Fields &names)
{
  for (const std::string_view wanted : names)
    for (int index = 0; index < data.GetCellData()->GetNumberOfArrays(); ++index)
    {
      vtkDataArray *const array = data.GetCellData()->GetArray(index);
      if (array == nullptr || array->GetName() == nullptr || array->GetNumberOfComponents() != 1 ||
          array->GetNumberOfTuples() != data.GetNumberOfCells())
        continue;
      std::string name = lower_case(array->GetName());
      name.erase(
          std::remove_if(name.begin(), name.end(), [](const char c) { return c < 'a' || c > 'z'; }),
          name.end());
      if ((name == wanted || name == std::string(wanted) + "s") && holds_whole_numbers(*array))
        return array;
    }
  return nullptr;
}

/// Copies VTK's data into a description.
class Translation
{
public:
  Translation(std::string path, vtkDataSet &data)
    : path(std::move(path))
    , data(data)
    , ghosts(data.GetCellGhostArray())
  {
  }

  MeshDescription run()
  {
    check_cell_list();
    mesh.nodes.resize(data.GetNumberOfPoints());
    for (std::size_t node = 0; node < mesh.nodes.size(); ++node)
      data.GetPoint(static_cast<vtkIdType>(node), mesh.nodes[node].data());

    std::vector<NumberedElement> elements;
    for (vtkIdType cell = 0; cell < data.GetNumberOfCells(); ++cell)
      if (is_ghost(cell))
        skipped.count("ghost cells");
      else if (data.GetCellType(cell) == VTK_EMPTY_CELL ||
               data.GetCellType(cell) == VTK_POLY_VERTEX)
        skipped.count(neither_cells_nor_faces);
      else
      {
        elements.push_back(element(cell));
        mesh.dimension = std::max(mesh.dimension, elements.back().kind.dimension);
      }
    if (mesh.dimension == 0)
      throw InputError({path}, "the file is cut off, or the mesh has no cells.");
    assign_ids(elements);
    add_elements(std::move(elements), mesh, skipped);
    mesh.skipped = skipped.phrases();
    return std::move(mesh);
  }

private:
  [[noreturn]] void fail(const vtkIdType cell, const std::string &cause) const
  {
    throw InputError({path}, "cell " + std::to_string(cell) + " " + cause);
  }

  /// A copy of a cell that another piece of the data owns.
  bool is_ghost(const vtkIdType cell) const
  {
    return ghosts != nullptr && cell < ghosts->GetNumberOfValues() &&
           (ghosts->GetValue(cell) & vtkDataSetAttributes::DUPLICATECELL) != 0;
  }

  void check_cell_list() const
  {
    auto *const grid = vtkUnstructuredGrid::SafeDownCast(&data);
    if (grid != nullptr && grid->GetNumberOfCells() > 0 &&
        (!grid->GetCells()->IsValid() || grid->GetCellTypesArray() == nullptr ||
         grid->GetCellTypesArray()->GetNumberOfTuples() != grid->GetNumberOfCells()))
      throw InputError({path}, "the offsets, nodes and types of the cells do not match.");
  }

  NumberedElement element(const vtkIdType cell)
  {
    const int number = data.GetCellType(cell);
    if (is_vtk_pyramid(number))
      throw InputError({path}, pyramid_refusal(cell));
    data.GetCellPoints(cell, points);
    const std::optional<VtkCellType> type = vtk_cell_type(number, points->GetNumberOfIds());
    if (!type)
      fail(cell, "has the VTK type " + std::to_string(number) + " and " +
                     std::to_string(points->GetNumberOfIds()) + " nodes, which is not supported.");
    for (const vtkIdType node : *points)
      if (node < 0 || node >= data.GetNumberOfPoints())
        fail(cell, "has the point " + std::to_string(node) + ", which does not exist.");

    Nodes nodes(points->begin(), points->begin() + type->nodes);
    const auto label = static_cast<std::size_t>(cell);
    if (number == VTK_PIXEL || number == VTK_VOXEL) // Their corners are in our order.
      return {type->kind, {std::move(nodes), label}, std::nullopt};
    return {type->kind, make_cell(type->kind, std::move(nodes), label, layout_of(cell, *type)),
            std::nullopt};
  }

  std::optional<std::size_t> layout_of(const vtkIdType cell, const VtkCellType &type)
  {
    if (type.order == 1)
      return std::nullopt;
    if (vtkDataArray *const degrees = data.GetCellData()->GetHigherOrderDegrees())
      if (type.kind.shape != Shape::simplex && data.GetCellType(cell) >= VTK_LAGRANGE_CURVE &&
          degrees->GetComponent(cell, 0) != type.order)
        fail(cell, "has different degrees in its directions, which is not supported.");

    const auto [entry, is_new] =
        layouts.emplace(std::pair(data.GetCellType(cell), type.nodes), mesh.layouts.size());
    if (is_new)
    {
      const vtkNew<vtkGenericCell> sample;
      data.GetCell(cell, sample);
      const double *const x = sample->GetParametricCoords();
      MeshDescription::NodeLayout layout = {type.order, std::vector<Coordinates>(type.nodes)};
      // Some come in single precision, but all are multiples of 1 / order.
      for (std::size_t node = 0; node < type.nodes; ++node)
        for (int axis = 0; axis < type.kind.dimension; ++axis)
          layout.reference_nodes[node][axis] =
              std::round(x[3 * node + axis] * type.order) / type.order;
      mesh.layouts.push_back(std::move(layout));
    }
    return entry->second;
  }

  void list_unused(const std::string &kind, vtkFieldData &arrays,
                   const std::set<vtkAbstractArray *> &used = {})
  {
    for (int index = 0; index < arrays.GetNumberOfArrays(); ++index)
      if (vtkAbstractArray *const array = arrays.GetAbstractArray(index); used.count(array) == 0)
        skipped.add(kind, array->GetName() != nullptr ? array->GetName() : "");
  }

  void assign_ids(std::vector<NumberedElement> &elements)
  {
    vtkDataArray *const materials = find_array(
        data, {"materialid",     "material",    "gmshphysical",  "cellentityid", "attribute",
               "regionid",       "region",      "meditref",      "sutag",        "celltag",
               "elementblockid", "blockid",     "matid",         "mat",          "materialindex",
               "materialnumber", "materialtag", "subdomainid",   "subdomain",    "domainid",
               "zoneid",         "partid",      "propertyid",    "tetgenref",    "nastranref",
               "ugridref",       "netgenindex", "avsucdmaterial"});
    vtkDataArray *const boundaries =
        find_array(data, {"boundaryid", "boundary", "boundarymarker", "faceid"});
    list_unused(materials != nullptr
                    ? "cell arrays"
                    : "cell arrays, of which one named MaterialID would give materials",
                *data.GetCellData(),
                {materials, boundaries, ghosts, data.GetCellData()->GetHigherOrderDegrees()});
    list_unused("point arrays", *data.GetPointData());
    list_unused("field arrays", *data.GetFieldData());
    for (NumberedElement &element : elements)
    {
      const bool is_face = element.kind.dimension < mesh.dimension;
      if (vtkDataArray *const ids = is_face && boundaries != nullptr ? boundaries : materials)
      {
        const double id = ids->GetComponent(static_cast<vtkIdType>(element.cell.label), 0);
        if (id >= 0 && id <= std::numeric_limits<int>::max())
          element.id = static_cast<int>(id);
      }
    }
  }

  std::string path;
  vtkDataSet &data;
  vtkUnsignedCharArray *ghosts;
  vtkNew<vtkIdList> points;
  /// By VTK's type and the number of nodes.
  std::map<std::pair<int, std::size_t>, std::size_t> layouts;
  MeshDescription mesh;
  Skipped skipped;
};

class Vtk : public MeshReader
{
public:
  explicit Vtk(Parameters & /*parameters*/) {}

  bool reads(const std::string &path) const override { return is_vtk(path); }

  MeshDescription read(const std::string &path) const override
  {
    const Complaints complaints;
    try
    {
      const vtkSmartPointer<vtkDataSet> data = load(VtkFile(path));
      complaints.check(path);
      if (data == nullptr)
        throw InputError({path}, "the file is cut off, or holds no mesh.");
      return Translation(path, *data).run();
    }
    catch (const std::bad_alloc &)
    {
      throw InputError({path}, "a count in the file is wrong, or too large for the memory.");
    }
  }
};
} // namespace

RESIDUA_PLUGIN(Vtk, "vtk", "VTK's .vtk and .vtu files.")
