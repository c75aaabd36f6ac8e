#include "output/vtu_writer.h"

#include "base/collectives.h"
#include "base/ledger.h"
#include "base/shared_failure.h"
#include "output/files.h"
#include "output/shared_folder.h"
#include "output/vtu_encoding.h"
#include "output/vtu_node_order.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <map>
#include <numeric>
#include <utility>

namespace residua
{
namespace
{
/// VTK's numbers for the Lagrange curve, quadrilateral and hexahedron.
constexpr std::array<std::uint8_t, 5> cell_types = {68, 69, 70, 71, 72};

constexpr std::string_view point_attributes = R"(type="Float64" NumberOfComponents="3")";

/// VTK 9 changed the order of the nodes on two edges of the hexahedron, and no other cell's.
bool has_edge_nodes_of_hexahedra(const LagrangePiece &piece)
{
  return piece.dimension == 3 && !piece.has_simplices &&
         std::any_of(piece.orders.begin(), piece.orders.end(),
                     [](const int order) { return order > 1; });
}

/// Version 2.2 tells readers of that order, but meshio refuses it.
std::string file_header(const std::string_view type, const bool needs_order_of_vtk_9)
{
  return fmt::format("<?xml version=\"1.0\"?>\n<VTKFile type=\"{}\" version=\"{}\" "
                     "byte_order=\"{}\" header_type=\"UInt64\" "
                     "compressor=\"vtkZLibDataCompressor\">\n",
                     type, needs_order_of_vtk_9 ? "2.2" : "1.0",
                     __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "BigEndian" : "LittleEndian");
}

std::string attributes_of(const Field &field)
{
  return fmt::format(R"(type="{}" Name="{}" NumberOfComponents="{}")",
                     field.is_integer ? "Int32" : "Float64", xml_escaped(field.name),
                     field.components);
}

template <typename Number>
void write_array(std::ostream &out, const std::string_view attributes,
                 const std::vector<Number> &numbers,
                 const Compression compression = Compression::fast)
{
  out << "<DataArray " << attributes << " format=\"binary\">\n";
  write_compressed(out, bytes_of(numbers), compression);
  out << "\n</DataArray>\n";
}

/// Computed values hardly shrink, unlike coordinates and integers.
void write_fields(std::ostream &out, const std::string_view tag, const std::vector<Field> &fields)
{
  out << '<' << tag << ">\n";
  for (const Field &field : fields)
    if (field.is_integer)
      write_array(out, attributes_of(field),
                  std::vector<std::int32_t>(field.values.begin(), field.values.end()));
    else
      write_array(out, attributes_of(field), field.values, Compression::none);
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
  out << file_header("UnstructuredGrid", has_edge_nodes_of_hexahedra(piece))
      << "<UnstructuredGrid>\n"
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
                const std::vector<std::size_t> &cells_of_ranks, const bool needs_order_of_vtk_9)
{
  const auto declare = [&](const std::string_view tag, const std::vector<Field> &fields)
  {
    out << '<' << tag << ">\n";
    for (const Field &field : fields)
      out << "<PDataArray " << attributes_of(field) << "/>\n";
    out << "</" << tag << ">\n";
  };
  out << file_header("PUnstructuredGrid", needs_order_of_vtk_9)
      << "<PUnstructuredGrid GhostLevel=\"0\">\n";
  declare("PPointData", piece.point_fields);
  declare("PCellData", piece.cell_fields);
  out << "<PPoints>\n<PDataArray " << point_attributes << "/>\n</PPoints>\n";
  for (int rank = 0, ranks = static_cast<int>(cells_of_ranks.size()); rank < ranks; ++rank)
    if (cells_of_ranks[rank] > 0)
      out << "<Piece Source=\"" << piece_name(entry, rank, ranks) << "\"/>\n";
  out << "</PUnstructuredGrid>\n</VTKFile>\n";
}

void write_pvd(std::ostream &out, const std::vector<double> &times, const std::vector<int> &ranks)
{
  out << "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n";
  for (std::size_t entry = 0; entry < times.size(); ++entry)
    out << fmt::format("<DataSet timestep=\"{}\" part=\"0\" file=\"solution/{}\"/>\n", times[entry],
                       entry_name(entry, ranks[entry]));
  out << "</Collection>\n</VTKFile>\n";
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
  if (ranks > 1 && !std::exchange(is_shared, true))
  {
    // Or a rank might write into the folder of an earlier run, which has been moved aside.
    const std::filesystem::path probe = make_shared_draft(folder / "solution/probe", communicator);
    if (std::error_code ignored; rank == 0)
      std::filesystem::remove(probe, ignored);
  }
  const std::vector<std::size_t> cells = gather_all(communicator, std::vector{piece.orders.size()});
  const bool needs_order_of_vtk_9 = communicator.any(has_edge_nodes_of_hexahedra(piece));
  together(communicator,
           [&]
           {
             // meshio fails on a piece without cells.
             if (cells[rank] > 0)
               write_whole_file(folder / "solution" / piece_name(entry, rank, ranks),
                                [&](std::ostream &out) { write_vtu(out, piece); });
             if (rank == 0 && ranks > 1)
               write_whole_file(folder / "solution" / entry_name(entry, ranks),
                                [&](std::ostream &out)
                                { write_pvtu(out, piece, entry, cells, needs_order_of_vtk_9); });
           });
  times.push_back(time);
  rank_counts.push_back(ranks);
  together(communicator, [&] { write_list(); });
}

void SolutionSeries::write_list() const
{
  if (communicator.rank() == 0)
    write_whole_file(folder / "solution.pvd",
                     [&](std::ostream &out) { write_pvd(out, times, rank_counts); });
}

void SolutionSeries::keep(Ledger &ledger)
{
  ledger.keep("series/times", times);
  ledger.keep("series/ranks", rank_counts);
  if (ledger.restores())
    remove_later_entries();
}

void SolutionSeries::discard()
{
  times.clear();
  rank_counts.clear();
  together(communicator, [&] { remove_later_entries(); });
}

void SolutionSeries::remove_later_entries() const
{
  std::error_code ignored;
  if (communicator.rank() > 0 || !std::filesystem::exists(folder / "solution", ignored))
    return;
  write_list();
  remove_drafts(folder / "solution");
  for (const auto &file : std::filesystem::directory_iterator(folder / "solution"))
    if (std::size_t entry = 0;
        std::sscanf(file.path().filename().c_str(), "solution-%zu", &entry) == 1 &&
        entry >= times.size())
      std::filesystem::remove(file, ignored);
}
} // namespace residua
