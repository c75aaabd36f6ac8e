#include "output/vtu_writer.h"

#include "output/vtu_encoding.h"
#include "output/vtu_node_order.h"

#include <residua/errors.h>

#include <fmt/format.h>

#include <array>
#include <cerrno>
#include <cstdint>
#include <fstream>
#include <functional>
#include <map>
#include <numeric>
#include <system_error>
#include <utility>

namespace residua
{
namespace
{
/// VTK's numbers for the Lagrange curve, quadrilateral and hexahedron.
constexpr std::array<std::uint8_t, 5> cell_types = {68, 69, 70, 71, 72};

constexpr std::string_view point_attributes = R"(type="Float64" NumberOfComponents="3")";

/// Version 2.2 tells readers that hexahedra have the node order of VTK 9.
std::string file_header(const std::string_view type)
{
  return fmt::format("<?xml version=\"1.0\"?>\n<VTKFile type=\"{}\" version=\"2.2\" "
                     "byte_order=\"{}\" header_type=\"UInt64\" "
                     "compressor=\"vtkZLibDataCompressor\">\n",
                     type, __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian");
}

std::string attributes_of(const Field &field)
{
  return fmt::format(R"(type="{}" Name="{}" NumberOfComponents="{}")",
                     field.is_integer ? "Int32" : "Float64", xml_escaped(field.name),
                     field.components);
}

template <typename Number>
void write_array(std::ostream &out, const std::string_view attributes,
                 const std::vector<Number> &numbers)
{
  out << "<DataArray " << attributes << " format=\"binary\">\n";
  write_compressed(out, bytes_of(numbers));
  out << "\n</DataArray>\n";
}

void write_fields(std::ostream &out, const std::string_view tag, const std::vector<Field> &fields)
{
  out << '<' << tag << ">\n";
  for (const Field &field : fields)
    if (field.is_integer)
      write_array(out, attributes_of(field),
                  std::vector<std::int32_t>(field.values.begin(), field.values.end()));
    else
      write_array(out, attributes_of(field), field.values);
  out << "</" << tag << ">\n";
}

void write_cells(std::ostream &out, const LagrangePiece &piece)
{
  std::map<int, std::vector<int>> node_orders;
  std::vector<std::int64_t> connectivity;
  std::vector<std::int64_t> ends;
  connectivity.reserve(piece.points.size() / 3);
  for (const int order : piece.orders)
  {
    std::vector<int> &nodes = node_orders[order];
    if (nodes.empty() && piece.has_simplices)
    {
      nodes.resize(vtk_simplex_nodes(piece.dimension, order).size());
      std::iota(nodes.begin(), nodes.end(), 0);
    }
    else if (nodes.empty())
      nodes = vtk_node_order(piece.dimension, order);
    const std::int64_t start = ends.empty() ? 0 : ends.back();
    for (const int node : nodes)
      connectivity.push_back(start + node);
    ends.push_back(static_cast<std::int64_t>(connectivity.size()));
  }

  out << "<Cells>\n";
  write_array(out, R"(type="Int64" Name="connectivity")", connectivity);
  write_array(out, R"(type="Int64" Name="offsets")", ends);
  write_array(out, R"(type="UInt8" Name="types")",
              std::vector<std::uint8_t>(
                  ends.size(), cell_types.at(2 * piece.dimension - (piece.has_simplices ? 3 : 2))));
  out << "</Cells>\n";
}

void write_vtu(std::ostream &out, const LagrangePiece &piece)
{
  out << file_header("UnstructuredGrid") << "<UnstructuredGrid>\n"
      << fmt::format("<Piece NumberOfPoints=\"{}\" NumberOfCells=\"{}\">\n",
                     piece.points.size() / 3, piece.orders.size());
  write_fields(out, "PointData", piece.point_fields);
  write_fields(out, "CellData", piece.cell_fields);
  out << "<Points>\n";
  write_array(out, point_attributes, piece.points);
  out << "</Points>\n";
  write_cells(out, piece);
  out << "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
}

std::string entry_name(const std::size_t entry, const int ranks)
{
  return fmt::format("solution-{:05}.{}", entry, ranks == 1 ? "vtu" : "pvtu");
}

std::string piece_name(const std::size_t entry, const int rank, const int ranks)
{
  return ranks == 1 ? entry_name(entry, 1) : fmt::format("solution-{:05}.{:04}.vtu", entry, rank);
}

void write_pvtu(std::ostream &out, const LagrangePiece &piece, const std::size_t entry,
                const int ranks)
{
  const auto declare = [&](const std::string_view tag, const std::vector<Field> &fields)
  {
    out << '<' << tag << ">\n";
    for (const Field &field : fields)
      out << "<PDataArray " << attributes_of(field) << "/>\n";
    out << "</" << tag << ">\n";
  };
  out << file_header("PUnstructuredGrid") << "<PUnstructuredGrid GhostLevel=\"0\">\n";
  declare("PPointData", piece.point_fields);
  declare("PCellData", piece.cell_fields);
  out << "<PPoints>\n<PDataArray " << point_attributes << "/>\n</PPoints>\n";
  for (int rank = 0; rank < ranks; ++rank)
    out << "<Piece Source=\"" << piece_name(entry, rank, ranks) << "\"/>\n";
  out << "</PUnstructuredGrid>\n</VTKFile>\n";
}

void write_pvd(std::ostream &out, const std::vector<double> &times, const int ranks)
{
  out << "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n";
  for (std::size_t entry = 0; entry < times.size(); ++entry)
    out << fmt::format("<DataSet timestep=\"{}\" part=\"0\" file=\"solution/{}\"/>\n", times[entry],
                       entry_name(entry, ranks));
  out << "</Collection>\n</VTKFile>\n";
}

/// Writes under another name first, so that a viewer never sees half a file. Returns the message
/// for a failure, and otherwise nothing.
std::string try_to_write(const std::filesystem::path &path,
                         const std::function<void(std::ostream &)> &content)
{
  const std::filesystem::path draft = path.string() + ".part";
  std::error_code error;
  std::filesystem::create_directories(path.parent_path(), error);
  if (!error)
  {
    std::ofstream file(draft, std::ios::binary);
    if (file)
    {
      content(file);
      file.close();
    }
    if (file)
      std::filesystem::rename(draft, path, error);
    else
      error.assign(errno == 0 ? EIO : errno, std::generic_category());
  }
  if (!error)
    return "";
  std::error_code ignored;
  std::filesystem::remove(draft, ignored);
  return fmt::format("Cannot write {}: {}. Check the disk and the folder's permissions, or choose "
                     "another folder with --output.",
                     path.string(), error.message());
}

/// Throws the first rank's failure, if there is any, on all ranks.
void throw_together(std::string failure, const Communicator &communicator)
{
  const auto culprit = static_cast<int>(
      communicator.min(failure.empty() ? communicator.size() : communicator.rank()));
  if (culprit == communicator.size())
    return;
  failure.resize(communicator.count(communicator.rank() == culprit ? failure.size() : 0));
  MPI_Bcast(failure.data(), static_cast<int>(failure.size()), MPI_CHAR, culprit,
            communicator.handle());
  throw ComputationError(failure);
}
} // namespace

SolutionSeries::SolutionSeries(std::filesystem::path folder, const Communicator communicator)
  : folder(std::move(folder))
  , communicator(communicator)
{
}

void SolutionSeries::write(const LagrangePiece &piece, const double time)
{
  const int rank = communicator.rank();
  const int ranks = communicator.size();
  const std::size_t entry = times.size();
  throw_together(try_to_write(folder / "solution" / piece_name(entry, rank, ranks),
                              [&](std::ostream &out) { write_vtu(out, piece); }),
                 communicator);

  const auto write_on_first_rank = [&](const std::filesystem::path &path, const auto &content)
  { throw_together(rank == 0 ? try_to_write(path, content) : "", communicator); };
  if (ranks > 1)
    write_on_first_rank(folder / "solution" / entry_name(entry, ranks),
                        [&](std::ostream &out) { write_pvtu(out, piece, entry, ranks); });
  times.push_back(time);
  write_on_first_rank(folder / "solution.pvd",
                      [&](std::ostream &out) { write_pvd(out, times, ranks); });
}
} // namespace residua
