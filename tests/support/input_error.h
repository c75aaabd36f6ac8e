#pragma once

#include <residua/errors.h>

#include <gtest/gtest.h>

#include <string>

/// The message of the Error that `action` throws; empty if it throws none.
template <typename Error, typename Action>
std::string message_of(const Action &action)
{
  try
  {
    action();
  }
  catch (const Error &error)
  {
    return error.what();
  }
  return "";
}

template <typename Action>
std::string input_error_of(const Action &action)
{
  return message_of<residua::InputError>(action);
}

inline testing::AssertionResult contains(const std::string &text, const std::string &part)
{
  return testing::AssertionResult(text.find(part) != std::string::npos)
         << "looked for\n  " << part << "\nin\n  " << text;
}
