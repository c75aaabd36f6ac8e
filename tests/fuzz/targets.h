#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

/// A parser under test.
struct FuzzTarget
{
  /// Throws InputError if the parser refuses the input, and anything else if a property fails.
  std::function<void(const std::string &)> take;
  /// Valid inputs that use all of its syntax.
  std::vector<std::string> seeds;
};

const std::map<std::string, FuzzTarget> &fuzz_targets();
