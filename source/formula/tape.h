#pragma once

#include "formula/graph.h"
#include "formula/kernels.h"

namespace residua::formula
{
/// Expressions as a list of instructions, run over chunks of points that fit the first-level cache.
/// Every point goes through the same whole-pack code, so its place in a batch does not matter.
class Tape
{
public:
  Tape(const Graph &expressions, const std::vector<NodeId> &expression_roots);

  void run(const FormulaArguments &arguments, double *values) const;

private:
  struct Constant
  {
    double value;
    Slot slot;
  };

  struct Input
  {
    VariableInfo variable;
    Slot slot;
  };

  struct Call
  {
    std::shared_ptr<const External> function;
    Slot slot;
  };

  void record(const Graph &graph, NodeId id, const std::vector<Slot> &slots);

  std::vector<Constant> constants;
  std::optional<Slot> time;
  std::vector<Input> inputs;
  std::vector<Call> calls;
  std::vector<Instruction> once_per_call;
  std::vector<Instruction> per_chunk;
  std::vector<Slot> outputs;
  std::size_t packs_per_chunk = 0;
  std::size_t workspace_size = 0;
};
} // namespace residua::formula
