#include "formula/tape.h"

#include "formula/powers.h"

#include <algorithm>
#include <cstring>

namespace residua::formula
{
namespace
{
constexpr std::size_t cache_bytes = 24'576;
constexpr std::size_t least_packs_per_chunk = 32 / simd::width;
constexpr std::size_t most_packs_per_chunk = 256 / simd::width;

bool varies_by_point(const Node &node)
{
  return VariableSet(node.dependencies).reset(index_of(Variable::t)).any();
}

struct Registers
{
  std::vector<std::size_t> of_node;
  std::size_t count = 0;
};

/// Gives each node that varies by point a register, which is free again after its last use.
Registers allocate_registers(const Graph &graph, const std::vector<NodeId> &order,
                             const std::vector<NodeId> &roots)
{
  std::vector<NodeId> last_user(graph.size(), no_node);
  for (const NodeId id : order)
    for (const NodeId operand : graph[id].operands)
      if (operand != no_node)
        last_user[operand] = id;
  for (const NodeId root : roots)
    last_user[root] = no_node;

  Registers registers{std::vector<std::size_t>(graph.size()), 0};
  std::vector<std::size_t> unused;
  for (const NodeId id : order)
  {
    const Node node = graph[id];
    if (!varies_by_point(node))
      continue;
    for (const NodeId operand : node.operands)
      if (operand != no_node && last_user[operand] == id && varies_by_point(graph[operand]))
      {
        unused.push_back(registers.of_node[operand]);
        last_user[operand] = no_node;
      }
    // Variables are loaded before the first instruction, so they cannot inherit a register.
    if (unused.empty() || node.operands[0] == no_node)
      unused.push_back(registers.count++);
    registers.of_node[id] = unused.back();
    unused.pop_back();
  }
  return registers;
}

/// Fills the last pack with the last value, as a made-up one could take a function's slow path.
void load(const double *const values, const std::size_t count, simd::Lanes *const packs)
{
  const std::size_t whole = count / simd::width;
  std::memcpy(packs, values, whole * sizeof(simd::Lanes));
  if (count % simd::width != 0)
    for (std::size_t lane = 0; lane < simd::width; ++lane)
      packs[whole][lane] = values[std::min(whole * simd::width + lane, count - 1)];
}

/// At the `count` points from `first` on.
void load(const External &function, const FormulaArguments &arguments, const std::size_t first,
          const std::size_t count, simd::Lanes *const packs)
{
  const VariableSet uses = function.dependencies();
  std::array<double, most_packs_per_chunk *simd::width> values = {};
  for (std::size_t i = 0; i < count; ++i)
  {
    std::array<double, 3> x = {};
    for (std::size_t d = 0; d < x.size() && uses[d]; ++d)
      x[d] = arguments.x[d * arguments.count + first + i];
    values[i] = function.value(x, arguments.time);
  }
  load(values.data(), count, packs);
}

/// GCC does not vectorise std::fill_n at -O2.
void fill(double *const values, const std::size_t count, const double value)
{
#pragma omp simd
  for (std::size_t i = 0; i < count; ++i)
    values[i] = value;
}
} // namespace

Tape::Tape(const Graph &expressions, const std::vector<NodeId> &expression_roots)
{
  Graph graph;
  const std::vector<NodeId> roots =
      graph.copy(expressions, expression_roots,
                 [&graph](const Operation operation, const Operands &operands)
                 {
                   const auto [a, b, c] = operands;
                   return operation == Operation::power ? expand_power(graph, a, b)
                                                        : graph.apply(operation, a, b, c);
                 });
  const std::vector<NodeId> order = graph.needed_for(roots);
  const Registers registers = allocate_registers(graph, order, roots);
  packs_per_chunk = std::clamp(cache_bytes / sizeof(simd::Lanes) / (registers.count + 1),
                               least_packs_per_chunk, most_packs_per_chunk);

  // The registers come first; then one pack for each value that all points share.
  workspace_size = registers.count * packs_per_chunk;
  std::vector<Slot> slots(graph.size());
  for (const NodeId id : order)
  {
    slots[id] = varies_by_point(graph[id]) ? Slot{registers.of_node[id] * packs_per_chunk, 1}
                                           : Slot{workspace_size++, 0};
    record(graph, id, slots);
  }
  for (const NodeId root : roots)
    outputs.push_back(slots[root]);
}

void Tape::record(const Graph &graph, const NodeId id, const std::vector<Slot> &slots)
{
  const Node node = graph[id];
  if (node.operation == Operation::constant)
    constants.push_back({node.value, slots[id]});
  else if (node.operation == Operation::variable && node.variable == Variable::t)
    time = slots[id];
  else if (node.operation == Operation::variable)
    inputs.push_back({info_of(node.variable), slots[id]});
  else if (node.external)
    calls.push_back({node.external, slots[id]});
  else if (node.operation != Operation::table)
  {
    Instruction instruction{node.operation, {}, slots[id], node.table};
    for (std::size_t i = 0; i < node.operands.size() && node.operands[i] != no_node; ++i)
      instruction.operands[i] = slots[node.operands[i]];
    if (node.operation == Operation::power && graph.constant_value(node.operands[1]) == 2.)
    {
      instruction.operation = Operation::multiply;
      instruction.operands[1] = instruction.operands[0];
    }
    (varies_by_point(node) ? per_chunk : once_per_call).push_back(instruction);
  }
}

void Tape::run(const FormulaArguments &arguments, double *const values) const
{
  thread_local std::vector<simd::Lanes> storage;
  if (storage.size() < workspace_size)
    storage.resize(workspace_size);
  simd::Lanes *const workspace = storage.data();

  for (const auto &[value, slot] : constants)
    workspace[slot.offset] = simd::broadcast(value);
  if (time)
    workspace[time->offset] = simd::broadcast(arguments.time);
  for (const Instruction &instruction : once_per_call)
    execute(instruction, 1, workspace);

  const std::size_t chunk = packs_per_chunk * simd::width;
  for (std::size_t first = 0; first < arguments.count; first += chunk)
  {
    const std::size_t count = std::min(chunk, arguments.count - first);
    for (const auto &[variable, slot] : inputs)
    {
      const double *const rows = variable.source == Source::normal     ? arguments.normal
                                 : variable.source == Source::material ? arguments.material
                                 : variable.source == Source::state    ? arguments.state
                                                                       : arguments.x;
      load(rows + variable.direction * arguments.count + first, count, workspace + slot.offset);
    }
    for (const auto &[function, slot] : calls)
      load(*function, arguments, first, count, workspace + slot.offset);
    for (const Instruction &instruction : per_chunk)
      execute(instruction, (count + simd::width - 1) / simd::width, workspace);
    for (std::size_t c = 0; c < outputs.size(); ++c)
    {
      const simd::Lanes *const result = workspace + outputs[c].offset;
      double *const row = values + c * arguments.count + first;
      if (outputs[c].stride == 0)
        fill(row, count, (*result)[0]);
      else
        std::memcpy(row, result, count * sizeof(double));
    }
  }
}
} // namespace residua::formula
