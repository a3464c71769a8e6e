#pragma once

#include <fmt/core.h>

#include <cstddef>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

/// Helpers for reading what a user typed, and for putting it into a message.
namespace dotlight {

/// `text` as one line of UTF-8, cut after about `limit` bytes. Other bytes become \xNN.
std::string Escape(std::string_view text, std::size_t limit);

/// `text` escaped, cut to a readable length, and in quotes.
std::string Quote(std::string_view text);

/// Whether `text` is UTF-8 without control characters.
bool IsPrintable(std::string_view text);

/// The same, but it may have line ends, tabs and their like.
bool IsText(std::string text);

/// Changes ASCII letters only.
std::string Lowercase(std::string_view text);

std::string_view Trim(std::string_view text);

/// Decimal, also with a leading zero or with underscores between digits, or hexadecimal after 0x.
std::optional<double> ParseNumber(std::string text);

/// Equal for two spellings of one value, such as 1 and 1.0, or off and false.
std::string CanonicalSpelling(std::string_view text);

/// Throws `std::invalid_argument`. `Value::Try` reports it at a place in a file, and the API's
/// `WithApiErrors` to a caller.
template <typename... Arguments>
[[noreturn]] void Refuse(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
  throw std::invalid_argument(fmt::format(format, std::forward<Arguments>(arguments)...));
}

/// "did you mean 'x'?" if one of `choices` is close to `typed`, else a list of up to 64 of them.
std::string Suggest(std::string_view typed, std::span<const std::string_view> choices);

}  // namespace dotlight
