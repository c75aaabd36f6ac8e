#include "fuzz/targets.h"

#include <residua/errors.h>

#include <cstdint>
#include <filesystem>
#include <fstream>

/// Puts the seeds into the folder corpus/TARGET.
extern "C" int LLVMFuzzerInitialize(int * /*argc*/, char *** /*argv*/)
{
  const std::filesystem::path corpus = "corpus/" TARGET;
  std::filesystem::create_directories(corpus);
  int number = 0;
  for (const std::string &seed : fuzz_targets().at(TARGET).seeds)
    std::ofstream(corpus / ("seed-" + std::to_string(++number)), std::ios::binary) << seed;
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, const std::size_t size)
{
  try
  {
    fuzz_targets().at(TARGET).take({data, data + size});
  }
  catch (const residua::InputError &)
  {
    // A refusal is a right answer.
  }
  return 0;
}
