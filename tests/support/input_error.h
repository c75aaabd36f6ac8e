#pragma once

#include <residua/errors.h>

#include <gtest/gtest.h>

#include <string>

/// The message of the InputError that `action` throws; empty if it throws none.
template <typename Action>
std::string input_error_of(const Action &action)
{
  try
  {
    action();
  }
  catch (const residua::InputError &error)
  {
    return error.what();
  }
  return "";
}

inline testing::AssertionResult contains(const std::string &text, const std::string &part)
{
  return testing::AssertionResult(text.find(part) != std::string::npos)
         << "looked for\n  " << part << "\nin\n  " << text;
}
