#pragma once

#include "assembly.h"
#include "netcdf_header.h"

#include <vtk_exodusII.h>

namespace residua::readers::exodus
{
using Numbers = std::vector<std::int64_t>;

struct Block
{
  SetName name;
  /// Such as HEX8.
  std::string type;
  std::size_t elements = 0;
  std::size_t nodes_per_element = 0;
};

struct Set
{
  SetName name;
  /// Nodes or elements, counted from 1.
  Numbers members;
  /// Of each element, in a side set.
  Numbers sides;
};

/// The calls of the Exodus library that VTK brings.
class File : public BinaryFile
{
public:
  explicit File(const std::string &path)
    : BinaryFile(path)
  {
    if (starts_with(start(), "CDF"))
      NetcdfHeader(*this).check_that_variables_fit();
    else if (!is_hdf5())
      fail("the file is empty, cut off or not an Exodus file: it is in no format of netCDF.");
    int wanted_size = sizeof(double);
    int stored_size = 0;
    float version = 0;
    handle = ex_open(plain_path().c_str(), EX_READ | EX_ALL_INT64_API, &wanted_size, &stored_size,
                     &version);
    if (handle < 0)
      fail("the file is cut off, damaged, or holds no Exodus mesh.");
    check(ex_set_max_name_length(handle, longest_name));
    check(ex_get_init_ext(handle, &sizes));
  }

  File(const File &) = delete;
  File &operator=(const File &) = delete;

  ~File() { ex_close(handle); }

  bool has_three_coordinates() const { return sizes.num_dim == 3; }

  std::vector<Coordinates> nodes() const
  {
    std::vector<Coordinates> points(count(sizes.num_nodes));
    std::array<std::vector<double>, 3> x;
    x.fill(std::vector<double>(points.size()));
    check(ex_get_coord(handle, x[0].data(), x[1].data(), x[2].data()));
    for (std::size_t node = 0; node < points.size(); ++node)
      points[node] = {x[0][node], x[1][node], x[2][node]};
    return points;
  }

  /// The numbers that users know the elements by.
  Numbers element_labels() const
  {
    Numbers labels(count(sizes.num_elem));
    check(ex_get_id_map(handle, EX_ELEM_MAP, labels.data()));
    return labels;
  }

  std::vector<Block> blocks() const
  {
    std::vector<Block> list;
    for (const std::int64_t id : ids(EX_ELEM_BLOCK, sizes.num_elem_blk))
    {
      ex_block block = {};
      block.id = id;
      block.type = EX_ELEM_BLOCK;
      check(ex_get_block_param(handle, &block));
      list.push_back({name_of(EX_ELEM_BLOCK, id), block.topology, count(block.num_entry),
                      count(block.num_nodes_per_entry)});
    }
    return list;
  }

  Numbers nodes_of(const Block &block) const
  {
    Numbers numbers(count(static_cast<std::int64_t>(block.elements * block.nodes_per_element)));
    check(ex_get_conn(handle, EX_ELEM_BLOCK, block.name.id.value_or(0), numbers.data(), nullptr,
                      nullptr));
    return numbers;
  }

  std::vector<Set> side_sets() const { return sets(EX_SIDE_SET, sizes.num_side_sets); }

  std::vector<Set> node_sets() const { return sets(EX_NODE_SET, sizes.num_node_sets); }

  void list_unused(Skipped &skipped) const
  {
    skipped.count("blocks of edges or faces", count(sizes.num_edge_blk + sizes.num_face_blk));
    skipped.count("sets of edges, faces or elements",
                  count(sizes.num_edge_sets + sizes.num_face_sets + sizes.num_elem_sets));
    skipped.count("assemblies", count(sizes.num_assembly));
    for (const ex_entity_type type : {EX_GLOBAL, EX_NODAL, EX_ELEM_BLOCK, EX_NODE_SET, EX_SIDE_SET})
    {
      int variables = 0;
      check(ex_get_variable_param(handle, type, &variables));
      skipped.count("variables", count(variables));
    }
  }

private:
  static constexpr int longest_name = 255;

  /// A positive status warns of something that is absent.
  void check(const int status) const
  {
    if (status >= 0)
      return;
    const char *message = nullptr;
    const char *function = nullptr;
    int number = 0;
    ex_get_err(&message, &function, &number);
    const std::string_view text = message;
    fail_in("Exodus", text.substr(0, text.find(" in file id")));
  }

  Numbers ids(const ex_entity_type type, const std::int64_t number) const
  {
    Numbers list(count(number));
    if (!list.empty())
      check(ex_get_ids(handle, type, list.data()));
    // The library finds things by their ids, and so would give one of them twice.
    if (std::set(list.begin(), list.end()).size() < list.size())
      fail("two blocks, or two sets of one kind, have the same id.");
    return list;
  }

  SetName name_of(const ex_entity_type type, const std::int64_t id) const
  {
    std::array<char, longest_name + 1> name = {};
    check(ex_get_name(handle, type, id, name.data()));
    return {std::string(trimmed(name.data())), id};
  }

  std::vector<Set> sets(const ex_entity_type type, const std::int64_t number) const
  {
    std::vector<Set> list;
    for (const std::int64_t id : ids(type, number))
    {
      std::int64_t members = 0;
      std::int64_t factors = 0;
      check(ex_get_set_param(handle, type, id, &members, &factors));
      Set set = {name_of(type, id), Numbers(count(members)), Numbers(count(members))};
      if (members > 0)
        check(ex_get_set(handle, type, id, set.members.data(),
                         type == EX_SIDE_SET ? set.sides.data() : nullptr));
      list.push_back(std::move(set));
    }
    return list;
  }

  int handle = -1;
  ex_init_params sizes = {};
};
} // namespace residua::readers::exodus
