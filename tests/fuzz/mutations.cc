#include "fuzz/targets.h"
#include "support/input_error.h"

#include <random>

namespace
{
std::string mutated(std::string text, std::mt19937 &random)
{
  const std::vector<std::string> awkward = {
      "\n", ",", "-", "0", "99999999999999999999", "1e999", "nan", "(", "\"", "\\", "\xE2", " "};
  for (std::size_t edits = 1 + random() % 3; edits > 0; --edits)
  {
    const std::size_t at = random() % (text.size() + 1);
    const std::array<std::string, 4> insertions = {"", awkward[random() % awkward.size()],
                                                   std::string(1, static_cast<char>(random())),
                                                   text.substr(random() % (text.size() + 1), 12)};
    const std::size_t length = random() % 4;
    text.replace(at, length, insertions[random() % insertions.size()]);
  }
  return text;
}

TEST(Parsers, TakeOrRefuseEveryMutation)
{
  for (const auto &entry : fuzz_targets())
  {
    const FuzzTarget &target = entry.second;
    std::mt19937 random(1);
    for (const std::string &seed : target.seeds)
    {
      EXPECT_EQ(input_error_of([&] { target.take(seed); }), "") << seed;
      for (int trial = 0; trial < 2000; ++trial)
      {
        const std::string text = mutated(seed, random);
        ASSERT_NO_THROW(input_error_of([&] { target.take(text); })) << text;
      }
    }
  }
}
} // namespace
