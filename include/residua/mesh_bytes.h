#pragma once

#include <residua/mesh.h>

#include <cstring>
#include <string_view>
#include <type_traits>

namespace residua
{
// These name all members, so that a new one cannot be forgotten.

template <typename Archive>
void visit_members(MeshDescription &mesh, Archive &archive)
{
  auto &[dimension, nodes, cells, faces, boundaries, materials, layouts, seams, skipped, remarks] =
      mesh;
  archive(dimension, nodes, cells, faces, boundaries, materials, layouts, seams, skipped, remarks);
}

template <typename Archive>
void visit_members(MeshDescription::Cell &cell, Archive &archive)
{
  auto &[nodes, label, shape, material, layout, deviation] = cell;
  archive(nodes, label, shape, material, layout, deviation);
}

template <typename Archive>
void visit_members(MeshDescription::Face &face, Archive &archive)
{
  auto &[nodes, boundary] = face;
  archive(nodes, boundary);
}

template <typename Archive>
void visit_members(MeshDescription::Group &group, Archive &archive)
{
  auto &[id, name] = group;
  archive(id, name);
}

template <typename Archive>
void visit_members(MeshDescription::NodeLayout &layout, Archive &archive)
{
  auto &[order, reference_nodes] = layout;
  archive(order, reference_nodes);
}

/// For strings and vectors.
template <typename List, typename Archive>
void visit_members(List &list, Archive &archive)
{
  std::size_t size = list.size();
  archive(size);
  list.resize(size);
  for (auto &entry : list)
    archive(entry);
}

/// Turns a description into bytes, for another process of the same program.
class Packing
{
public:
  template <typename... Values>
  void operator()(Values &...values)
  {
    (pack(values), ...);
  }

  const std::string &bytes() const { return packed; }

private:
  template <typename Value>
  void pack(Value &value)
  {
    if constexpr (std::is_trivially_copyable_v<Value>)
      packed.append(reinterpret_cast<const char *>(&value), sizeof(value));
    else
      visit_members(value, *this);
  }

  std::string packed;
};

class Unpacking
{
public:
  explicit Unpacking(const std::string_view bytes)
    : rest(bytes)
  {
  }

  template <typename... Values>
  void operator()(Values &...values)
  {
    (unpack(values), ...);
  }

  /// False if the bytes ended early.
  bool is_complete() const { return had_enough; }

private:
  template <typename Value>
  void unpack(Value &value)
  {
    if constexpr (!std::is_trivially_copyable_v<Value>)
      visit_members(value, *this);
    else if (had_enough && rest.size() >= sizeof(value))
    {
      std::memcpy(&value, rest.data(), sizeof(value));
      rest.remove_prefix(sizeof(value));
    }
    else
      had_enough = false;
  }

  std::string_view rest;
  bool had_enough = true;
};
} // namespace residua
