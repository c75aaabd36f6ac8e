#pragma once

#include "formula/tape.h"

namespace residua
{
struct Formula::Program
{
  /// Keeps only what the roots need of `source`.
  Program(const formula::Graph &source, const std::vector<formula::NodeId> &roots)
    : components(graph.copy(source, roots))
    , tape(graph, components)
  {
  }

  formula::Graph graph;
  std::vector<formula::NodeId> components;
  formula::Tape tape;
};
} // namespace residua
