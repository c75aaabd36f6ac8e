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

bool equal_but_for_case(std::string_view a, std::string_view b);

/// The start of a text that is too long for a message.
std::string abridged(std::string_view text);

/// The candidate that is `word`, or failing that the only one that differs just in letter case and
/// in the kind of its dashes.
std::optional<std::string> spelled_as(std::string_view word,
                                      const std::vector<std::string> &candidates);

/// With `-` for each typographic minus, hyphen and dash that is not between double quotes.
std::string with_plain_dashes(std::string_view text);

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
