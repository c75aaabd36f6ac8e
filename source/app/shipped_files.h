#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace residua
{
std::filesystem::path examples_folder();

/// The shipped cases, each with the start of its opening comment.
std::string example_list();

/// For the words KIND NAME, copies that kind's template to ./NAME, and returns what to do next.
/// Throws InputError, and overwrites nothing.
std::string write_new_plugin(const std::vector<std::string> &words, bool uses_deal_ii);
} // namespace residua
