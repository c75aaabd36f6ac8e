#pragma once

#include "formula/table.h"

namespace residua::formula
{
/// The least and greatest values of a table on ever smaller blocks of its cells.
class TableBounds
{
public:
  explicit TableBounds(const Table &table);

  /// Exact for one argument, and for a box of few cells. A large box may grow by a small share.
  Range on(const Table::Box &box) const;

private:
  /// The cells from `first` to `last` on each axis.
  struct Block
  {
    std::array<std::size_t, Table::most_axes> first = {};
    std::array<std::size_t, Table::most_axes> last = {};

    std::size_t size() const;
    std::array<Block, 2> halves() const;
  };

  struct Query
  {
    Table::Places low;
    Table::Places high;
    Block cells;
    /// A block of so few cells counts as a whole.
    std::size_t grain = 0;
    Range found = {HUGE_VAL, -HUGE_VAL};
  };

  Range survey(std::size_t number, const Block &block);
  void search(std::size_t number, const Block &block, Query &query) const;
  /// Adds the corners of all that lies within both.
  void add_corners(const Block &block, Query &query) const;

  const Table &table;
  Block whole;
  /// The halves of block n are 2n and 2n + 1.
  std::vector<Range> ranges;
};
} // namespace residua::formula
