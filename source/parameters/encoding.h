#pragma once

#include <string>
#include <string_view>

namespace residua
{
/// A file's content as UTF-8 without a byte-order mark. It may be that, UTF-16, or Windows'
/// Latin-1. Throws InputError if it is no text.
std::string as_utf8(std::string_view content, const std::string &file);

/// With \n for every kind of line end, a space for tabs and for every other blank, and without
/// invisible characters.
std::string with_plain_blanks(std::string_view text);

/// The text within the quotes that enclose all of it, if there are any.
std::string unquoted(const std::string &text);
} // namespace residua
