#pragma once

#include <fmt/core.h>

#include <charconv>
#include <cstddef>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

/// Helpers for reading what a user typed, and for putting it into a message.
namespace dotlight {

/// Returns `text` as one line of UTF-8, cut after about `limit` bytes. Control characters and
/// invalid bytes become \xNN, and the characters of `EscapeLayoutControls` become \uNNNN.
std::string Escape(std::string_view text, std::size_t limit);

/// Replaces with \uNNNN each invisible character that changes the direction of the text after it,
/// or that breaks a line. Names may have such characters, but a log or a terminal must not act on
/// them.
std::string EscapeLayoutControls(std::string_view text);

/// Returns `text` escaped, cut to a readable length, and in quotes.
std::string Quote(std::string_view text);

/// Returns whether `text` is UTF-8 without control characters.
bool IsPrintable(std::string_view text);

/// Returns whether `text` is printable UTF-8, apart from line ends, tabs and other bytes below
/// 0x20.
bool IsMultilineText(std::string text);

/// Replaces with U+FFFD each code point that Unicode reserves as no character, such as U+FFFF. XML
/// and mDNS do not allow those.
std::string ReplaceNoncharacters(std::string_view text);

/// Returns the Levenshtein distance, except that a swap of two adjacent letters counts as one edit.
std::size_t EditDistance(std::string_view a, std::string_view b);

/// Returns `text` in lower case. Only ASCII letters are changed.
std::string Lowercase(std::string_view text);

std::string_view Trim(std::string_view text);

/// Parses a finite number: decimal, or hexadecimal after 0x. A leading zero does not mean octal,
/// and underscores between digits are ignored.
std::optional<double> ParseNumber(std::string text);

/// Parses all of `text` as the digits of an integer. A signed type also takes a minus sign.
template <typename Integer>
std::optional<Integer> ParseInteger(std::string_view text, int base = 10) {
  Integer value = 0;
  const char* last = text.data() + text.size();
  const auto [end, error] = std::from_chars(std::to_address(text.begin()), last, value, base);
  return error == std::errc() && end == last ? std::optional(value) : std::nullopt;
}

/// Returns a string that is the same for all spellings of one value, such as 1 and 1.0, or off and
/// false.
std::string CanonicalSpelling(std::string_view text);

/// Throws `std::invalid_argument` with a message for the user. `YamlValue::Try` reports it at a
/// position in a file, and the API reports it to its caller.
template <typename... Arguments>
[[noreturn]] void Refuse(fmt::format_string<Arguments...> format, Arguments&&... arguments) {
  throw std::invalid_argument(fmt::format(format, std::forward<Arguments>(arguments)...));
}

/// Returns "did you mean 'x'?" if one of `choices` is closest to `typed`, and close enough.
/// Otherwise returns a list of up to 64 choices.
std::string Suggest(std::string_view typed, std::span<const std::string_view> choices);

}  // namespace dotlight
