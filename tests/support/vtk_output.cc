#include "vtk_output.h"

#include <vtkCell.h>
#include <vtkCellData.h>
#include <vtkDataArray.h>
#include <vtkMath.h>
#include <vtkNew.h>
#include <vtkPointData.h>
#include <vtkSmartPointer.h>
#include <vtkStringOutputWindow.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLDataElement.h>
#include <vtkXMLPUnstructuredGridReader.h>
#include <vtkXMLUnstructuredGridReader.h>
#include <vtkXMLUtilities.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <stdexcept>

namespace
{
using Point = std::array<double, 3>;

template <typename Reader>
vtkSmartPointer<vtkUnstructuredGrid> read_grid(const std::filesystem::path &file)
{
  const vtkNew<vtkStringOutputWindow> complaints;
  vtkOutputWindow::SetInstance(complaints);
  const vtkNew<Reader> reader;
  reader->SetFileName(file.c_str());
  reader->Update();
  vtkOutputWindow::SetInstance(nullptr);
  if (!complaints->GetOutput().empty())
    throw std::runtime_error("VTK cannot read " + file.string() + ": " + complaints->GetOutput());
  return reader->GetOutput();
}

vtkDataArray &array_of(vtkFieldData &fields, const std::string &name)
{
  vtkDataArray *const array = fields.GetArray(name.c_str());
  if (array == nullptr)
    throw std::runtime_error("The output has no field " + name);
  return *array;
}

/// The values of the cell's shape functions at `point`, if the cell holds it. VTK's own search
/// works on straight subcells and is inexact, so this is a Newton method on VTK's map.
std::optional<std::vector<double>> weights_at(vtkCell &cell, const Point &point)
{
  const double size = std::sqrt(cell.GetLength2());
  const double *const bounds = cell.GetBounds();
  for (std::size_t d = 0; d < 3; ++d)
    if (point[d] < bounds[2 * d] - 0.1 * size || point[d] > bounds[2 * d + 1] + 0.1 * size)
      return std::nullopt;

  std::vector<double> weights(cell.GetNumberOfPoints());
  const auto position = [&](const Point &reference)
  {
    int subcell = 0;
    Point x = {};
    cell.EvaluateLocation(subcell, reference.data(), x.data(), weights.data());
    return x;
  };

  constexpr double difference = 1e-6;
  Point reference = {0.5, 0.5, 0.5};
  for (int iteration = 0; iteration < 30; ++iteration)
  {
    Point residual = {};
    vtkMath::Subtract(point.data(), position(reference).data(), residual.data());
    if (vtkMath::Norm(residual.data()) <= 1e-13 * (size + vtkMath::Norm(point.data())))
      return weights;

    std::array<Point, 3> axes = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
    for (int axis = 0; axis < cell.GetCellDimension(); ++axis)
    {
      Point moved = reference;
      moved[axis] += difference;
      vtkMath::Subtract(position(moved).data(), position(reference).data(), axes[axis].data());
      vtkMath::MultiplyScalar(axes[axis].data(), 1 / difference);
    }
    const auto determinant = [](const std::array<Point, 3> &columns)
    { return vtkMath::Determinant3x3(columns[0].data(), columns[1].data(), columns[2].data()); };
    for (int axis = 0; axis < cell.GetCellDimension(); ++axis)
    {
      std::array<Point, 3> replaced = axes;
      replaced[axis] = residual;
      reference[axis] =
          std::clamp(reference[axis] + determinant(replaced) / determinant(axes), 0., 1.);
    }
  }
  return std::nullopt;
}
} // namespace

std::vector<SeriesEntry> read_series(const std::filesystem::path &pvd)
{
  const auto root = vtk::TakeSmartPointer(vtkXMLUtilities::ReadElementFromFile(pvd.c_str()));
  vtkXMLDataElement *const collection =
      root != nullptr ? root->FindNestedElementWithName("Collection") : nullptr;
  if (collection == nullptr)
    throw std::runtime_error("VTK cannot read " + pvd.string());

  std::vector<SeriesEntry> entries;
  for (int i = 0; i < collection->GetNumberOfNestedElements(); ++i)
  {
    vtkXMLDataElement &entry = *collection->GetNestedElement(i);
    entries.push_back({std::stod(entry.GetAttribute("timestep")),
                       pvd.parent_path() / entry.GetAttribute("file")});
  }
  return entries;
}

struct VtkOutput::Grid
{
  vtkSmartPointer<vtkUnstructuredGrid> data;
};

VtkOutput::VtkOutput(const std::filesystem::path &file)
  : grid(std::make_unique<Grid>())
{
  grid->data = file.extension() == ".pvtu" ? read_grid<vtkXMLPUnstructuredGridReader>(file)
                                           : read_grid<vtkXMLUnstructuredGridReader>(file);
}

VtkOutput::~VtkOutput() = default;

std::size_t VtkOutput::cell_count() const
{
  return grid->data->GetNumberOfCells();
}

std::vector<double> VtkOutput::cell_values(const std::string &field) const
{
  vtkDataArray &array = array_of(*grid->data->GetCellData(), field);
  std::vector<double> values;
  for (vtkIdType cell = 0; cell < array.GetNumberOfTuples(); ++cell)
    for (int component = 0; component < array.GetNumberOfComponents(); ++component)
      values.push_back(array.GetComponent(cell, component));
  return values;
}

std::vector<double> VtkOutput::probe(const std::string &field, const Point &point) const
{
  vtkDataArray &array = array_of(*grid->data->GetPointData(), field);
  for (vtkIdType number = 0; number < grid->data->GetNumberOfCells(); ++number)
  {
    vtkCell &cell = *grid->data->GetCell(number);
    if (const auto weights = weights_at(cell, point))
    {
      std::vector<double> values(array.GetNumberOfComponents());
      for (int component = 0; component < array.GetNumberOfComponents(); ++component)
        for (int node = 0; node < cell.GetNumberOfPoints(); ++node)
          values[component] +=
              (*weights)[node] * array.GetComponent(cell.GetPointId(node), component);
      return values;
    }
  }
  throw std::runtime_error("No cell of the output holds the point.");
}
