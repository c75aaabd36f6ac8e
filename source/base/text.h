#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace residua
{
std::string trim(std::string_view text);

/// Trims the text and turns each run of blanks into one space.
std::string collapse_blanks(std::string_view text);

std::string lower_case(std::string_view text);

/// The trimmed pieces between separators. A blank text has none.
std::vector<std::string> split(std::string_view text, char separator);

/// The same, but `max(1,2), 3` has two pieces.
std::vector<std::string> split_outside_parentheses(std::string_view text, char separator);

/// The candidate of which `word` is most likely a misspelling, if any.
std::optional<std::string> nearest_name(std::string_view word,
                                        const std::vector<std::string> &candidates);

/// A sentence to append to a message: " Did you mean 'x'?" or, when no candidate is near,
/// " Valid names: 'a', 'b'." Empty without candidates.
std::string suggestion(std::string_view word, const std::vector<std::string> &candidates);
} // namespace residua
