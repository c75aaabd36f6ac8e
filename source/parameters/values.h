#pragma once

#include "parameters/section.h"

/// From a key's text to its value. Each function throws InputError with the bare cause.
namespace residua::values
{
double number(const std::string &text, const CaseState &state);
double positive(const std::string &text, const CaseState &state);
int integer(const std::string &text, int least, int most, const CaseState &state);
std::vector<double> per_direction(const std::string &text, const CaseState &state);
std::vector<std::vector<double>> points(const std::string &text, const CaseState &state);
std::vector<std::string> names(const std::string &text);
bool flag(const std::string &text);
std::string choice(const std::string &text, const std::vector<std::string> &words);
Formula formula(const std::string &text, const FormulaRules &rules, const CaseState &state);

/// The absolute path of the file in the first of the folders that has it.
std::string file(const std::string &text, const std::vector<std::filesystem::path> &folders);

/// "a whole number from 1 to 3"
std::string describe_integer(int least, int most);

/// "one of box, simplex"
std::string describe_choice(const std::vector<std::string> &words);

/// "one formula", or "1, 2 or 4 formulas separated by ';'"
std::string describe_formula(const FormulaRules &rules);

/// One formula in the solution's names; its state is the components and their derivatives.
Formula solution_formula(const std::string &text, bool on_boundary, const CaseState &state);
} // namespace residua::values
