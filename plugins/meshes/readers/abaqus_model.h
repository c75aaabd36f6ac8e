#pragma once

#include "abaqus_elements.h"
#include "skipped.h"

#include <residua/errors.h>

#include <unordered_map>

namespace residua::readers::abaqus
{
struct Element
{
  CellKind kind;
  /// The labels of its nodes, corners first.
  Nodes nodes;
  Location location;
};

struct LabelRange
{
  std::size_t first = 0;
  std::size_t last = 0;
  std::size_t step = 1;
};

using Labels = std::vector<LabelRange>;

/// Where a set comes from. A cell in several sets has the material of the earliest kind.
enum class SetKind
{
  named,
  element_block,
  internal
};

/// Of elements or of nodes.
struct Set
{
  std::string name;
  SetKind kind = SetKind::named;
  Labels labels;
  /// By a section, a surface or another set.
  bool is_referred_to = false;
};

struct SurfacePiece
{
  Labels labels;
  /// From 1. None stands for all faces.
  std::optional<std::size_t> face;
  Location location;
  /// False if only elements that are faces themselves count.
  bool takes_faces_of_cells = false;
};

struct Surface
{
  std::string name;
  std::vector<SurfacePiece> pieces;
};

struct Section
{
  std::string material;
  /// An index into the sets.
  std::size_t set = 0;
};

/// What an input file says about its mesh.
struct Model
{
  std::vector<Coordinates> nodes;
  std::unordered_map<std::size_t, std::size_t> node_of_label;
  std::map<std::size_t, Element> elements;
  std::vector<Set> sets;
  std::vector<Set> node_sets;
  std::vector<Set> node_surfaces;
  std::vector<Surface> surfaces;
  std::vector<Section> sections;
  Skipped skipped;

  /// Ranges may hold labels that no element has.
  template <typename Action>
  void for_each_element(const Labels &labels, const Action &action) const
  {
    for (const LabelRange &range : labels)
      for (auto entry = elements.lower_bound(range.first);
           entry != elements.end() && entry->first <= range.last; ++entry)
        if ((entry->first - range.first) % range.step == 0)
          action(entry->first, entry->second);
  }
};
} // namespace residua::readers::abaqus
