#pragma once

#include "formula/operation.h"
#include "formula/table.h"

#include <residua/simd.h>

#include <array>

namespace residua::formula
{
/// Packs in the workspace. With stride 0, one pack serves all points.
struct Slot
{
  std::size_t offset = 0;
  std::size_t stride = 0;
};

struct Instruction
{
  Operation operation = Operation::constant;
  std::array<Slot, 3> operands;
  Slot result;
  std::shared_ptr<const Table> table;
};

/// The operation on numbers. Operands that it does not have are ignored.
double compute(Operation operation, const std::array<double, 3> &operands);

/// The operation on `pack_count` packs. The result may take an operand's place.
void execute(const Instruction &instruction, std::size_t pack_count, simd::Lanes *workspace);
} // namespace residua::formula
